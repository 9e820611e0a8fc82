package cellophone.synths;

import cellophone.api.Audio;
import cellophone.api.Setup;
import cellophone.api.Tick;
import cellophone.dsp.SmoothedValue;
import cellophone.recordings.PageReader;
import cellophone.recordings.SegmentOrder;
import cellophone.recordings.Segments;
import java.util.Arrays;
import java.util.function.Supplier;

/**
 * The last minutes of a live input, as the material of grains. It is working memory and never
 * declared as state, so what a microphone has heard reaches no state, journal or other machine.
 */
final class LiveMaterial implements GrainMaterial, GrainMaterial.Source {
  private final int rate;
  private final int memory;
  private final SegmentOrder.Measure measure;

  /** Longer than the memory by the longest grain, so that none is overwritten while it sounds. */
  private final float[] ring;

  private final float[] mono;

  /** Fades the input at each freeze, since a grain may cross that seam. */
  private final SmoothedValue gate;

  private long written;

  // For an order other than time's: the sort key of each segment, in a ring and sorted.
  private final Segments.Meter meter = new Segments.Meter();
  private final long[] keys;
  private final long[] sorted;
  private long segments;

  private LiveMaterial(Setup setup, int memory, SegmentOrder.Measure measure) {
    rate = setup.sampleRate();
    this.memory = memory;
    this.measure = measure;
    ring = new float[ringLength(setup, memory)];
    mono = new float[setup.blockSize()];
    gate = new SmoothedValue(setup);
    keys = new long[Math.max(1, memory / Segments.length(rate))];
    sorted = new long[keys.length];
    forget();
  }

  static Supplier<LiveMaterial> declare(Setup setup, double seconds, SegmentOrder.Measure measure) {
    int memory = (int) Math.round(seconds * setup.sampleRate());
    return setup.scratch(
        (long) Float.BYTES * ringLength(setup, memory),
        () -> new LiveMaterial(setup, memory, measure));
  }

  private static int ringLength(Setup setup, int memory) {
    return memory + (GrainChooser.MAX_SECONDS + 1) * setup.sampleRate();
  }

  /** Keeps the tick's samples, unless it is frozen. */
  void hear(Audio input, Tick tick, boolean frozen) {
    gate.setTarget(frozen ? 0 : 1);
    if (gate.isSettledAt(0)) {
      return;
    }
    input.mixDown(mono, tick.offset(), tick.length());
    gate.scale(mono, tick.offset(), tick.length());
    gate.advance(tick.length());
    int at = (int) (written % ring.length);
    int first = Math.min(tick.length(), ring.length - at);
    System.arraycopy(mono, tick.offset(), ring, at, first);
    System.arraycopy(mono, tick.offset() + first, ring, 0, tick.length() - first);
    for (int i = 0; measure != SegmentOrder.Measure.TIME && i < tick.length(); i++) {
      meter.add(mono[tick.offset() + i]);
      if (written + i + 1 == (segments + 1) * Segments.length(rate)) {
        sortInSegment();
      }
    }
    written += tick.length();
  }

  /** Puts the segment that has just ended in the place of the oldest. */
  private void sortInSegment() {
    int slot = (int) (segments % keys.length);
    int count = (int) Math.min(segments++, keys.length);
    if (count == keys.length) {
      int old = Arrays.binarySearch(sorted, keys[slot]);
      System.arraycopy(sorted, old + 1, sorted, old, --count - old);
    }
    keys[slot] =
        SegmentOrder.sortKey(
            measure == SegmentOrder.Measure.LOUDNESS ? meter.loudness() : meter.brightness(rate),
            slot);
    int place = -Arrays.binarySearch(sorted, 0, count, keys[slot]) - 1;
    System.arraycopy(sorted, place, sorted, place + 1, count - place);
    sorted[place] = keys[slot];
    meter.reset();
  }

  /** Nothing that it has heard can be played any more. */
  void forget() {
    written = 0;
    segments = 0;
    meter.reset();
    gate.reset();
    gate.setTarget(0);
  }

  @Override
  public void locateInSource(double pick, double position, Region region) {
    region.set(this, (double) start(), (double) end(), position);
  }

  @Override
  public void locateInStretch(double low, double high, double position, Region region) {
    int count = (int) Math.min(segments, keys.length);
    if (count == 0) {
      double heard = (double) (end() - start());
      region.set(this, start() + low * heard, start() + high * heard, position);
      return;
    }
    double share = low + position * (high - low);
    int rank = Math.min(count - 1, (int) (share * count));
    long segment = segments - 1 - Math.floorMod(segments - 1 - (int) sorted[rank], keys.length);
    double from = (double) segment * Segments.length(rate);
    region.set(this, from, from + Segments.length(rate), share * count - rank);
  }

  @Override
  public boolean isInMemory() {
    return true;
  }

  @Override
  public int rate() {
    return rate;
  }

  @Override
  public long start() {
    return Math.max(0, written - memory);
  }

  @Override
  public long end() {
    return written;
  }

  @Override
  public boolean prefetch(long from, int count, boolean reversed) {
    return true;
  }

  @Override
  public boolean read(long from, int count, boolean reversed, float[][] into) {
    Arrays.fill(into[0], 0, count, 0);
    long end = Math.min(written, from + count);
    for (long at = Math.max(0, from); at < end; ) {
      int index = (int) (at % ring.length);
      int length = (int) Math.min(end - at, ring.length - index);
      System.arraycopy(ring, index, into[0], (int) (at - from), length);
      at += length;
    }
    if (reversed) {
      PageReader.reverse(into[0], 0, count);
    }
    return true;
  }
}
