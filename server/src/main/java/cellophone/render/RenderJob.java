package cellophone.render;

import cellophone.patch.Patch;
import cellophone.patch.PortRef;
import cellophone.schedule.Moment;
import cellophone.schedule.SensorScript;
import cellophone.store.JournalPlayer;
import cellophone.stream.Pcm;
import java.nio.file.Path;
import java.time.Instant;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * What to render, and where to write it.
 *
 * @param patch with a journal, the journal's first patch
 * @param journal supplies all commands and reloads, in place of the patch's rules and schedule; it
 *     serves one render, and the caller closes it
 * @param date when the piece starts, for its schedule. Null ignores the schedule, so that a render
 *     at night is not silent
 * @param section where its form starts; null for the first
 * @param moment starts it in the middle of a show, in place of {@code section}. The patch and the
 *     date are then the moment's own
 * @param sensors counts its days from the date
 * @param samples the duration
 * @param threads changes the speed, never the result
 */
public record RenderJob(
    Patch patch,
    @Nullable JournalPlayer journal,
    @Nullable Instant date,
    @Nullable String section,
    @Nullable Moment moment,
    SensorScript sensors,
    long samples,
    int threads,
    Outputs outputs) {

  /** A job that starts afresh, and whose sensors rest. */
  public RenderJob(
      Patch patch,
      @Nullable JournalPlayer journal,
      @Nullable Instant date,
      @Nullable String section,
      long samples,
      int threads,
      Outputs outputs) {
    this(patch, journal, date, section, null, SensorScript.NONE, samples, threads, outputs);
  }

  /** The same job in the middle of a show. */
  public RenderJob joining(Moment then) {
    return new RenderJob(
        then.patch(), null, then.since(), null, then, sensors, samples, threads, outputs);
  }

  /** The same job with those readings. It must have a date. */
  public RenderJob with(SensorScript readings) {
    return new RenderJob(
        patch, journal, date, section, moment, readings, samples, threads, outputs);
  }

  /** A job that writes nothing, and is run for its measures. */
  public static RenderJob toMeasure(
      Patch patch, @Nullable Instant date, long samples, int threads) {
    return new RenderJob(patch, null, date, null, samples, threads, Outputs.NONE);
  }

  /**
   * The files to write.
   *
   * @param format of the sound, and of dumps of audio
   * @param dumps each file must suit its port: see {@link Dump#formatError}
   * @param binaural whether the sound and its picture are for headphones
   */
  public record Outputs(
      @Nullable Path sound,
      Pcm format,
      Map<Path, PortRef> dumps,
      @Nullable Path picture,
      boolean binaural,
      Video.@Nullable Request video) {
    public static final Outputs NONE = new Outputs(null, Pcm.FLOAT_32, Map.of(), null, false, null);
  }
}
