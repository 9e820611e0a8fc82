package cellophone.synths;

import cellophone.api.Setup;
import cellophone.recordings.PageReader;
import cellophone.recordings.Recording;
import cellophone.recordings.RecordingSet;
import cellophone.recordings.SegmentOrder;
import cellophone.recordings.Segments;
import java.util.Arrays;
import java.util.List;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Recordings as the material of grains. */
final class RecordedMaterial implements GrainMaterial {
  private record FileSource(Recording recording, PageReader pages) implements Source {
    @Override
    public int rate() {
      return recording.rate();
    }

    @Override
    public long start() {
      return 0;
    }

    @Override
    public long end() {
      return recording.frames();
    }

    @Override
    public boolean prefetch(long from, int count, boolean reversed) {
      return pages.prefetch(recording, reversed, reversed ? end() - from - count : from, count);
    }

    @Override
    public boolean read(long from, int count, boolean reversed, float[][] into) {
      return pages.read(
          recording, reversed, reversed ? end() - from - count : from, count, into, 0);
    }
  }

  private final Source[] sources;
  private final boolean inMemory;

  /** For each source, the seconds before it; then those of all. */
  private final double[] starts;

  private final @Nullable SegmentOrder order;

  /** Measures the files if they are to be sorted. */
  RecordedMaterial(RecordingSet files, SegmentOrder.Measure measure, PageReader pages) {
    List<Recording> recordings = files.recordings();
    sources = recordings.stream().map(each -> new FileSource(each, pages)).toArray(Source[]::new);
    inMemory = files.isInMemory();
    starts = new double[sources.length + 1];
    for (int i = 0; i < sources.length; i++) {
      starts[i + 1] = starts[i] + recordings.get(i).seconds();
    }
    order = measure == SegmentOrder.Measure.TIME ? null : SegmentOrder.of(recordings, measure);
  }

  static Supplier<RecordedMaterial> declare(
      Setup setup, RecordingSet files, SegmentOrder.Measure measure, PageReader pages) {
    if (measure != SegmentOrder.Measure.TIME) {
      SegmentOrder.declare(setup, files.recordings(), measure);
    }
    return setup.scratch(
        32L * files.recordings().size(), () -> new RecordedMaterial(files, measure, pages));
  }

  @Override
  public void locateInSource(double pick, double position, Region region) {
    Source source = sources[Math.min(sources.length - 1, (int) (pick * sources.length))];
    region.set(source, 0, (double) source.end(), position);
  }

  @Override
  public void locateInStretch(double low, double high, double position, Region region) {
    // A stretch does not include its end, which belongs to the next.
    double share = Math.min(low + position * (high - low), Math.max(low, high - 1e-12));
    if (order != null) {
      int rank = Math.min(order.size() - 1, (int) (share * order.size()));
      Source source = sources[order.recordingAt(rank)];
      double from = (double) order.frameAt(rank);
      region.set(
          source,
          from,
          Math.min((double) source.end(), from + Segments.length(source.rate())),
          share * order.size() - rank);
      return;
    }
    double all = starts[sources.length];
    int found = Arrays.binarySearch(starts, 0, sources.length, share * all);
    int index = found >= 0 ? found : -found - 2;
    double from = Math.max(low * all, starts[index]);
    double to = Math.min(high * all, starts[index + 1]);
    int rate = sources[index].rate();
    region.set(
        sources[index],
        (from - starts[index]) * rate,
        (to - starts[index]) * rate,
        to > from ? (share * all - from) / (to - from) : 0);
  }

  @Override
  public boolean isInMemory() {
    return inMemory;
  }
}
