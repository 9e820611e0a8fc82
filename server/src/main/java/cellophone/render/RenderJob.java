package cellophone.render;

import cellophone.patch.Patch;
import cellophone.patch.PortRef;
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
 * @param samples the duration
 * @param threads changes the speed, never the result
 */
public record RenderJob(
    Patch patch,
    @Nullable JournalPlayer journal,
    @Nullable Instant date,
    @Nullable String section,
    long samples,
    int threads,
    Outputs outputs) {
  /** A job on one thread that writes nothing, and is run for its measures. */
  public static RenderJob toMeasure(Patch patch, @Nullable Instant date, long samples) {
    return new RenderJob(patch, null, date, null, samples, 1, Outputs.NONE);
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
