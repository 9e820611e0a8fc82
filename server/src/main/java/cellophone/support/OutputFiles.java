package cellophone.support;

import cellophone.api.TextFiles;
import java.awt.image.BufferedImage;
import java.io.BufferedOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.channels.OverlappingFileLockException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.util.function.IntFunction;
import javax.imageio.ImageIO;

/** Makes files, and the folders that they are in. A failure names the file and the reason. */
public final class OutputFiles {
  private OutputFiles() {}

  public static FileChannel channel(Path file) throws IOException {
    try {
      Path folder = file.getParent();
      if (folder != null && !Files.isDirectory(folder)) {
        Files.createDirectories(folder);
      }
      return FileChannel.open(
          file,
          StandardOpenOption.CREATE,
          StandardOpenOption.WRITE,
          StandardOpenOption.TRUNCATE_EXISTING);
    } catch (IOException e) {
      throw failure(file, e);
    }
  }

  /**
   * Whether a file that could not be written is worth another try: its folder can be written, and
   * has a megabyte free.
   */
  public static boolean hasRoomFor(Path file) {
    Path folder = file.toAbsolutePath().getParent();
    while (folder != null && !Files.exists(folder)) {
      folder = folder.getParent();
    }
    return folder != null
        && Files.isDirectory(folder)
        && Files.isWritable(folder)
        && (Files.isRegularFile(file) || !Files.exists(file))
        && folder.toFile().getUsableSpace() > 1 << 20;
  }

  public static OutputStream stream(Path file) throws IOException {
    return new BufferedOutputStream(Channels.newOutputStream(channel(file)), 1 << 16);
  }

  public static void png(BufferedImage image, Path file) throws IOException {
    ImageIO.setUseCache(false);
    try (OutputStream out = stream(file)) {
      ImageIO.write(image, "png", out);
    }
  }

  /** Renames atomically, replacing any file of the new name. */
  public static void move(Path from, Path to) throws IOException {
    try {
      Files.move(from, to, StandardCopyOption.ATOMIC_MOVE);
    } catch (IOException e) {
      throw failure(to, e);
    }
  }

  /** Moves each of the versions from 0 to {@code kept - 1} up by one, which drops the oldest. */
  public static void shiftVersions(IntFunction<Path> version, int kept) throws IOException {
    for (int n = kept - 1; n >= 0; n--) {
      if (Files.exists(version.apply(n))) {
        Files.move(version.apply(n), version.apply(n + 1), StandardCopyOption.ATOMIC_MOVE);
      }
    }
  }

  public static IOException failure(Path file, IOException cause) {
    return new IOException("cannot write " + file + ": " + TextFiles.reason(cause), cause);
  }

  public static void write(Path file, byte[] content) throws IOException {
    OutputStream out = stream(file);
    try (out) {
      out.write(content);
    } catch (IOException e) {
      throw failure(file, e);
    }
  }

  /** Locks the file until it is closed. If another has the lock, it closes it and returns false. */
  public static boolean tryLock(FileChannel file) throws IOException {
    boolean locked = false;
    try {
      locked = file.tryLock() != null;
    } catch (OverlappingFileLockException lockedHere) {
      // This process holds the lock already.
    } finally {
      if (!locked) {
        file.close();
      }
    }
    return locked;
  }
}
