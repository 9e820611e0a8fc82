package cellophone.testing;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.platform.engine.discovery.DiscoverySelectors.selectClass;

import java.util.Properties;
import java.util.concurrent.Semaphore;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.junit.platform.launcher.core.LauncherDiscoveryRequestBuilder;
import org.junit.platform.launcher.core.LauncherFactory;
import org.junit.platform.launcher.listeners.SummaryGeneratingListener;

class TimeLimitTest {
  private static final Semaphore HANG = new Semaphore(0);

  // Only the test below selects these classes. An interrupt does not end their wait.

  static class HungTest {
    @Test
    void hangs() {
      HANG.acquireUninterruptibly();
    }
  }

  static class HungProperty {
    @Property
    void hangs(@ForAll boolean unused) {
      HANG.acquireUninterruptibly();
    }
  }

  @Test
  void aLimitIsConfigured() {
    assertThat(PropertyTimeLimit.seconds()).isBetween(60L, 600L);
  }

  @ParameterizedTest
  @ValueSource(classes = {HungTest.class, HungProperty.class})
  void aHungTestFailsAndTheRunGoesOn(Class<?> hung) {
    SummaryGeneratingListener results = new SummaryGeneratingListener();
    Properties before = (Properties) System.getProperties().clone();
    System.setProperty(PropertyTimeLimit.LIMIT, "1");
    try {
      LauncherFactory.create()
          .execute(
              LauncherDiscoveryRequestBuilder.request().selectors(selectClass(hung)).build(),
              results);
    } finally {
      System.setProperties(before);
      HANG.release(HANG.getQueueLength());
    }
    assertThat(results.getSummary().getFailures())
        .singleElement()
        .satisfies(failure -> assertThat(failure.getException()).hasMessageContaining("timed out"));
  }
}
