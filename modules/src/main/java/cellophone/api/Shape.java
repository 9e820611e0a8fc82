package cellophone.api;

import java.util.List;
import java.util.Locale;

/**
 * The kind and the size of a port's frames. Make one with the factory method for its kind.
 *
 * @param width the cells in a row, or the number of values, partials, note events or samples
 * @param height the rows in a plane, or the audio channels; otherwise 1
 * @param depth the planes of a grid; otherwise 1
 * @param states the number of states of a grid; otherwise 0
 * @param bits the bits in a grid's cell: 1, 8 or 16; otherwise 0
 * @param names the names of the values, for {@code from: module.name}, or the speakers that the
 *     channels of a surround file are meant for, such as {@code FL}; may be empty
 */
public record Shape<F extends Frame>(
    Class<F> kind,
    int width,
    int height,
    int depth,
    int states,
    int bits,
    List<String> names,
    Hints hints) {

  private static final int NOTE_EVENTS = 128;

  /** A grid with the fewest bits a cell that hold its states. */
  public static Shape<Grid> grid(int width, int height, int depth, int states) {
    int bits = states <= 2 ? 1 : states <= 256 ? 8 : 16;
    return new Shape<>(
        Grid.class, width, height, depth, states, bits, List.of(), Hints.plain(states));
  }

  public static Shape<Values> values(int size) {
    return flat(Values.class, size, 1, List.of());
  }

  public static Shape<Values> values(List<String> names) {
    return flat(Values.class, names.size(), 1, List.copyOf(names));
  }

  public static Shape<Partials> partials(int size) {
    return flat(Partials.class, size, 1, List.of());
  }

  public static Shape<Notes> notes() {
    return flat(Notes.class, NOTE_EVENTS, 1, List.of());
  }

  public static Shape<Audio> audio(int channels, int blockSize) {
    return flat(Audio.class, blockSize, channels, List.of());
  }

  /**
   * Audio whose channels are meant for those speakers. The names are dropped unless there is one
   * for each channel, so a module that keeps its input's channels apart can always pass on the
   * input's {@link #names}.
   */
  public static Shape<Audio> audio(int channels, int blockSize, List<String> speakers) {
    return flat(
        Audio.class,
        blockSize,
        channels,
        speakers.size() == channels ? List.copyOf(speakers) : List.of());
  }

  private static <F extends Frame> Shape<F> flat(
      Class<F> kind, int width, int height, List<String> names) {
    return new Shape<>(kind, width, height, 1, 0, 0, names, Hints.plain(width));
  }

  /** The same shape, cast to its kind. */
  public <G extends Frame> Shape<G> as(Class<G> known) {
    if (known != kind) {
      throw new ClassCastException(kindName() + " is not " + kindName(known));
    }
    return new Shape<>(known, width, height, depth, states, bits, names, hints);
  }

  public Shape<F> withHints(Hints hints) {
    return new Shape<>(kind, width, height, depth, states, bits, names, hints);
  }

  /** The same grid with more bits a cell, for a kernel that needs them. */
  public Shape<F> withBits(int bits) {
    return new Shape<>(kind, width, height, depth, states, bits, names, hints);
  }

  /** The number of cells, values or partials. */
  public int size() {
    return width * height * depth;
  }

  /** A grid's height times its depth. */
  public int rows() {
    return height * depth;
  }

  /** The number of audio channels. */
  public int channels() {
    return height;
  }

  /** The kind as users read it: grid, values, partials, notes or audio. */
  public String kindName() {
    return kindName(kind);
  }

  public static String kindName(Class<? extends Frame> kind) {
    return kind.getSimpleName().toLowerCase(Locale.ROOT);
  }

  /** Roughly how many bytes of heap one frame takes. */
  public long bytes() {
    long rows = (long) height * depth;
    if (kind == Grid.class) {
      return rows * (bits == 1 ? (width + 63L) / 64 * 8 : (long) width * bits / 8);
    }
    int each =
        kind == Audio.class ? 4 : kind == Values.class ? 8 : kind == Partials.class ? 24 : 32;
    return rows * width * each;
  }

  /** Allocates a blank frame. */
  public F newFrame() {
    return kind.cast(allocate());
  }

  private Frame allocate() {
    if (kind == Grid.class) {
      return switch (bits) {
        case 1 -> new BitGrid(width, rows());
        case 8 -> new ByteGrid(width, rows());
        default -> new ShortGrid(width, rows());
      };
    } else if (kind == Values.class) {
      return new Values(width);
    } else if (kind == Partials.class) {
      return new Partials(width);
    }
    return kind == Notes.class ? new Notes(width) : new Audio(height, width);
  }
}
