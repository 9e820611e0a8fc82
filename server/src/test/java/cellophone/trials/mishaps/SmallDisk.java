package cellophone.trials.mishaps;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.junit.jupiter.api.Assumptions.abort;

import cellophone.testing.Program;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.List;
import java.util.stream.Stream;

/**
 * A tmpfs that can be filled or made read-only. It is mounted in a namespace of its own, which
 * needs no root and ends with this process. Where the system forbids that, the test is skipped.
 */
final class SmallDisk implements AutoCloseable {
  enum Condition {
    SOUND,
    FULL,
    READ_ONLY
  }

  private static final String SIZE = "512m";

  private final Path mountPoint;

  /** Holds the namespace until its input is closed. */
  private final Process holder;

  private Condition condition = Condition.SOUND;

  SmallDisk(Path mountPoint) throws IOException {
    this.mountPoint = Files.createDirectories(mountPoint);
    Program.require("unshare");
    Program.require("nsenter");
    String script = "mount -t tmpfs -o size=" + SIZE + " disk \"$0\" && echo && exec cat";
    holder =
        new ProcessBuilder("unshare", "-Urm", "sh", "-c", script, mountPoint.toString()).start();
    if (holder.getInputStream().read() < 0) {
      abort(
          "needs the right to mount a disk in a user namespace: "
              + new String(holder.getErrorStream().readAllBytes(), UTF_8).strip());
    }
  }

  Condition condition() {
    return condition;
  }

  boolean isSound() {
    return condition == Condition.SOUND;
  }

  /** The disk as this process reaches it. */
  Path path() {
    return Path.of("/proc/" + holder.pid() + "/root" + mountPoint);
  }

  /** What to put before a command, so that it finds the disk at its mount point. */
  List<Object> prefix() {
    return List.of("nsenter", "-t", holder.pid(), "-U", "-m", "--preserve-credentials");
  }

  void fill() throws Exception {
    // Shrinking the disk first leaves little to write.
    long used = path().toFile().getTotalSpace() - path().toFile().getFreeSpace();
    run("mount", "-n", "-o", "remount,size=" + (used + (1 << 20)), "disk", mountPoint);
    condition = Condition.FULL;
    topUp();
  }

  /** Takes the room that a save which was under way has freed. */
  void topUp() {
    if (condition == Condition.FULL) {
      try (OutputStream out =
          Files.newOutputStream(
              path().resolve("filler"), StandardOpenOption.CREATE, StandardOpenOption.APPEND)) {
        while (true) {
          out.write(new byte[4096]);
        }
      } catch (IOException full) {
        // That is the aim.
      }
    }
  }

  /** Linux refuses to remount a disk with open files, so those that are open stay writable. */
  void makeReadOnly() throws Exception {
    run("mount", "-n", "--bind", "-o", "ro", mountPoint, mountPoint);
    condition = Condition.READ_ONLY;
  }

  void repair() throws Exception {
    if (condition == Condition.FULL) {
      run("mount", "-n", "-o", "remount,size=" + SIZE, "disk", mountPoint);
      Files.delete(path().resolve("filler"));
    } else {
      run("umount", "-n", "--lazy", mountPoint);
    }
    condition = Condition.SOUND;
  }

  /** Does something to a disk that no server is using, and leaves it in the condition it had. */
  void whileSound(Installation.Check action) throws Exception {
    Condition before = condition;
    if (before != Condition.SOUND) {
      repair();
    }
    action.run();
    if (before == Condition.FULL) {
      fill();
    } else if (before == Condition.READ_ONLY) {
      makeReadOnly();
    }
  }

  private void run(Object... command) throws Exception {
    Program.run(
        mountPoint.getParent(), Stream.concat(prefix().stream(), Stream.of(command)).toArray());
  }

  @Override
  public void close() {
    holder.destroyForcibly().onExit().join();
  }
}
