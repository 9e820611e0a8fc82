package cellophone.store;

import static java.util.Objects.requireNonNull;

import cellophone.api.Place;
import cellophone.api.TextFiles;
import cellophone.engine.Snapshot;
import cellophone.engine.SnapshotParts;
import cellophone.patch.Omissions;
import cellophone.patch.Patch;
import cellophone.state.SavedState;
import cellophone.support.OutputFiles;
import java.io.Closeable;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The folder of {@code --state}, which holds the newest state and the one before. A file lock keeps
 * a second server out.
 */
public final class StateFolder implements Closeable {
  private static final Logger LOG = LoggerFactory.getLogger(StateFolder.class);
  private static final int REPLACED_KEPT = 10;

  private final Path folder;
  private final Path newest;
  private final Path previous;
  private final KeptStates kept;

  /** Null while the lock's file cannot be made. */
  private volatile @Nullable FileChannel lock;

  // What `read` has found: the file, and the modules that have parts in it.
  private @Nullable Path resumed;
  private final Set<String> savedModules = new HashSet<>();

  /** A damaged state for which {@link #read} found no substitute. */
  private record Loss(Path keptAs, String why) {}

  private volatile @Nullable Loss loss;

  /** The damaged states that could not be set aside yet, and that a save would destroy. */
  private final Set<Path> damagedInPlace = ConcurrentHashMap.newKeySet();

  /** Whether the saved state has been replaced in memory, and has no copy yet. */
  private volatile boolean owesCopy;

  /** A folder that cannot be written can still be read; see {@link #lock}. */
  public StateFolder(Path folder) throws IOException {
    this.folder = folder;
    newest = folder.resolve("state");
    previous = folder.resolve("state.previous");
    kept = new KeptStates(folder);
    FileChannel file;
    try {
      file = openLock();
    } catch (IOException unwritable) {
      return;
    }
    take(file);
  }

  private FileChannel openLock() throws IOException {
    return OutputFiles.channel(folder.resolve("lock"));
  }

  /** Takes the lock if the folder could not be written so far, or throws with the reason. */
  public void lock() throws IOException {
    if (lock == null) {
      take(openLock());
    }
  }

  private void take(FileChannel file) throws IOException {
    if (!OutputFiles.tryLock(file)) {
      throw new IOException("another Cellophone is using the state in " + folder);
    }
    lock = file;
  }

  /**
   * Reads the newest intact state. A damaged one is set aside, so that it never displaces a good
   * one.
   *
   * @throws IOException if a later release wrote the state, which is then left as it is
   */
  public Optional<SavedState> read(Place origin) throws IOException {
    return read(origin, true);
  }

  /** The same with no part of its snapshot, which {@link #readFor} adds once the patch is known. */
  public Optional<SavedState> readHeader(Place origin) throws IOException {
    return read(origin, false);
  }

  /** Reads the newest intact state, and changes nothing, so a server may be using the folder. */
  public static SavedState peek(Path folder, Place origin) throws IOException {
    IOException first = null;
    for (String name : List.of("state", "state.previous")) {
      try {
        return SavedState.read(folder.resolve(name), origin, SnapshotParts::isValue);
      } catch (IOException e) {
        first = first == null || first instanceof NoSuchFileException ? e : first;
        if (e instanceof SavedState.NewerFormatException) {
          break;
        }
      }
    }
    throw new IOException(
        "cannot read the state in " + folder + ": " + TextFiles.reason(requireNonNull(first)),
        first);
  }

  private Optional<SavedState> read(Place origin, boolean withParts) throws IOException {
    Loss first = null;
    for (Path file : List.of(newest, previous)) {
      try {
        SavedState state =
            SavedState.read(
                file,
                origin,
                part -> {
                  savedModules.add(SnapshotParts.moduleOf(part));
                  return withParts;
                });
        resumed = file;
        LOG.info("resuming from {}, saved at {}", file, state.at());
        return Optional.of(state);
      } catch (NoSuchFileException none) {
        // A first start; or a power cut between the two renames of a save.
      } catch (SavedState.NewerFormatException e) {
        throw new IOException(
            "cannot resume from "
                + file
                + ": "
                + e.getMessage()
                + "; use that, or another --state folder",
            e);
      } catch (IOException e) {
        String why = "cannot resume from " + file + ": " + TextFiles.reason(e);
        Path keptAs = trySettingAside(file);
        LOG.warn("{}; it is kept as {}", why, keptAs.getFileName());
        first = first == null ? new Loss(keptAs, why) : first;
      }
    }
    loss = first;
    return Optional.empty();
  }

