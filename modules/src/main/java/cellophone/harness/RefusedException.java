package cellophone.harness;

import java.util.List;

/**
 * Settings for which a patch would be refused. The message has a line {@code key: why} for each.
 */
public final class RefusedException extends RuntimeException {
  private static final long serialVersionUID = 1;

  RefusedException(List<String> reasons) {
    super(String.join("\n", reasons));
  }
}
