package cellophone.ffmpeg;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.joining;

import cellophone.formats.LoadedFile;
import cellophone.support.OutputFiles;
import cellophone.support.Printable;
import java.io.Closeable;
import java.io.File;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Makes a video with ffmpeg. The pictures are encoded as they come, and the sound is joined to them
 * at the end, because a child process has only one pipe on every system. The parts lie in a folder
 * beside the file, which is replaced only by a whole video.
 */
public final class VideoEncoder implements Closeable {
  /** The kinds of file, by their endings. */
  public enum Format {
    /** For any player. */
    MP4(H264, "-c:a aac -b:a 320k -movflags +faststart"),
    /** For an editor, with every channel uncompressed. */
    MOV(H264, "-c:a pcm_s24le -movflags +faststart"),
    /** Without any loss. */
    MKV("-c:v ffv1 -level 3 -pix_fmt bgr0", "-c:a pcm_s24le");

    private final String pictures;
    private final String sound;

    Format(String pictures, String sound) {
      this.pictures = pictures;
      this.sound = sound;
    }

    /** Whether it keeps colour for each two by two pixels, so that both sides must be even. */
    public boolean needsEvenSize() {
      return this != MKV;
    }
  }

  /** Without the matrix and the tags, players shift the colours. The curve is a browser's sRGB. */
  private static final String H264 =
      "-vf scale=out_color_matrix=bt709:out_range=tv:flags=bicubic+accurate_rnd,format=yuv420p"
          + " -c:v libx264 -crf 18 -colorspace bt709 -color_primaries bt709"
          + " -color_trc iec61966-2-1 -color_range tv";

  private static final int CHUNK_PIXELS = 1 << 14;

  private final File program;
  private final Path file;
  private final Format format;
  private final Path folder;
  private final Path log;
  private final ByteBuffer chunk =
      ByteBuffer.allocate(Integer.BYTES * CHUNK_PIXELS).order(ByteOrder.LITTLE_ENDIAN);

  /** Clears up after Ctrl-C, since the parts can be gigabytes. */
  private final Thread onExit = new Thread(this::discard, "video-cleanup");

  private volatile Process process;

  /** The file must end as a {@link Format} does. */
  public VideoEncoder(File program, Path file, int width, int height, double fps)
      throws IOException {
    this.program = program;
    this.file = file;
    format = Format.valueOf(LoadedFile.extension(file).toUpperCase(Locale.ROOT));
    try {
      Path parent = requireNonNull(file.toAbsolutePath().getParent());
      if (!Files.isDirectory(parent)) {
        Files.createDirectories(parent);
      }
      if (Files.isDirectory(file)) {
        throw new IOException("it is a folder");
      }
      folder = Files.createTempDirectory(parent, ".cellophone-video-");
    } catch (IOException e) {
      throw OutputFiles.failure(file, e);
    }
    log = folder.resolve("log");
    // Players know the rates of television as fractions, such as 30000/1001 for 29.97.
    boolean television = fps != Math.rint(fps) && Math.abs(fps * 1.001 - Math.rint(fps)) < 0.005;
    String rate = television ? Math.round(fps) * 1000 + "/1001" : Double.toString(fps);
    try {
      process =
          start(
              "-f rawvideo -pix_fmt bgr0 -video_size %dx%d -framerate %s -i pipe:0 %s %s"
                  .formatted(width, height, rate, format.pictures, named("pictures")));
    } catch (IOException e) {
      removeParts();
      throw e;
    }
    Runtime.getRuntime().addShutdownHook(onExit);
  }

  private String named(String part) {
    return part + "." + format.name().toLowerCase(Locale.ROOT);
  }

  /** It runs in the folder of the parts, so no name of the user's is on its command line. */
  private Process start(String arguments) throws IOException {
    return FfmpegProgram.builder(program, List.of(arguments.split(" +", -1)))
        .directory(folder.toFile())
        .redirectErrorStream(true)
        .redirectOutput(log.toFile())
        .start();
  }

  /** Where the caller must have written the sound before {@link #finish}. */
  public Path soundFile() {
    return folder.resolve("sound.wav");
  }

  /** Adds a picture, whose pixels are 0xRRGGBB. It waits while ffmpeg is behind. */
  public void add(int[] pixels) throws IOException {
    OutputStream pipe = process.getOutputStream();
    try {
      for (int at = 0; at < pixels.length; at += CHUNK_PIXELS) {
        int count = Math.min(CHUNK_PIXELS, pixels.length - at);
        chunk.asIntBuffer().put(pixels, at, count);
        pipe.write(chunk.array(), 0, Integer.BYTES * count);
      }
    } catch (IOException gone) {
      await();
      throw new IOException("cannot write " + file + ": ffmpeg has ended early", gone);
    }
  }

  /** Joins the pictures and the sound, and puts the file in place. */
  public void finish(int channels) throws IOException {
    try {
      process.getOutputStream().close();
    } finally {
      await();
    }
    String foldDown = format == Format.MP4 && channels > 2 ? "-af " + stereo(channels) : "";
    process =
        start(
            "-i %s -i sound.wav -c:v copy %s %s %s"
                .formatted(named("pictures"), foldDown, format.sound, named("whole")));
    await();
    OutputFiles.move(folder.resolve(named("whole")), file);
  }

  /** Odd channels go left and even ones right, scaled so that they cannot clip. */
  private static String stereo(int channels) {
    return IntStream.of(0, 1)
        .mapToObj(
            side ->
                IntStream.iterate(side, each -> each < channels, each -> each + 2)
                    .mapToObj(each -> "c" + each)
                    .collect(joining("+", "c" + side + "<", "")))
        .collect(joining("|", "pan=stereo|", ""));
  }

  private void await() throws IOException {
    try {
      if (process.waitFor() != 0) {
        String said =
            new String(Files.readAllBytes(log), UTF_8)
                .lines()
                .findFirst()
                .orElse("exit status " + process.exitValue());
        throw new IOException(
            "cannot write %s: ffmpeg says: %s%s"
                .formatted(
                    file,
                    Printable.of(said),
                    said.matches(".*(libx264|'crf').*")
                        ? "; install an ffmpeg that has libx264, or write a .mkv"
                        : ""));
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new InterruptedIOException("ffmpeg was interrupted");
    }
  }

  private void discard() {
    process.destroyForcibly().onExit().join();
    removeParts();
  }

  private void removeParts() {
    Stream.of("log", "sound.wav", named("pictures"), named("whole"), "")
        .map(folder::resolve)
        .map(Path::toFile)
        .forEach(File::delete);
  }

  @Override
  public void close() {
    discard();
    try {
      Runtime.getRuntime().removeShutdownHook(onExit);
    } catch (IllegalStateException exiting) {
      // The hook is running already.
    }
  }
}
