package cellophone.recordings;

import cellophone.api.Setup;
import java.io.IOException;
import java.util.List;

/**
 * Frames of a recording that stay in memory, so that they can be played without notice. They may
 * reach beyond its ends.
 */
public record Excerpt(Recording recording, long start, long frames) {
  public static Excerpt whole(Recording recording) {
    return new Excerpt(recording, 0, recording.frames());
  }

  /** Counts them toward the patch's memory, and has them decoded if the module is going to run. */
  public static void declare(Setup setup, List<Excerpt> excerpts) {
    for (Excerpt each : excerpts) {
      long frames =
          Math.min(
              each.recording.frames(), (long) (each.endPage() - each.firstPage()) * Page.FRAMES);
      setup.share(each, Float.BYTES * frames * each.recording.channels());
    }
    setup.scratch(0, () -> hold(excerpts));
  }

  /** Decodes them, and returns the list. Not for the audio thread. */
  static List<Excerpt> hold(List<Excerpt> excerpts) {
    for (Excerpt each : excerpts) {
      try {
        each.recording.hold(each.firstPage(), each.endPage());
      } catch (IOException e) {
        // The file has gone since it was scanned. Its reader tries again, and reports that.
      }
    }
    return excerpts;
  }

  /** Undoes one {@link #hold}. */
  static void release(List<Excerpt> excerpts) {
    excerpts.forEach(each -> each.recording.release(each.firstPage(), each.endPage()));
  }

  private int firstPage() {
    return (int) (Math.max(0, start) / Page.FRAMES);
  }

  private int endPage() {
    return Math.max(firstPage(), Page.count(Math.min(recording.frames(), start + frames)));
  }
}
