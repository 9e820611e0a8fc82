package cellophone.store;

import cellophone.patch.FileDigest;
import cellophone.patch.Patch;
import cellophone.recordings.Recording;
import cellophone.recordings.RecordingSet;
import cellophone.support.Json;
import java.io.IOException;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.WeakHashMap;

/**
 * A journal does not hold the files that its patches name, only their digests. This class adds
 * those to a patch's line when it is written, and checks them when it is replayed.
 */
final class JournalFiles {
  private static final String KEY = "files";

  /** Covers any table or pattern. Longer sound files would hold up the journal. */
  private static final int DIGESTED_BYTES = 64 << 20;

  /**
   * What the key of a file in a folder starts with, and how much of it is digested. There may be a
   * thousand.
   */
  private static final String LISTED = "* ";

  private static final int LISTED_BYTES = 256 << 10;

  private final Map<FileDigest, Long> digests = new HashMap<>();

  /** In a replay, each file's time of modification when the journal first named it. */
  private final Map<String, Long> firstModified = new HashMap<>();

  /** Of the recordings in folders, which a patch has no digests of. */
  private final Map<Recording, FileDigest> listed = new WeakHashMap<>();

  /** Returns the line with the digests of the patch's files; any other line as it is. */
  Map<String, Object> addTo(Map<String, Object> line, Patch patch) {
    Map<String, FileDigest> files = line.containsKey("patch") ? filesOf(patch) : Map.of();
    if (files.isEmpty()) {
      return line;
    }
    Map<String, Object> entries = new TreeMap<>();
    files.forEach((key, file) -> entries.put(key, List.of(digest(file), file.modified())));
    Map<String, Object> longer = new TreeMap<>(line);
    longer.put(KEY, entries);
    return longer;
  }

  /** Throws if a file of the patch, which was read from that line, is not what the run played. */
  void verify(Json.Value line, Patch patch) throws IOException {
    Map<String, FileDigest> files = filesOf(patch);
    for (String key : line.has(KEY) ? line.get(KEY).plainFields().keySet() : Set.<String>of()) {
      if (key.startsWith(LISTED) && !files.containsKey(key)) {
        throw new IOException(
            key.substring(LISTED.length()) + " has gone or changed since the run played it");
      }
    }
    for (Map.Entry<String, FileDigest> each : files.entrySet()) {
      if (line.has(KEY) && line.get(KEY).has(each.getKey())) {
        Json.Value entry = line.get(KEY).get(each.getKey());
        long modified = entry.get(1).integer();
        if (entry.get(0).integer() != digest(each.getValue())) {
          throw new IOException(each.getValue().file() + " has changed since the run played it");
        } else if (firstModified.computeIfAbsent(each.getKey(), key -> modified) != modified) {
          throw new IOException(each.getValue().file() + " was saved again during the run");
        }
      }
    }
  }

  /** Keyed by module, position and file name, since the piece's folder may have moved. */
  private Map<String, FileDigest> filesOf(Patch patch) {
    Map<String, FileDigest> files = new TreeMap<>();
    patch
        .modules()
        .forEach(
            (name, module) -> {
              for (int i = 0; i < module.files().size(); i++) {
                FileDigest file = module.files().get(i);
                files.put(name + " " + i + " " + file.file().getFileName(), file);
              }
            });
    patch
        .recordings()
        .flatMap(each -> each.members().stream())
        .filter(RecordingSet.Member::listed)
        .forEach(
            file ->
                files.put(
                    LISTED + file.name(),
                    listed.computeIfAbsent(file.recording(), same -> digestListed(file.path()))));
    return files;
  }

  /** Its time is left out, since a folder's file may be touched without being played anew. */
  private static FileDigest digestListed(Path file) {
    return new FileDigest(file, digestOrZero(file, LISTED_BYTES), 0);
  }

  private long digest(FileDigest file) {
    return file.modified() == 0
        ? file.digest()
        : digests.computeIfAbsent(file, same -> digestOrZero(file.file(), DIGESTED_BYTES));
  }

  private static long digestOrZero(Path file, int bytes) {
    try {
      return FileDigest.digest(file, bytes);
    } catch (IOException vanished) {
      // No file has this digest, so a replay is refused.
      return 0;
    }
  }
}
