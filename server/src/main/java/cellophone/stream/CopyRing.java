package cellophone.stream;

import cellophone.api.Audio;
import cellophone.api.Frame;
import cellophone.api.Limits;
import cellophone.api.Shape;
import cellophone.engine.Health;
import cellophone.patch.AudioSettings;
import cellophone.support.SpscRing;
import java.util.Collection;
import java.util.List;
import java.util.concurrent.atomic.AtomicBoolean;

/**
 * Carries copies of a port's frames from its stage to the stream thread. A frame is copied once if
 * any pacer wants it, and its slot records which ones did. A frame that finds no room is dropped.
 */
final class CopyRing {
  private static final long MOST_BYTES = 4 << 20;

  private static final class Slot {
    final Frame frame;

    /** Indexed like the pacers. */
    final boolean[] due;

    Slot(Frame frame, int pacers) {
      this.frame = frame;
      due = new boolean[pacers];
    }
  }

  private final Region region;
  private final List<Converter> converters;
  private final Pacer[] pacers;
  private final int[] pacerOfConverter;
  private final int size;
  private final SpscRing<Slot> slots;
  private final Health health;
  private final Runnable wakeReader;
  private final AtomicBoolean overflowed = new AtomicBoolean();

  // Used by the stage only.
  private final boolean[] due;
  private boolean pictureWanted;
  private int copiesSinceWake;

  /** How many converters have had the oldest slot, so that a retry after a throw repeats none. */
  private int converted;

  /**
   * @param region what the stage copies
   * @param pictureWanted whether to copy the current frame at once, for a buffer that is empty
   */
  CopyRing(
      Region region,
      int size,
      List<Converter> converters,
      boolean pictureWanted,
      Health health,
      Runnable wakeReader) {
    this.region = region;
    this.size = size;
    this.converters = converters;
    this.pictureWanted = pictureWanted;
    this.health = health;
    this.wakeReader = wakeReader;
    List<Pacer> distinct = converters.stream().map(Converter::pacer).distinct().toList();
    pacers = distinct.toArray(Pacer[]::new);
    pacerOfConverter =
        converters.stream().map(Converter::pacer).mapToInt(distinct::indexOf).toArray();
    due = new boolean[pacers.length];
    slots = new SpscRing<>(size, () -> new Slot(region.shape().newFrame(), distinct.size()));
  }

  /** The slots that those samplings of a port need: a power of two. */
  static int size(
      Shape<?> source, Region region, Collection<Sampling> samplings, AudioSettings audio) {
    double rate =
        source.kind() == Audio.class
            ? (double) audio.rate() / audio.block()
            : Math.min(
                Limits.FRAME_RATE, samplings.stream().mapToDouble(Sampling::fps).distinct().sum());
    double needed = Sampling.transitSeconds(audio) * rate + 2;
    double affordable = (double) MOST_BYTES / region.shape().bytes();
    return Integer.highestOneBit((int) Math.max(2, Math.min(needed, affordable)));
  }

  /** Called by the stage. Audio is copied whether due or not, since a meter needs every block. */
  void onFrame(Frame frame) {
    boolean wanted = pictureWanted;
    for (int i = 0; i < pacers.length; i++) {
      due[i] = pacers[i].offer(frame);
      wanted |= due[i];
    }
    if ((wanted || frame instanceof Audio) && !copy(frame, frame.time(), wanted)) {
      health.dropped.incrementAndGet();
      overflowed.set(true);
    }
  }

  /** Called by the stage. */
  void onBlockEnd(Frame newest, long now) {
    boolean wanted = pictureWanted;
    for (int i = 0; i < pacers.length; i++) {
      due[i] = pacers[i].wantsSkipped(newest, now);
      wanted |= due[i];
    }
    if (wanted) {
      copy(newest, now, true);
    }
  }

  private boolean copy(Frame frame, long time, boolean urgent) {
    Slot slot = slots.claim();
    if (slot == null) {
      return false;
    }
    region.copy(frame, slot.frame);
    slot.frame.stamp(time, frame.span(), frame.last());
    for (int i = 0; i < pacers.length; i++) {
      slot.due[i] = due[i];
      if (due[i]) {
        pacers[i].passed(time);
      }
    }
    slots.publish();
    pictureWanted = false;
    if (urgent || ++copiesSinceWake >= size / 4) {
      copiesSinceWake = 0;
      wakeReader.run();
    }
    return true;
  }

  /** Gives the waiting copies to the converters, and returns how many there were. */
  int drain() {
    boolean lost = overflowed.get();
    int count = 0;
    // At most one ring's worth, so that a fast port cannot keep the thread from the others.
    for (Slot slot = slots.peek(); slot != null && count < size; slot = slots.peek()) {
      for (; converted < converters.size(); converted++) {
        converters.get(converted).accept(slot.frame, slot.due[pacerOfConverter[converted]]);
      }
      converted = 0;
      slots.release();
      count++;
    }
    if (lost) {
      overflowed.set(false);
      converters.forEach(converter -> converter.buffer().reportLoss());
    }
    return count;
  }
}
