package cellophone.cli;

import cellophone.api.BadValue;
import cellophone.api.Literal;
import cellophone.api.NumberType;
import cellophone.api.Place;
import cellophone.api.Range;
import cellophone.api.Types;
import cellophone.api.Unit;
import cellophone.formats.LoadedFile;
import cellophone.patch.AudioSettings;
import cellophone.patch.BadPatch;
import cellophone.stream.Pcm;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;

/** Reads the values of flags as a patch's are read, with the same units and messages. */
final class Flags {
  private static final NumberType DURATION = new NumberType(Range.linear(0, 1e9), Unit.SECONDS);

  /** The longest show that is listed or gone through: about ten years. */
  static final int MAX_DAYS = 3660;

  private Flags() {}

  static <T> T read(String flag, String value, Types.Reading<T> reading) throws BadPatch {
    try {
      return reading.read(new Literal.Text(value, Place.of(flag, Path.of(""))));
    } catch (BadValue e) {
      throw mistake(flag, e.why());
    }
  }

  static BadPatch mistake(String flag, String why) {
    return new BadPatch(Place.of(flag, Path.of("")), why);
  }

  static double seconds(String flag, String value) throws BadPatch {
    return read(flag, value, DURATION::read);
  }

  static long duration(String value, AudioSettings audio) throws BadPatch {
    return duration("--duration", value, audio);
  }

  static long duration(String flag, String value, AudioSettings audio) throws BadPatch {
    long samples = audio.samples(seconds(flag, value));
    if (samples == 0) {
      throw mistake(flag, "that is less than one sample");
    }
    return samples;
  }

  static int threads(@Nullable String value, int fallback) throws BadPatch {
    return value == null
        ? Math.max(1, fallback)
        : read("--threads", value, Types.whole(1, 256)::read);
  }

  static Pcm bits(String value) throws BadPatch {
    return switch (value) {
      case "16" -> Pcm.INT_16;
      case "24" -> Pcm.INT_24;
      case "32" -> Pcm.FLOAT_32;
      default -> throw mistake("--bits", "expected 16, 24 or 32, but found '" + value + "'");
    };
  }

  /** Refuses a file whose name promises another format than it would get. */
  static void ending(String flag, @Nullable Path file, String extension) throws BadPatch {
    if (file != null
        && (file.getFileName() == null || !LoadedFile.extension(file).equals(extension))) {
      throw mistake(flag + " " + file, "the file must end in ." + extension);
    }
  }
}
