package cellophone.store;

import cellophone.patch.FileDigest;
import cellophone.patch.Patch;
import cellophone.support.Json;
import java.io.IOException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/**
 * A journal does not hold the files that its patches name, only their digests. This class adds
 * those to a patch's line when it is written, and checks them when it is replayed.
 */
final class JournalFiles {
  private static final String KEY = "files";

  /** Covers any table or pattern. Longer sound files would hold up the journal. */
  private static final int DIGESTED_BYTES = 64 << 20;

  private final Map<FileDigest, Long> digests = new HashMap<>();

  /** In a replay, each file's time of modification when the journal first named it. */
  private final Map<String, Long> firstModified = new HashMap<>();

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
    for (Map.Entry<String, FileDigest> each : filesOf(patch).entrySet()) {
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
  private static Map<String, FileDigest> filesOf(Patch patch) {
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
    return files;
  }

  private long digest(FileDigest file) {
    return file.modified() == 0
        ? file.digest()
        : digests.computeIfAbsent(file, JournalFiles::digestLongFile);
  }

  private static long digestLongFile(FileDigest file) {
    try {
      return FileDigest.digest(file.file(), DIGESTED_BYTES);
    } catch (IOException vanished) {
      // No file has this digest, so a replay is refused.
      return 0;
    }
  }
}
