package cellophone.bench;

import cellophone.ffmpeg.FfmpegProgram;
import cellophone.patch.Patch;
import cellophone.render.RenderJob;
import cellophone.render.Renderer;
import cellophone.render.Video;
import cellophone.render.WallRecorder;
import cellophone.stream.Pcm;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;

/**
 * A video of 1080p at 30 frames a second, a minute over five rounds. Ours is all the CPU time of
 * this process, with the piece and the pipe. The peer is ffmpeg, which encodes it meanwhile.
 */
final class VideoJob implements Job {
  private static final int SECONDS = Integer.getInteger("seconds", 12);
  private static final int FPS = 30;

  private final Path file;
  private final Patch patch;
  private double encoderSeconds;

  private VideoJob(Workspace workspace, String cells, String view) throws IOException {
    file = workspace.folder().resolve("wall.mp4");
    patch =
        workspace.patch(
            """
            modules:
              cells: {type: %s}
              tune:  {type: sweep, in: cells}
              keys:  {type: voices, in: tune}
              out:   {type: output, in: keys}
              wall:  {type: view, in: cells, marks: tune, %s}
            """
                .formatted(cells, view));
  }

  static VideoJob gradient(Workspace workspace) throws IOException {
    return new VideoJob(
        workspace, "hodgepodge, preset: spiral, width: 480, height: 270, rate: 20", "trails: 0");
  }

  static VideoJob regions(Workspace workspace) throws IOException {
    return new VideoJob(workspace, "life, width: 128, height: 72, rate: 8", "trails: 2s");
  }

  /** Linux counts the time of children that have ended, in hundredths of a second. */
  private static double childSeconds() throws IOException {
    String[] fields =
        Files.readString(Path.of("/proc/self/stat")).replaceFirst(".*\\) ", "").split(" ", -1);
    return (Long.parseLong(fields[13]) + Long.parseLong(fields[14])) / 100.0;
  }

  @Override
  public double ours() throws IOException {
    Video.Request video =
        new Video.Request(
            file,
            new WallRecorder.Settings("wall", 1920, 1080, FPS),
            FfmpegProgram.find(FfmpegProgram.searchPath())
                .orElseThrow(() -> new IOException("it needs ffmpeg")));
    RenderJob.Outputs outputs =
        new RenderJob.Outputs(null, Pcm.INT_24, Map.of(), null, false, video);
    double children = childSeconds();
    double began = Workspace.processSeconds();
    Renderer.render(
        new RenderJob(patch, null, null, null, patch.audio().samples(SECONDS), 1, outputs),
        done -> {});
    encoderSeconds = childSeconds() - children;
    return Workspace.processSeconds() - began;
  }

  @Override
  public List<Peer> peers() {
    return List.of(new Peer("ffmpeg's x264", 1, () -> encoderSeconds));
  }

  @Override
  public double work() {
    return SECONDS * FPS;
  }

  @Override
  public String remarks() {
    return "pictures; %.1f MB for %d s".formatted(file.toFile().length() / 1e6, SECONDS);
  }
}