  /**
   * Copies the saved state to {@code state.replaced.1} before another machine's takes its place.
   * Earlier copies move up by one, and the oldest is dropped. If that fails, no state is saved
   * until it has succeeded.
   */
  public void keepReplaced() {
    owesCopy = true;
    try {
      copyReplaced();
    } catch (IOException e) {
      LOG.warn("{}", e.getMessage());
    }
  }

  /** The same for a thread that must not wait: the copy is made before the next save. */
  public void keepReplacedLater() {
    owesCopy = true;
  }

  private void copyReplaced() throws IOException {
    Path saved = Files.exists(newest) ? newest : previous;
    if (Files.exists(saved)) {
      try {
        Files.copy(saved, replaced(0), StandardCopyOption.REPLACE_EXISTING);
        OutputFiles.shiftVersions(this::replaced, REPLACED_KEPT);
        LOG.info("this machine's own state is kept as {}", replaced(1));
      } catch (IOException e) {
        throw new IOException("cannot keep a copy of " + saved + ": " + TextFiles.reason(e), e);
      }
    }
    owesCopy = false;
  }

  private Path replaced(int number) {
    return folder.resolve("state.replaced." + number);
  }

  /**
   * The state that {@link #readHeader} has found, with the parts that the patch can use. Those of
   * the modules that it leaves out are kept, and those that were kept earlier are added.
   */
  public SavedState readFor(Patch patch) throws IOException {
    Path file = requireNonNull(resumed);
    Predicate<String> usable = SnapshotParts.usableBy(patch);
    SavedState state = SavedState.read(file, patch.source().origin(), usable);
    kept.addTo(state.snapshot().parts(), usable, state.snapshot().time());
    if (savedModules.stream().anyMatch(patch.omissions()::has)) {
      kept.keep(file);
    }
    return state;
  }

  /**
   * The kept state of the modules that the running patch lacks, or plays without a source, and the
   * next one has.
   */
  public Snapshot keptFor(Patch running, Patch next, long now) {
    Omissions out = running.omissions();
    Snapshot snapshot = new Snapshot(now, new TreeMap<>());
    kept.addTo(
        snapshot.parts(),
        SnapshotParts.usableBy(next)
            .and(
                part ->
                    out.has(SnapshotParts.moduleOf(part))
                        || out.reduced().contains(SnapshotParts.moduleOf(part))),
        now);
    return snapshot;
  }

  /** Returns where the file is now. */
  private Path trySettingAside(Path file) {
    try {
      return setAside(file);
    } catch (IOException e) {
      LOG.warn("{}", e.getMessage());
      damagedInPlace.add(file);
      return file;
    }
  }

  private static Path setAside(Path file) throws IOException {
    Path unusable = Path.of(file + ".unusable");
    Path free = Files.exists(unusable) ? NumberedFiles.next(unusable) : unusable;
    OutputFiles.move(file, free);
    return free;
  }

  private void setDamagedAside() throws IOException {
    for (Path file : List.copyOf(damagedInPlace)) {
      Path keptAs = Files.exists(file) ? setAside(file) : null;
      Loss lost = loss;
      if (lost != null && lost.keptAs().equals(file)) {
        loss = keptAs == null ? null : new Loss(keptAs, lost.why());
      }
      damagedInPlace.remove(file);
    }
  }

  /** Says that the piece has lost its state, until somebody removes the damaged file; else null. */
  @Nullable String problem() {
    Loss lost = loss;
    return lost == null || !Files.exists(lost.keptAs())
        ? null
        : lost.why()
            + ", so the piece has started afresh; remove "
            + lost.keptAs()
            + " to clear this";
  }

  /**
   * Saves a state and returns its size in bytes. An intact state is on the disk at every moment.
   *
   * @param whole whether its patch leaves no module out
   */
  long write(SavedState state, boolean whole) throws IOException {
    lock();
    setDamagedAside();
    if (owesCopy) {
      copyReplaced();
    }
    if (!whole) {
      kept.beforeSave();
    }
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
    if (whole) {
      kept.clear();
    }
    return Files.size(newest);
  }

  @Override
  public void close() throws IOException {
    FileChannel held = lock;
    if (held != null) {
      held.close();
    }
  }
}
