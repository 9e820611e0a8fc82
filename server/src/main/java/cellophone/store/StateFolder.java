package cellophone.store;

import cellophone.api.Place;
import cellophone.api.TextFiles;
import cellophone.state.SavedState;
import cellophone.support.OutputFiles;
import java.io.Closeable;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.channels.OverlappingFileLockException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The folder of {@code --state}, which holds the newest state and the one before. A file lock keeps
 * a second server out.
 */
public final class StateFolder implements Closeable {
  private static final Logger LOG = LoggerFactory.getLogger(StateFolder.class);

  private final Path folder;
  private final Path newest;
  private final Path previous;
  private final FileChannel lock;

  public StateFolder(Path folder) throws IOException {
    this.folder = folder;
    newest = folder.resolve("state");
    previous = folder.resolve("state.previous");
    lock = OutputFiles.channel(folder.resolve("lock"));
    try {
      if (lock.tryLock() != null) {
        return;
      }
    } catch (OverlappingFileLockException lockedHere) {
      // This process holds the lock already.
    }
    lock.close();
    throw new IOException("another Cellophone is using the state in " + folder);
  }

  /**
   * Reads the newest intact state. A damaged one is set aside, so that it never displaces a good
   * one.
   */
  public Optional<SavedState> read(Place origin) {
    for (Path file : List.of(newest, previous)) {
      try {
        SavedState state = SavedState.read(Files.readAllBytes(file), origin);
        LOG.info("resuming from {}, saved at {}", file, state.at());
        return Optional.of(state);
      } catch (NoSuchFileException none) {
        // A first start; or a power cut between the two renames of a save.
      } catch (IOException e) {
        Path aside = file.resolveSibling(file.getFileName() + ".unusable");
        LOG.warn(
            "cannot resume from {}: {}; it is kept as {}",
            file,
            TextFiles.reason(e),
            aside.getFileName());
        setAside(file, aside);
      }
    }
    return Optional.empty();
  }

  private static void setAside(Path file, Path aside) {
    try {
      OutputFiles.move(file, aside);
    } catch (IOException e) {
      LOG.warn("{}", e.getMessage());
    }
  }

  /**
   * Saves a state and returns its size in bytes. An intact state is on the disk at every moment.
   */
  long write(SavedState state) throws IOException {
    Path next = folder.resolve("state.new");
    try (FileChannel file = OutputFiles.channel(next)) {
      try {
        state.write(file);
        file.force(true);
      } catch (IOException e) {
        Files.deleteIfExists(next);
        throw OutputFiles.failure(next, e);
      }
    }
    if (Files.exists(newest)) {
      OutputFiles.move(newest, previous);
    }
    OutputFiles.move(next, newest);
    try (FileChannel entries = FileChannel.open(folder)) {
      entries.force(true);
    } catch (IOException windows) {
      // Windows cannot open a folder, and keeps renames in order by itself.
    }
    return Files.size(newest);
  }

  @Override
  public void close() throws IOException {
    lock.close();
  }
}
