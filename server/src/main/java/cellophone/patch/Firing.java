package cellophone.patch;

import java.util.List;
import java.util.function.Consumer;

/**
 * The piece has decided, by its own clock, to send some messages.
 *
 * @param time the sample of the control stage at which it did
 * @param values those of the messages' formulas at that sample
 */
public record Firing(long time, List<MessageSpec> written, List<Double> values) {
  /** A processor that fires. */
  public interface Source extends AlwaysRunning {
    /** The listener is called on the control stage, and must not block. */
    void reportTo(Consumer<Firing> listener);
  }

  /** The messages, with the values in place of their formulas. */
  public List<MessageSpec> messages() {
    return written.stream().map(message -> message.withValues(values)).toList();
  }
}
