package cellophone.rehearsal;

import static cellophone.rehearsal.RehearsalTest.HOURS;
import static cellophone.rehearsal.RehearsalTest.HUM;
import static cellophone.rehearsal.RehearsalTest.RATE;
import static org.assertj.core.api.Assertions.assertThat;

import cellophone.api.ModuleType;
import cellophone.api.Processor;
import cellophone.api.Setup;
import cellophone.api.Types;
import cellophone.api.Values;
import cellophone.patch.Patch;
import cellophone.schedule.SensorScript;
import cellophone.testing.Piece;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.lang.management.ThreadMXBean;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.function.Supplier;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class RehearsedLoadTest {
  @TempDir Path folder;

  @Test
  void aFailingModuleIsAFaultAndAHeavyOneIsSlow() throws IOException {
    ModuleType flaky = new Costly();
    Patch patch =
        Piece.patch(
            HUM
                + "  odd: {type: costly, in: wobble}\n"
                + HOURS
                + "  cues: [{at: '10:30', days: 2027-03-21, send: /odd/fails on}]\n",
            flaky);
    Instant start = Instant.parse("2027-03-20T00:00:00Z");
    Show show =
        new Show(patch, start, start.plus(Duration.ofDays(2)), SensorScript.NONE, 5, List.of("x"));
    try (Rehearsal rehearsal = new Rehearsal(show, 2, Duration.ofMinutes(5))) {
      assertThat(rehearsal.run(folder, done -> {}).findings())
          .satisfiesExactly(
              slow -> assertThat(slow).contains("2027-03-20 10:00", "slow: this computer may not"),
              fault -> assertThat(fault).contains("2027-03-21 10:30", "fault: the module 'odd'"));
    }
  }

  /** It fails when told to, and burns 0.85 s of CPU time at the start of the first opening. */
  private static final class Costly implements ModuleType {
    @Override
    public String name() {
      return "costly";
    }

    @Override
    public String help() {
      return "";
    }

    @Override
    public Processor declare(Setup setup) {
      setup.input("in", Values.class, "");
      Supplier<Boolean> fails = setup.live("fails", Types.SWITCH, false, "");
      long opening = 9 * 3600L * RATE;
      boolean[] burnt = {false};
      return tick -> {
        if (fails.get()) {
          throw new IllegalStateException("planted");
        } else if (!burnt[0] && Math.abs(tick.time() - opening - RATE) < RATE / 2) {
          burnt[0] = true;
          ThreadMXBean threads = ManagementFactory.getThreadMXBean();
          long until = threads.getCurrentThreadCpuTime() + 850_000_000;
          while (threads.getCurrentThreadCpuTime() < until) {
            Thread.onSpinWait();
          }
        }
      };
    }
  }
}
