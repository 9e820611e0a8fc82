package cellophone.testing;

import static org.assertj.core.api.Assertions.assertThatExceptionOfType;

import cellophone.harness.RefusedException;
import org.assertj.core.api.ThrowableAssert.ThrowingCallable;

/** For tests of settings that a module cannot use. */
public final class Refusals {
  private Refusals() {}

  /** Why the harness refuses the module that this adds. */
  public static String of(ThrowingCallable adding) {
    return assertThatExceptionOfType(RefusedException.class)
        .isThrownBy(adding)
        .actual()
        .getMessage();
  }
}
