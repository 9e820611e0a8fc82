package cellophone.synths;

import cellophone.recordings.Excerpt;
import cellophone.recordings.Recording;
import cellophone.recordings.RecordingSet;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Which recording each note of a {@code sampler} plays, and which notes it chokes. */
final class KeyMap {
  /** What the patch says of the keys. */
  record Layout(int first, int layers, boolean transposes, Choke choke) {}

  private static final int KEYS = 128;

  /**
   * Seconds of a long file that are in memory when its note comes. The rest is fetched while those
   * play.
   */
  static final double CUE_SECONDS = 0.5;

  private final RecordingSet files;
  private final Layout layout;

  /** The number of different sounds, each of which may have several layers. */
  private final int sounds;

  /** By key: notes with the same number choke each other, unless it is negative. */
  private final int[] chokeGroups = new int[KEYS];

  /** The recordings that some key plays, and that are not kept whole. */
  private final List<Recording> cued;

  KeyMap(RecordingSet files, Layout layout) {
    this.files = files;
    this.layout = layout;
    sounds = (files.recordings().size() + layout.layers - 1) / layout.layers;
    Arrays.setAll(chokeGroups, this::findChokeGroup);
    cued =
        IntStream.range(0, KEYS * layout.layers)
            .mapToObj(i -> layer(i / layout.layers, i % layout.layers))
            .distinct()
            .filter(each -> !files.isWhole(each))
            .toList();
  }

  private int findChokeGroup(int key) {
    List<List<Integer>> groups = layout.choke.groups();
    return switch (layout.choke.scope()) {
      case OFF -> -1;
      case ON -> 0;
      case SAME -> identity(key);
      case GROUPS ->
          IntStream.range(0, groups.size())
              .filter(g -> groups.get(g).stream().anyMatch(each -> identity(each) == identity(key)))
              .findFirst()
              .orElse(-1);
    };
  }

  /** A number that is the same for keys that sound the same. */
  private int identity(int key) {
    return transposes() ? key : sound(key);
  }

  private int sound(int key) {
    return Math.floorMod(key - layout.first, sounds);
  }

  private Recording layer(int key, int layer) {
    return files
        .recordings()
        .get(Math.min(files.recordings().size() - 1, sound(key) * layout.layers + layer));
  }

  static int key(double pitch) {
    return (int) Math.max(0, Math.min(KEYS - 1, Math.round(pitch)));
  }

  Recording recording(int key, double velocity) {
    return layer(key, Math.min(layout.layers - 1, (int) (velocity * layout.layers / 128)));
  }

  /** Whether a key sets the pitch. If not, it only picks a file. */
  boolean transposes() {
    return layout.transposes;
  }

  int chokeGroup(int key) {
    return chokeGroups[key];
  }

  /** The sounds that no key is left for. */
  int unreachable() {
    return Math.max(0, sounds - KEYS);
  }

  List<Recording> cued() {
    return cued;
  }

  static long cueFrames(Recording recording) {
    return (long) (CUE_SECONDS * recording.rate());
  }

  /** All that must be in memory for notes that start so far into their files. */
  List<Excerpt> excerpts(double start, boolean reversed) {
    return Stream.concat(
            files.wholeFiles().stream(),
            cued.stream()
                .map(
                    each -> {
                      long from = Math.round(start * each.frames());
                      return new Excerpt(
                          each,
                          reversed ? each.frames() - from - cueFrames(each) : from,
                          cueFrames(each));
                    }))
        .toList();
  }
}
