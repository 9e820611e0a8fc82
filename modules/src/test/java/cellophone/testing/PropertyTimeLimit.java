package cellophone.testing;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assertions.assertTimeoutPreemptively;

import java.time.Duration;
import java.util.List;
import java.util.concurrent.TimeUnit;
import net.jqwik.api.lifecycle.AroundTryHook;
import net.jqwik.api.lifecycle.Lifespan;
import net.jqwik.api.lifecycle.PropagationMode;
import net.jqwik.api.lifecycle.Store;
import net.jqwik.api.lifecycle.TryExecutionResult;
import net.jqwik.api.lifecycle.TryExecutor;
import net.jqwik.api.lifecycle.TryLifecycleContext;
import org.junit.platform.launcher.core.LauncherDiscoveryRequestBuilder;

/**
 * Gives each jqwik property the time limit of a Jupiter test, which jqwik ignores. The limit covers
 * all of its tries. Each runs on a thread of its own, so that a hung one can be left behind.
 */
public final class PropertyTimeLimit implements AroundTryHook {
  /** The key in {@code junit-platform.properties}. Its value is in seconds. */
  static final String LIMIT = "junit.jupiter.execution.timeout.default";

  /** Made by the service loader. */
  public PropertyTimeLimit() {}

  static long seconds() {
    return LauncherDiscoveryRequestBuilder.request()
        .build()
        .getConfigurationParameters()
        .get(LIMIT, Long::parseLong)
        .orElseThrow();
  }

  @Override
  public PropagationMode propagateTo() {
    return PropagationMode.ALL_DESCENDANTS;
  }

  @Override
  public TryExecutionResult aroundTry(
      TryLifecycleContext context, TryExecutor attempt, List<Object> parameters) {
    Store<Long> deadline =
        Store.getOrCreate(
            PropertyTimeLimit.class,
            Lifespan.PROPERTY,
            () -> System.nanoTime() + TimeUnit.SECONDS.toNanos(seconds()));
    Duration left = Duration.ofNanos(deadline.get() - System.nanoTime());
    // Shrinking goes on after a failure, and must not start more tries that hang.
    assertThat(left).as("the property has timed out").isPositive();
    return assertTimeoutPreemptively(
        left, () -> attempt.execute(parameters), "the property has timed out");
  }
}
