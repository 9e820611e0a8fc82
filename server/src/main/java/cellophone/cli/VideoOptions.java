package cellophone.cli;

import cellophone.api.NumberType;
import cellophone.api.Range;
import cellophone.api.Unit;
import cellophone.control.AddressSpace;
import cellophone.ffmpeg.FfmpegProgram;
import cellophone.ffmpeg.VideoEncoder;
import cellophone.formats.LoadedFile;
import cellophone.patch.BadPatch;
import cellophone.patch.Patch;
import cellophone.picture.Wall;
import cellophone.render.Video;
import cellophone.render.WallRecorder;
import java.io.File;
import java.nio.file.Path;
import java.util.List;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The flags of {@code render} that ask for a video. */
final class VideoOptions {
  private static final Pattern SIZE = Pattern.compile("(\\d{1,9}) ?[xX×] ?(\\d{1,9})");
  private static final int SHORTEST_SIDE = 16;
  private static final int LONGEST_SIDE = 8192;
  private static final NumberType FPS = new NumberType(Range.linear(1, 240), Unit.PER_SECOND);

  @Option(
      names = "--video",
      paramLabel = "FILE.mp4",
      description =
          "The wall's picture with the sound, through ffmpeg. Also .mov, or .mkv for no loss.")
  private @Nullable Path file;

  @Option(names = "--size", paramLabel = "WxH", description = "Of the video. By default 1920x1080.")
  private @Nullable String size;

  @Option(names = "--fps", paramLabel = "N", description = "Of the video. By default 30.")
  private @Nullable String fps;

  @Option(
      names = "--view",
      paramLabel = "NAME[?OPTIONS]",
      description = "What the video shows. By default the first view, or else the first grid.")
  private @Nullable String view;

  boolean isWanted() {
    return file != null;
  }

  /** Null if no video is wanted. */
  Video.@Nullable Request request(Patch patch) throws BadPatch {
    if (file == null) {
      if (size != null || fps != null || view != null) {
        throw Flags.mistake(
            size != null ? "--size" : fps != null ? "--fps" : "--view",
            "it is for a video; add --video FILE.mp4");
      }
      return null;
    }
    String flag = "--video " + file;
    String ending = file.getFileName() == null ? "" : LoadedFile.extension(file);
    VideoEncoder.Format format =
        Stream.of(VideoEncoder.Format.values())
            .filter(each -> each.name().equalsIgnoreCase(ending))
            .findAny()
            .orElseThrow(() -> Flags.mistake(flag, "the file must end in .mp4, .mov or .mkv"));
    int[] sides = sides(format);
    String shown =
        view != null
            ? view.replaceFirst("^(https?://[^/]*)?/view/", "")
            : Wall.first(new AddressSpace(patch))
                .orElseThrow(() -> Flags.mistake(flag, "the patch has no grid to show"));
    WallRecorder.Settings settings =
        new WallRecorder.Settings(
            shown,
            sides[0],
            sides[1],
            fps == null ? 30 : Flags.read("--fps " + fps, fps, FPS::read));
    List<String> mistakes = settings.wall(patch).mistakes();
    if (!mistakes.isEmpty()) {
      throw Flags.mistake("--view " + shown, String.join("; ", mistakes));
    }
    File ffmpeg =
        FfmpegProgram.find(FfmpegProgram.searchPath())
            .orElseThrow(
                () ->
                    Flags.mistake(
                        flag,
                        "it needs ffmpeg, which is not on the PATH. Install it with"
                            + " 'sudo apt install ffmpeg' on Debian and Ubuntu, 'brew install ffmpeg'"
                            + " on macOS or 'winget install ffmpeg' on Windows, or from ffmpeg.org"));
    return new Video.Request(file, settings, ffmpeg);
  }

  private int[] sides(VideoEncoder.Format format) throws BadPatch {
    Matcher both = SIZE.matcher(Objects.requireNonNullElse(size, "1920x1080").strip());
    String flag = "--size " + size;
    if (!both.matches()) {
      throw Flags.mistake(flag, "expected a width and a height in pixels, such as 1920x1080");
    }
    int[] sides = {Integer.parseInt(both.group(1)), Integer.parseInt(both.group(2))};
    for (int side : sides) {
      if (side < SHORTEST_SIDE || side > LONGEST_SIDE) {
        throw Flags.mistake(flag, "each side must be from 16 to 8192");
      } else if (side % 2 != 0 && format.needsEvenSize()) {
        throw Flags.mistake(flag, "both sides must be even, except in a .mkv");
      }
    }
    // The pictures before and after a change of shape are held at once.
    if (2L * Integer.BYTES * sides[0] * sides[1] > Runtime.getRuntime().maxMemory() / 2) {
      throw Flags.mistake(flag, "it does not fit the heap; raise that with CELLOPHONE_OPTS=-Xmx2g");
    }
    return sides;
  }
}
