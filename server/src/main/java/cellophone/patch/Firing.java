package cellophone.patch;

import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * The piece has decided, by its own clock, to send some messages.
 *
 * @param time the sample of the control stage at which it did
 * @param values those of the messages' formulas at that sample
 * @param landing null for as soon as possible
 */
public record Firing(
    long time, List<MessageSpec> written, List<Double> values, @Nullable Landing landing) {
  public Firing(long time, List<MessageSpec> written, List<Double> values) {
    this(time, written, values, null);
  }

  /** The samples before its landing at which to fire. A later firing lands as soon as it can. */
  public static long lead(AudioSettings audio, ClusterSettings cluster) {
    return withMargin(shortestLead(audio, cluster));
  }

  /** The fewest samples from a firing to a landing that every stage of every machine can make. */
  static long shortestLead(AudioSettings audio, ClusterSettings cluster) {
    return audio.block() + audio.lookahead() + cluster.commandDelay(audio);
  }

  /** The margin is for a tempo that rises meanwhile, and for a thread that is held up. */
  static long withMargin(long shortestLead) {
    return 2 * shortestLead;
  }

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
