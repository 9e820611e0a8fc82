package cellophone.bench;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Ten minutes of a shipped piece, by the wall clock. It times the whole {@code render} command, so
 * Java's start and its compiling count, as do the measures and the file.
 */
final class PieceJob implements Job {
  private static final int SECONDS = 600;

  /** A second of one channel takes this much in the smallest format. */
  private static final long BYTES_A_SECOND = 2 * 48_000;

  /** A time at which the gallery is open, since it is silent otherwise. */
  private static final String OPEN = "2027-03-03T12:00";

  private static final Pattern LEVEL = Pattern.compile("RMS (-[0-9.]+) dB");

  private final Path sound;
  private final String piece;
  private String report = "";

  PieceJob(Workspace workspace, String piece) {
    sound = workspace.folder().resolve("ours.wav");
    this.piece = piece;
  }

  @Override
  public double ours() throws IOException {
    long began = System.nanoTime();
    Process process =
        new ProcessBuilder(
                "bin/cellophone",
                "render",
                "configs/" + piece + ".yaml",
                "--duration",
                SECONDS + "s",
                "--at",
                OPEN,
                "--out",
                sound.toString())
            .redirectErrorStream(true)
            .start();
    report = new String(process.getInputStream().readAllBytes(), UTF_8).strip();
    int status = process.onExit().join().exitValue();
    double seconds = (System.nanoTime() - began) * 1e-9;
    if (status != 0 || Files.size(sound) < SECONDS * BYTES_A_SECOND) {
      throw new IOException(piece + " was not rendered whole: " + report);
    }
    Files.delete(sound);
    Matcher level = LEVEL.matcher(report);
    if (!level.find() || Double.parseDouble(level.group(1)) < -40) {
      throw new IOException(piece + " is all but silent: " + report);
    }
    return seconds;
  }

  @Override
  public List<Peer> peers() {
    return List.of(new Peer("real time", 100, () -> SECONDS));
  }

  @Override
  public double work() {
    return SECONDS;
  }

  @Override
  public String remarks() {
    return report;
  }
}
