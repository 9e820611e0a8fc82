package cellophone.engine;

import cellophone.api.Clock;
import cellophone.api.internal.TempoStretch;
import cellophone.patch.AudioSettings;
import java.nio.ByteBuffer;
import java.util.concurrent.atomic.AtomicReferenceArray;

/**
 * Where the beat is at each sample. The control stage adds a stretch whenever the tempo changes,
 * and has finished with a block before any module runs in it. Any thread may read, without a lock.
 */
public final class TempoMap {
  /** The most that {@link #save} writes. */
  static final int BYTES = 96;

  /** How far back stretches are kept, beyond the sample that is heard. */
  private static final int HISTORY_SECONDS = 2;

  /** Room for commands, which may start stretches between those of a ramp. */
  private static final int SPARE = 4096;

  private final AtomicReferenceArray<TempoStretch> ring;
  private final int sampleRate;
  private volatile TempoStretch newest;
  private volatile long count;

  /** The first of the stretches that lead up to the newest. A restored one has none before it. */
  private volatile long oldest;

  private volatile long restoredAt;

  TempoMap(AudioSettings audio) {
    sampleRate = audio.rate();
    int samples = audio.lookahead() + audio.buffer() + HISTORY_SECONDS * audio.rate();
    ring = new AtomicReferenceArray<>(samples / audio.block() + SPARE);
    newest = audio.tempo();
    add(newest);
  }

  /** The stretch in force at that sample; the oldest that is kept for one long past. */
  public TempoStretch at(long sample) {
    TempoStretch last = newest;
    return last.start() <= sample ? last : get(indexAt(sample));
  }

  /** The start of the first stretch after that sample; {@code NEVER} if there is none yet. */
  long changeAfter(long sample) {
    long seen = Math.max(sample, restoredAt - 1);
    if (newest.start() <= seen) {
      return Clock.NEVER;
    }
    long index = indexAt(seen);
    long start = get(index).start();
    start = start > seen || index + 1 == count ? start : get(index + 1).start();
    return start > seen ? start : Clock.NEVER;
  }

  private long indexAt(long sample) {
    long high = count - 1;
    // The slots that are about to be overwritten are left alone.
    long low = Math.min(high, Math.max(oldest, high - ring.length() + SPARE / 8));
    while (low < high) {
      long middle = (low + high + 1) >>> 1;
      if (get(middle).start() <= sample) {
        low = middle;
      } else {
        high = middle - 1;
      }
    }
    return low;
  }

  private TempoStretch get(long index) {
    return ring.get((int) (index % ring.length()));
  }

  /** Has an engine that has not started go on from that stretch, as if it had played up to it. */
  public void startWith(TempoStretch stretch, long time) {
    restoredAt = time;
    oldest = count;
    add(stretch);
  }

  /** For the control stage. The stretch must not start before the newest. */
  void add(TempoStretch next) {
    long index = count;
    ring.set((int) (index % ring.length()), next);
    count = index + 1;
    newest = next;
  }

  void save(ByteBuffer out) {
    TempoStretch tempo = newest;
    out.putInt(tempo.sampleRate())
        .putLong(tempo.start())
        .putDouble(tempo.beat())
        .putDouble(tempo.passed())
        .putDouble(tempo.elapsed())
        .putDouble(tempo.bpm())
        .putDouble(tempo.speed())
        .putInt(tempo.meter().beats())
        .putDouble(tempo.meter().beat())
        .putDouble(tempo.meter().bar())
        .putDouble(tempo.swing())
        .putLong(tempo.jumps());
  }

  /** Restores the map of a snapshot taken at that sample, unless that had another sample rate. */
  void load(ByteBuffer in, long time) {
    TempoStretch saved =
        new TempoStretch(
            in.getInt(),
            in.getLong(),
            in.getDouble(),
            in.getDouble(),
            in.getDouble(),
            in.getDouble(),
            in.getDouble(),
            new TempoStretch.Meter(in.getInt(), in.getDouble(), in.getDouble()),
            in.getDouble(),
            in.getLong());
    if (saved.sampleRate() == sampleRate) {
      startWith(saved, time);
    }
  }
}
