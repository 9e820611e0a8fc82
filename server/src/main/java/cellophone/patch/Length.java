package cellophone.patch;

import cellophone.api.BadValue;
import cellophone.api.Beats;
import cellophone.api.Literal;
import cellophone.api.NumberType;
import cellophone.api.Range;
import cellophone.api.Tempo;
import cellophone.api.Type;
import cellophone.api.Types;
import cellophone.api.Unit;
import cellophone.api.internal.BeatsReader;
import org.jspecify.annotations.Nullable;

/**
 * How long something takes: in seconds, or in beats or bars, which follow the tempo.
 *
 * @param beats null if it is in seconds
 */
public record Length(double fixedSeconds, @Nullable Beats beats) {
  public static final Length ZERO = ofSeconds(0);

  /** Any length that a patch or a message may give. */
  public static final Type<Length> TYPE = upTo(MessageSpec.TIME.range().max());

  /** A length of at most so many seconds. One in beats is measured against that at 120 bpm. */
  public static Type<Length> upTo(double seconds) {
    NumberType type = new NumberType(Range.linear(0, seconds), Unit.SECONDS);
    return Types.of(type.expects(), type.schema(), literal -> read(type, literal), Length::written);
  }

  public static Length ofSeconds(double seconds) {
    return new Length(seconds, null);
  }

  private static Length read(NumberType type, Literal literal) throws BadValue {
    Beats beats = BeatsReader.read(type, literal, Tempo.DEFAULT).orElse(null);
    if (beats == null) {
      return ofSeconds(type.read(literal));
    }
    // Only a message gets here with a length out of range, and has it clamped.
    double seconds = beats.in(Unit.SECONDS, Tempo.DEFAULT);
    return seconds > 0 && seconds <= type.range().max()
        ? new Length(0, beats)
        : ofSeconds(type.range().clamp(seconds));
  }

  public boolean isZero() {
    return beats == null && fixedSeconds == 0;
  }

  public boolean isInBars() {
    return beats != null && beats.inBars();
  }

  /** In seconds, if that tempo holds. */
  public double seconds(Tempo tempo) {
    return beats == null ? fixedSeconds : beats.in(Unit.SECONDS, tempo);
  }

  /** In samples, if that tempo holds. */
  public long samples(Tempo tempo) {
    return Math.round(seconds(tempo) * tempo.sampleRate());
  }

  /** In beats, if that tempo holds. */
  public double beats(Tempo tempo) {
    return beats == null ? fixedSeconds * tempo.bpm() / 60 : tempo.beatsIn(beats);
  }

  /** A Double, or else the text of the beats. */
  public Object written() {
    return beats == null ? (Object) fixedSeconds : beats.toString();
  }

  /** The form that {@link #TYPE} reads back. */
  @Override
  public String toString() {
    return beats == null ? NumberType.format(fixedSeconds) : beats.toString();
  }
}
