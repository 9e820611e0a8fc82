package cellophone.trials.mishaps;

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
 * needs no root and ends with this process. Where the system forbids that, it is a plain folder.
 */
final class SmallDisk implements AutoCloseable {
  enum Condition {
    SOUND,
    FULL,
    READ_ONLY
  }

  private static final String SIZE = "512m";

  private final Path mountPoint;

  /** Holds the namespace until its input is closed. Null for a plain folder. */
  private final Process holder;

  private Condition condition = Condition.SOUND;

  SmallDisk(Path mountPoint) throws IOException {
    this.mountPoint = Files.createDirectories(mountPoint);
    holder = mount(mountPoint);
  }

  private static Process mount(Path at) {
    String script = "mount -t tmpfs -o size=" + SIZE + " disk \"$0\" && echo && exec cat";
    try {
      Process process =
          new ProcessBuilder("unshare", "-Urm", "sh", "-c", script, at.toString()).start();
      return process.getInputStream().read() < 0 ? null : process;
    } catch (IOException noUnshare) {
      return null;
    }
  }

  boolean canFail() {
    return holder != null;
  }

  Condition condition() {
    return condition;
  }

  boolean isSound() {
    return condition == Condition.SOUND;
  }

  /** The disk as this process reaches it. */
  Path path() {
    return holder == null ? mountPoint : Path.of("/proc/" + holder.pid() + "/root" + mountPoint);
  }

  /** What to put before a command, so that it finds the disk at its mount point. */
  List<Object> prefix() {
    return holder == null
        ? List.of()
        : List.of("nsenter", "-t", holder.pid(), "-U", "-m", "--preserve-credentials");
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

  private void run(Object... command) throws Exception {
    Program.run(
        mountPoint.getParent(), Stream.concat(prefix().stream(), Stream.of(command)).toArray());
  }

  @Override
  public void close() {
    if (holder != null) {
      holder.destroyForcibly().onExit().join();
    }
  }
}
