package cellophone.mappers;

import static java.util.Objects.requireNonNull;

import cellophone.api.BadValue;
import cellophone.api.Literal;
import cellophone.api.Live;
import cellophone.api.Names;
import cellophone.api.Param;
import cellophone.api.Range;
import cellophone.api.Setup;
import cellophone.api.Type;
import cellophone.api.Types;
import cellophone.api.Unit;
import cellophone.api.internal.Formula;
import cellophone.formats.LoadedFile;
import cellophone.formats.tuning.ScalaScale;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * The parameters {@code scale}, {@code tonic}, {@code low} and {@code high}, and the pitches that
 * they allow.
 */
final class ScalePitches {
  private static final int MAX_PITCHES = 2048;

  /** A scale's degrees in semitones above the tonic, ascending and within one period. */
  @SuppressWarnings("ArrayRecordComponent") // never compared
  private record Degrees(double[] steps, double period, Object written) {}

  private static final Map<String, String> NAMED =
      new TreeMap<>(
          Map.of(
              "major",
              "0 2 4 5 7 9 11",
              "diatonic",
              "0 2 4 5 7 9 11",
              "minor",
              "0 2 3 5 7 8 10",
              "dorian",
              "0 2 3 5 7 9 10",
              "lydian",
              "0 2 4 6 7 9 11",
              "pentatonic",
              "0 2 4 7 9",
              "minor-pentatonic",
              "0 3 5 7 10",
              "whole-tone",
              "0 2 4 6 8 10",
              "octatonic",
              "0 2 3 5 6 8 9 11",
              "chromatic",
              "0 1 2 3 4 5 6 7 8 9 10 11"));

  private static final String EXPECTS =
      String.join(", ", NAMED.keySet()) + ", a list of semitones, or a .scl file";
  private static final Type<double[]> STEPS =
      Types.numbers(Range.linear(-127, 127), Unit.SEMITONES, 1, 1024);
  private static final Type<Degrees> TYPE =
      Types.of(
          EXPECTS,
          Map.of(
              "anyOf",
              List.of(Map.of("type", "string"), STEPS.schema()),
              "examples",
              List.copyOf(NAMED.keySet())),
          ScalePitches::read,
          Degrees::written);

  private final Live<Degrees> scale;
  private final Param tonic;
  private final Param low;
  private final Param high;
  private final double[] pitches = new double[MAX_PITCHES];
  private int count;

  ScalePitches(Setup setup) {
    scale = setup.live("scale", TYPE, named("pentatonic"), "The notes that it may play.");

    tonic =
        setup.number(
            "tonic",
            Range.linear(0, 11).allowing(0, 127),
            Unit.PITCH,
            0,
            "Where the scale starts: 0 or C, 2 or D.");
    low = setup.number("low", StepSequencer.PITCH, Unit.PITCH, 48, "The lowest note.");
    high = setup.number("high", StepSequencer.PITCH, Unit.PITCH, 84, "The highest.");
    list(scale.initial(), tonic.initial(), low.initial(), high.initial());
    if (count == 0) {
      setup.refuse("high", "no note of the scale lies from low to high");
    }
  }

  private static Degrees named(String name) {
    return reduced(
        12,
        Stream.of(requireNonNull(NAMED.get(name)).split(" ", -1)).mapToDouble(Double::parseDouble),
        name);
  }

  private static Degrees reduced(double period, DoubleStream steps, Object written) {
    return new Degrees(
        steps.map(step -> step - period * Math.floor(step / period)).distinct().sorted().toArray(),
        period,
        written);
  }

  private static Degrees read(Literal literal) throws BadValue {
    String word = literal instanceof Literal.Text text ? Names.canonical(text.value()) : "0";
    if (NAMED.containsKey(word)) {
      return named(word);
    } else if (word.matches("[-+.0-9/e]+") || Formula.isNumber(literal)) {
      double[] steps = STEPS.read(literal);
      return reduced(12, Arrays.stream(steps), STEPS.write(steps));
    } else if (!word.contains(".")) {
      throw new BadValue(
          "unknown scale " + literal.found() + Names.suggest(word, NAMED.keySet()), literal);
    }
    LoadedFile<ScalaScale> file = LoadedFile.read(literal, ScalaScale::read);
    ScalaScale scala = file.contents();
    if (scala.cents(scala.size()) < 1) {
      throw new BadValue(
          "cannot use "
              + file.name()
              + ": its last degree, where it repeats, is not above its first",
          literal);
    }
    return reduced(
        scala.cents(scala.size()) / 100,
        IntStream.range(0, scala.size()).mapToDouble(degree -> scala.cents(degree) / 100),
        file.name());
  }

  /** Recomputes the pitches from the current parameters, and returns their number. */
  int update() {
    list(scale.get(), tonic.value(), low.value(), high.value());
    return count;
  }

  private void list(Degrees degrees, double root, double from, double to) {
    count = 0;
    for (double periods = Math.floor((from - root) / degrees.period);
        root + periods * degrees.period <= to;
        periods++) {
      for (double step : degrees.steps) {
        double pitch = root + periods * degrees.period + step;
        if (pitch >= from - 1e-9 && pitch <= to + 1e-9 && count < MAX_PITCHES) {
          pitches[count++] = StepSequencer.PITCH.clamp(pitch);
        }
      }
    }
  }

  double pitch(int index) {
    return pitches[index];
  }
}
