package cellophone.patch;

import cellophone.api.Limits;
import cellophone.api.Literal;
import cellophone.api.NumberType;
import cellophone.api.Range;
import cellophone.api.Types;
import cellophone.api.Unit;
import java.util.ArrayList;
import java.util.List;

/**
 * How frames are sent to one receiver.
 *
 * @param size the longest side to which a grid is sampled down
 * @param delay in seconds
 * @param crop x, y, width and height; or empty
 */
public record StreamStyle(
    double fps, int size, double delay, Sync sync, Format format, List<Integer> crop) {
  /** How a frame is kept in step with the sound. */
  public enum Sync {
    HOLD,
    TIMETAG
  }

  /** How cells are packed. */
  public enum Format {
    INTS,
    BLOB
  }

  /** Whole frames, each held until so many seconds after it is heard. */
  public static StreamStyle held(double fps, double delay) {
    return new StreamStyle(fps, Integer.MAX_VALUE, delay, Sync.HOLD, Format.INTS, List.of());
  }

  /** Reads the options of a subscription. */
  public static StreamStyle of(Literal.Fields options) throws BadPatch {
    List<Mistake> mistakes = new ArrayList<>();
    Section keys = new Section(options, mistakes);
    StreamStyle style = read(keys);
    keys.refuseUnknownKeys();
    if (!mistakes.isEmpty()) {
      throw new BadPatch(mistakes);
    }
    return style;
  }

  static StreamStyle read(Section keys) {
    return new StreamStyle(
        keys.get(
            "fps",
            new NumberType(
                Range.log(0.1, Limits.FRAME_RATE).allowing(0, Limits.FRAME_RATE), Unit.PER_SECOND),
            30.0,
            "The most frames a second. Notes are all sent. At 0 there are no streams."),
        keys.get(
            "size",
            Types.whole(1, 2048),
            128,
            "A larger grid is sampled down to this longest side."),
        keys.get(
            "delay",
            new NumberType(Range.linear(-5, 5), Unit.SECONDS),
            0.0,
            "Sends later than the sound; or earlier, by up to the lookahead, for a slow projector."),
        keys.get(
            "sync",
            Types.choice(Sync.class),
            Sync.HOLD,
            "Sends a frame when it is heard, or early in a bundle tagged with that moment."),
        keys.get(
            "format",
            Types.choice(Format.class),
            Format.INTS,
            "Cells as ints, or as bytes in a blob."),
        keys.get(
            "crop",
            Types.checked(
                Types.list(Types.whole(0, Limits.CELLS), 0, 4),
                four -> four.size() % 4 == 0,
                "expected [x, y, width, height]"),
            List.of(),
            "Only this part of a grid: [x, y, width, height]."));
  }
}
