package cellophone.ffmpeg;

import static java.nio.charset.StandardCharsets.UTF_8;

import cellophone.api.TextFiles;
import cellophone.formats.sound.SoundConverter;
import cellophone.support.Printable;
import java.io.File;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.lang.ref.WeakReference;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.nio.file.attribute.FileTime;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * Runs ffmpeg once for each version of a file, on the thread that reads the patch, and keeps the
 * samples in a temporary file.
 */
public final class FfmpegConverter implements SoundConverter {
  /** The demuxers that read only the file they are given: no playlist, manifest or device. */
  private static final String DEMUXERS =
      "aac,ac3,aiff,amr,ape,asf,au,avi,caf,dsf,dss,dts,dtshd,eac3,flac,flv,gsm,iff,ircam,loas,"
          + "matroska,mlp,mov,mp3,mpc,mpc8,mpeg,mpegts,mxf,nistsphere,nut,ogg,oma,qcp,rm,shn,sox,"
          + "tak,truehd,tta,voc,w64,wav,wv,xwma";

  /** Under the 4 GiB that a WAV header can declare: nearly three hours of stereo at 48 kHz. */
  private static final long MAX_BYTES = 4_000_000_000L;

  /** How much is kept of results that no patch holds, such as those that a morph has analysed. */
  private static final long RECENT_BYTES = 256_000_000;

  private static final int RECENT_FILES = 64;

  private record Version(
      Path file, long offset, long size, FileTime modified, @Nullable Object inode) {}

  private record Result(ScratchFile file, long size, String complaint) implements Wav {
    @Override
    public int read(ByteBuffer into, long position) throws IOException {
      return file.read(into, position);
    }
  }

  private final String searchPath;
  private final Path folder;
  private final Duration timeLimit;
  private final long maxBytes;
  private final Map<Version, WeakReference<Result>> results = new HashMap<>();
  private final Deque<Result> recent = new ArrayDeque<>();

  /** Made by the service loader. */
  public FfmpegConverter() {
    this(
        FfmpegProgram.searchPath(),
        Path.of(System.getProperty("java.io.tmpdir", ".")),
        Duration.ofMinutes(2),
        MAX_BYTES);
  }

  FfmpegConverter(String searchPath, Path folder, Duration timeLimit, long maxBytes) {
    this.searchPath = searchPath;
    this.folder = folder;
    this.timeLimit = timeLimit;
    this.maxBytes = maxBytes;
  }

  @Override
  public Optional<Wav> convert(Path file, long offset) throws IOException {
    BasicFileAttributes now = Files.readAttributes(file, BasicFileAttributes.class);
    Version version =
        new Version(file.toRealPath(), offset, now.size(), now.lastModifiedTime(), now.fileKey());
    Result result = cached(version);
    if (result == null) {
      Optional<File> program = FfmpegProgram.find(searchPath);
      if (program.isEmpty()) {
        return Optional.empty();
      }
      result = run(program.get(), version);
      remember(version, result);
    }
    return Optional.of(result);
  }

  private synchronized @Nullable Result cached(Version version) {
    WeakReference<Result> result = results.get(version);
    return result == null ? null : result.get();
  }

  private synchronized void remember(Version version, Result result) {
    results.values().removeIf(each -> each.get() == null);
    results.put(version, new WeakReference<>(result));
    recent.addLast(result);
    while (recent.size() > RECENT_FILES
        || (recent.size() > 1 && recent.stream().mapToLong(Result::size).sum() > RECENT_BYTES)) {
      recent.removeFirst();
    }
  }

  private Result run(File program, Version version) throws IOException {
    ScratchFile samples = scratchFile();
    try (ScratchFile log = scratchFile()) {
      long limit = Math.min(maxBytes, folder.toFile().getUsableSpace() / 2);
      Process process =
          FfmpegProgram.builder(program, arguments(version, limit))
              .redirectOutput(samples.path.toFile())
              .redirectError(log.path.toFile())
              .start();
      try {
        process.getOutputStream().close();
        samples.unlink();
        log.unlink();
        await(process);
      } finally {
        process.descendants().forEach(ProcessHandle::destroyForcibly);
        process.destroyForcibly();
      }
      String said = firstLine(log, version);
      if (samples.size() >= limit) {
        throw new IOException(
            "ffmpeg makes more than the %d MB of it that may be kept in %s; convert it to FLAC"
                .formatted(limit / 1_000_000, folder));
      } else if (process.exitValue() != 0) {
        throw new IOException(
            "ffmpeg cannot read it: "
                + (said.isEmpty() ? "exit status " + process.exitValue() : said));
      }
      return new Result(samples, samples.size(), said.isEmpty() ? "" : "ffmpeg says: " + said);
    } catch (IOException | RuntimeException e) {
      samples.close();
      throw e;
    }
  }

  private ScratchFile scratchFile() throws IOException {
    try {
      return new ScratchFile(folder);
    } catch (IOException e) {
      throw new IOException(
          "ffmpeg's result cannot be kept in " + folder + ": " + TextFiles.reason(e), e);
    }
  }

  /** The {@code file:} before the absolute path keeps any name from being an option or protocol. */
  private static List<String> arguments(Version version, long limit) {
    boolean whole = version.offset == 0;
    List<String> command = new ArrayList<>();
    command.addAll(words("-protocol_whitelist " + (whole ? "file" : "file,subfile")));
    command.addAll(words("-format_whitelist " + DEMUXERS + " -guess_layout_max 0 -i"));
    command.add(
        (whole ? "" : "subfile,,start,%d,end,%d,,:".formatted(version.offset, version.size))
            + "file:"
            + version.file);
    // The timestamps of captured and chained streams jump, so they are made anew from the count.
    command.addAll(
        words(
            "-map 0:a:0 -map_metadata -1 -af asetpts=N/SR/TB -c:a pcm_f32le -fs "
                + limit
                + " -f wav pipe:1"));
    return command;
  }

  private static List<String> words(String text) {
    return List.of(text.split(" ", -1));
  }

  private void await(Process process) throws IOException {
    try {
      if (!process.waitFor(timeLimit.toMillis(), TimeUnit.MILLISECONDS)) {
        throw new IOException(
            "ffmpeg has not converted it within "
                + timeLimit.toSeconds()
                + " s; convert it to WAV or FLAC");
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new InterruptedIOException("ffmpeg was interrupted");
    }
  }

  /** The first error, without the address and the file name that ffmpeg puts before it. */
  private static String firstLine(ScratchFile log, Version version) throws IOException {
    ByteBuffer bytes = ByteBuffer.allocate(4096);
    log.read(bytes, 0);
    String line =
        new String(bytes.array(), 0, bytes.position(), UTF_8)
            .replace(version.file.toString(), "")
            .lines()
            .findFirst()
            .orElse("")
            .replaceFirst("^(\\[.*? @ \\w+] )+|^\\S*file:: ", "");
    if (line.contains("matches no streams")) {
      return "it has no sound track";
    }
    return line.contains("not on whitelist")
        ? "its format is not allowed, as it could name other files"
        : Printable.of(line.strip());
  }
}
