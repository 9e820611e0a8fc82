package cellophone.trials.mishaps;

import static org.assertj.core.api.Assertions.assertThat;

import cellophone.testing.Vectors;
import com.fasterxml.jackson.databind.JsonNode;
import java.io.DataInputStream;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;

/** Remembers the journals and states on one disk that must never be destroyed, under any name. */
final class Archive {
  private static final int SAMPLED_BYTES = 4096;

  /** The start of a file, known by its length and both its ends. A journal may grow beyond it. */
  private record Content(String firstName, long length, int digest) {
    static Content of(Path file) throws IOException {
      long length = Files.size(file);
      return new Content(file.getFileName().toString(), length, Archive.digest(file, length));
    }

    boolean isIn(List<Path> files) throws IOException {
      for (Path file : files) {
        if (Files.size(file) >= length && Archive.digest(file, length) == digest) {
          return true;
        }
      }
      return false;
    }
  }

  private final Path disk;
  private final List<Content> journals = new ArrayList<>();
  private final List<Content> damaged = new ArrayList<>();

  /** The state that the machine had before it last joined a cluster, or null. */
  private Content replaced;

  Archive(Path disk) {
    this.disk = disk;
  }

  private static int digest(Path file, long length) throws IOException {
    byte[] head = new byte[(int) Math.min(length, SAMPLED_BYTES)];
    byte[] tail = new byte[head.length];
    try (RandomAccessFile in = new RandomAccessFile(file.toFile(), "r")) {
      in.readFully(head);
      in.seek(length - tail.length);
      in.readFully(tail);
    }
    return 31 * Arrays.hashCode(head) + Arrays.hashCode(tail);
  }

  Path state() {
    return disk.resolve("state/state");
  }

  /** A kill between the two renames of a save leaves only the previous state. */
  Path newestState() {
    return Files.exists(state()) ? state() : previous();
  }

  private Path previous() {
    return disk.resolve("state/state.previous");
  }

  Path journal() {
    return disk.resolve("journal");
  }

  private static List<Path> list(Path folder, String prefix) throws IOException {
    try (Stream<Path> files = Files.list(folder)) {
      return files.filter(each -> each.getFileName().toString().startsWith(prefix)).toList();
    }
  }

  /** Cuts the newest state short, as a power cut can on a cheap card. */
  void damageState() throws IOException {
    if (Files.exists(state()) && Files.exists(previous())) {
      byte[] bytes = Files.readAllBytes(state());
      Files.write(state(), Arrays.copyOf(bytes, bytes.length - 9));
      damaged.add(Content.of(state()));
    }
  }

  void expectStateReplaced() throws IOException {
    replaced = Content.of(newestState());
  }

  void forgetReplaced() {
    replaced = null;
  }

  void removeStates() throws IOException {
    for (Path file : list(disk.resolve("state"), "")) {
      Files.delete(file);
    }
    damaged.clear();
    replaced = null;
  }

  void removeJournal() throws IOException {
    Files.delete(journal());
    List<Path> rest = list(disk, "journal");
    for (Content each : List.copyOf(journals)) {
      if (each.firstName.equals("journal") && !each.isIn(rest)) {
        journals.remove(each);
      }
    }
  }

  /** Removes the journals that begin with a large state, which would fill the disk. */
  void removeLargeJournals() throws IOException {
    for (Path file : list(disk, "journal")) {
      if (Files.size(file) > 1 << 20) {
        Files.delete(file);
      }
    }
    journals.removeIf(each -> each.length > 1 << 20);
  }

  /**
   * @param learn whether to add what the journals hold now. A full disk may leave half a line,
   *     which the server takes back.
   */
  void check(boolean learn) throws IOException {
    List<Path> files = list(disk, "journal");
    for (Content journal : journals) {
      assertThat(journal.isIn(files)).as("%s is kept", journal).isTrue();
    }
    List<Path> states = list(disk.resolve("state"), "state");
    for (Content state : Stream.concat(damaged.stream(), Stream.ofNullable(replaced)).toList()) {
      assertThat(state.isIn(states)).as("%s is kept among %s", state, states).isTrue();
    }
    if (learn) {
      List<Content> now = new ArrayList<>();
      for (Path file : files) {
        now.add(Content.of(file));
      }
      journals.clear();
      journals.addAll(now);
    }
  }

  /** The mark in each scene of the newest state, read without the server's code. */
  Map<String, Integer> scenes() throws IOException {
    try (DataInputStream in = new DataInputStream(Files.newInputStream(newestState()))) {
      in.skipNBytes("cellophone-state".length() + Integer.BYTES);
      Map<String, Integer> marks = new TreeMap<>();
      for (JsonNode scene :
          Vectors.JSON.readTree(in.readNBytes(in.readInt())).at("/scenes/stored")) {
        marks.put(
            scene.get("name").asText(),
            MarkedPiece.mark(scene.get("values").path("/live/phase").asDouble()));
      }
      return marks;
    }
  }
}
