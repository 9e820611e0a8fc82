package cellophone.recordings;

import cellophone.api.Setup;
import java.lang.ref.WeakReference;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.WeakHashMap;

/**
 * The {@link Segments} of some recordings, sorted by a measure. Modules with the same files share
 * one.
 */
public final class SegmentOrder {
  /** What material is sorted by. */
  public enum Measure {
    /** It stays as it was recorded. */
    TIME,
    BRIGHTNESS,
    LOUDNESS
  }

  private record Key(List<Recording> recordings, Measure measure) {}

  private static final Map<Key, WeakReference<SegmentOrder>> SORTED = new WeakHashMap<>();

  /** Keeps the entry of {@link #SORTED} for as long as this is used. */
  private final Key key;

  /** For each recording, the number of segments before it; then the number of all. */
  private final int[] firstSegments;

  private final long[] sorted;

  private SegmentOrder(Key key) {
    this.key = key;
    firstSegments = new int[key.recordings.size() + 1];
    sorted = new long[count(key.recordings)];
    int at = 0;
    for (int r = 0; r < key.recordings.size(); r++) {
      Recording recording = key.recordings.get(r);
      Segments segments = recording.segments();
      for (int i = 0; i < Segments.count(recording.file()); i++, at++) {
        sorted[at] =
            sortKey(
                key.measure == Measure.LOUDNESS ? segments.loudness(i) : segments.brightness(i),
                at);
      }
      firstSegments[r + 1] = at;
    }
    Arrays.sort(sorted);
  }

  /** Reads whatever has not been measured yet, which takes as long as decoding it. */
  public static SegmentOrder of(List<Recording> recordings, Measure measure) {
    Key key = new Key(recordings, measure);
    synchronized (SORTED) {
      WeakReference<SegmentOrder> known = SORTED.get(key);
      SegmentOrder order = known == null ? null : known.get();
      if (order == null) {
        order = new SegmentOrder(key);
        SORTED.remove(key);
        SORTED.put(key, new WeakReference<>(order));
      }
      return order;
    }
  }

  /** Counts what {@link #of} will take toward the patch's memory. */
  public static void declare(Setup setup, List<Recording> recordings, Measure measure) {
    setup.share(
        new Key(recordings, measure), (long) (Long.BYTES + 2 * Float.BYTES) * count(recordings));
  }

  private static int count(List<Recording> recordings) {
    return recordings.stream().mapToInt(each -> Segments.count(each.file())).sum();
  }

  /**
   * A number that sorts as the measure does, which is not negative. Its lower half is the index.
   */
  public static long sortKey(float measure, int index) {
    return (long) Float.floatToIntBits(measure) << 32 | index;
  }

  public int size() {
    return sorted.length;
  }

  /** The index of the recording that has the segment of that rank. */
  public int recordingAt(int rank) {
    int found = Arrays.binarySearch(firstSegments, (int) sorted[rank]);
    return found >= 0 ? found : -found - 2;
  }

  /** The first frame of that segment. */
  public long frameAt(int rank) {
    int index = recordingAt(rank);
    return (long) ((int) sorted[rank] - firstSegments[index])
        * Segments.length(key.recordings.get(index).rate());
  }
}
