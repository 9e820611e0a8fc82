package cellophone.store;

import cellophone.api.Place;
import cellophone.api.TextFiles;
import cellophone.engine.Snapshot;
import cellophone.engine.SnapshotParts;
import cellophone.state.SavedState;
import cellophone.support.OutputFiles;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.util.Comparator;
import java.util.List;
import java.util.SortedMap;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Copies of the states that a piece was resumed from while modules were left out. Later states lack
 * those modules, and the heap may have no room for them, so they wait on the disk. Thread-safe.
 */
final class KeptStates {
  private static final Logger LOG = LoggerFactory.getLogger(KeptStates.class);

  private final Path series;

  /** The state file that must be copied before a save replaces it. */
  private @Nullable Path uncopied;

  KeptStates(Path folder) {
    series = folder.resolve("state.kept");
  }

  synchronized void keep(Path resumed) {
    uncopied = resumed;
  }

  /** Adds the wanted parts that the map lacks, each from the newest state that has it. */
  synchronized void addTo(SortedMap<String, ByteBuffer> parts, Predicate<String> wanted, long now) {
    try {
      for (Path file : Stream.concat(Stream.ofNullable(uncopied), copies().stream()).toList()) {
        Snapshot older =
            SavedState.read(file, Place.MESSAGE, wanted.and(part -> !parts.containsKey(part)))
                .snapshot();
        if (older.time() <= now) {
          parts.putAll(SnapshotParts.paused(older));
        }
      }
    } catch (IOException e) {
      LOG.warn(
          "modules that were left out may start afresh, since {} cannot be read: {}",
          series,
          TextFiles.reason(e));
    }
  }

  private List<Path> copies() throws IOException {
    return NumberedFiles.list(series).stream().sorted(Comparator.reverseOrder()).toList();
  }

  /** If this throws, the state must not be replaced. */
  synchronized void beforeSave() throws IOException {
    if (uncopied != null && Files.exists(uncopied)) {
      Path partial = Path.of(series + ".new");
      try {
        Files.copy(uncopied, partial, StandardCopyOption.REPLACE_EXISTING);
        try (FileChannel copy = FileChannel.open(partial, StandardOpenOption.WRITE)) {
          copy.force(true);
        }
      } catch (IOException e) {
        throw OutputFiles.failure(partial, e);
      }
      OutputFiles.move(partial, NumberedFiles.next(series));
    }
    uncopied = null;
  }

  /** Called once a state that lacks no module has been saved. */
  synchronized void clear() throws IOException {
    uncopied = null;
    for (Path file : copies()) {
      Files.delete(file);
    }
  }
}
