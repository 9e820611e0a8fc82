package cellophone.api.internal;

import static java.util.Objects.requireNonNullElse;

import cellophone.api.Unit;
import java.util.OptionalDouble;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Reads names such as {@code a4} and {@code f#3}. */
public final class NoteNames {
  /** Its groups are the letter, the accidental and the octave, which may be left out. */
  public static final Pattern NOTE = Pattern.compile("(?i)([a-g])([#b♯♭]?)(-?\\d)?");

  private NoteNames() {}

  /**
   * The frequency of a lower-case name if the unit is hertz, and else its MIDI pitch. Only for a
   * pitch may the octave be left out, which gives the pitch class.
   */
  public static OptionalDouble read(String name, Unit unit) {
    Matcher note = NOTE.matcher(name);
    if (!note.matches() || (note.group(3) == null && unit != Unit.PITCH)) {
      return OptionalDouble.empty();
    }
    int accidental = note.group(2).isEmpty() ? 0 : "#♯".contains(note.group(2)) ? 1 : -1;
    int octave = Integer.parseInt(requireNonNullElse(note.group(3), "4"));
    int pitch = 12 * (octave + 1) + "c d ef g a b".indexOf(note.group(1)) + accidental;
    if (unit == Unit.HERTZ) {
      return OptionalDouble.of(440 * StrictMath.pow(2, (pitch - 69) / 12.0));
    }
    return OptionalDouble.of(note.group(3) == null ? Math.floorMod(pitch, 12) : pitch);
  }
}
