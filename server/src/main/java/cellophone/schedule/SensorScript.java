package cellophone.schedule;

import static java.util.Objects.requireNonNull;

import cellophone.api.Clock;
import cellophone.builtin.Sensor;
import cellophone.patch.AudioSettings;
import cellophone.patch.ModulePlan;
import cellophone.support.Instants;
import java.time.Instant;
import java.util.Arrays;
import java.util.Collections;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** What the sensors read at any time of a show, in place of visitors. It is immutable. */
public final class SensorScript {
  /** All sensors rest. */
  public static final SensorScript NONE = new SensorScript(Map.of(), true, Pass::dated);

  /**
   * The readings of one sensor.
   *
   * @param times rising, in seconds
   * @param values {@code size} for each time. Where the first is NaN, the sensor rests
   */
  @SuppressWarnings("ArrayRecordComponent") // a journal may have millions of readings
  public record Track(int size, double[] times, double[] values) {}

  /**
   * A time in which the tracks are played once. All three are in seconds since 1970.
   *
   * @param zero when a track's time 0 is
   */
  public record Pass(double zero, double from, double until) {
    /** For tracks whose times are dates. */
    public static Pass dated(Instant unused) {
      return new Pass(0, Double.NEGATIVE_INFINITY, Double.POSITIVE_INFINITY);
    }
  }

  private final Map<String, Track> tracks;
  private final boolean steady;
  private final Function<Instant, Pass> passes;

  /**
   * @param tracks by the key of each sensor
   * @param steady whether a reading stands for a sensor that repeats it, and not for one message
   * @param passes gives the pass that an instant lies in
   */
  public SensorScript(Map<String, Track> tracks, boolean steady, Function<Instant, Pass> passes) {
    this.tracks = Collections.unmodifiableMap(new TreeMap<>(tracks));
    this.steady = steady;
    this.passes = passes;
  }

  /** The keys of the sensors that do not rest. */
  public Set<String> sensors() {
    return tracks.keySet();
  }

  public boolean isSteady() {
    return steady;
  }

  /** The values that a sensor has while it rests. */
  public static double[] rest(ModulePlan sensor) {
    double[] written = (double[]) requireNonNull(sensor.setting(Sensor.REST));
    double[] all = new double[sensor.outputs().get(0).shape().size()];
    Arrays.setAll(all, i -> written[Math.min(i, written.length - 1)]);
    return all;
  }

  /** Reads one sensor by the samples of a show that began at that instant. */
  public Cursor cursor(ModulePlan sensor, Instant start, AudioSettings audio) {
    return new Cursor(sensor, start, audio);
  }

  /** For one thread. */
  public final class Cursor {
    private final @Nullable Track track;
    private final double[] rest;
    private final double start;
    private final int rate;
    private Pass pass = new Pass(0, 0, 0);
    private int index = -1;

    private Cursor(ModulePlan sensor, Instant start, AudioSettings audio) {
      track = tracks.get(sensor.key());
      rest = rest(sensor);
      this.start = Instants.secondsBetween(Instant.EPOCH, start);
      rate = audio.rate();
    }

    /** Goes to that sample, and returns the next at which the reading may differ. */
    public long moveTo(long sample) {
      if (track == null) {
        return Clock.NEVER;
      }
      // Half a sample on, so that rounding cannot put it before a reading of this very sample.
      double now = start + (sample + 0.5) / rate;
      if (now < pass.from || now >= pass.until) {
        pass = passes.apply(Instant.ofEpochSecond((long) Math.floor(now)));
      }
      int found = Arrays.binarySearch(track.times, now - pass.zero);
      index = found >= 0 ? found : -found - 2;
      double next =
          index + 1 < track.times.length
              ? Math.min(pass.until, pass.zero + track.times[index + 1])
              : pass.until;
      return Double.isInfinite(next)
          ? Clock.NEVER
          : Math.max(sample + 1, Math.round((next - start) * rate));
    }

    public boolean rests() {
      return track == null || index < 0 || Double.isNaN(track.values[index * track.size]);
    }

    public double value(int which) {
      return track == null || rests() ? rest[which] : track.values[index * track.size + which];
    }

    public double[] values() {
      return IntStream.range(0, rest.length).mapToDouble(this::value).toArray();
    }
  }
}
