package cellophone.mappers;

import cellophone.api.BadValue;
import cellophone.api.Limits;
import cellophone.api.Literal;
import cellophone.api.Names;
import cellophone.api.Range;
import cellophone.api.Type;
import cellophone.api.Types;
import cellophone.api.Unit;
import cellophone.api.internal.Formula;
import cellophone.dsp.ExactMath;
import cellophone.formats.LoadedFile;
import cellophone.formats.tuning.ScalaScale;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The ratio of each partial to the fundamental. */
final class Tuning {
  static final Tuning HARMONIC = new Tuning("harmonic", new double[0]);
  static final Tuning RANDOM = new Tuning("random", new double[0]);

  private static final List<String> NAMED = List.of("harmonic", "random");
  private static final String EXPECTS = "harmonic, random, a list of ratios, or a .scl file";
  private static final Type<double[]> RATIOS =
      Types.numbers(Range.log(1e-4, 1e5), Unit.NONE, 1, Limits.PARTIALS);

  static final Type<Tuning> TYPE =
      Types.of(
          EXPECTS,
          Map.of("anyOf", List.of(Map.of("type", "string"), RATIOS.schema()), "examples", NAMED),
          Tuning::read,
          tuning -> tuning.written);

  private final Object written;
  private final double[] ratios;
  private final @Nullable ScalaScale scale;

  private Tuning(Object written, double[] ratios) {
    this(written, ratios, null);
  }

  private Tuning(Object written, double[] ratios, @Nullable ScalaScale scale) {
    this.scale = scale;
    this.written = written;
    this.ratios = ratios;
  }

  private static Tuning read(Literal literal) throws BadValue {
    if (literal instanceof Literal.Text text
        && !Formula.isNumber(text)
        && !text.value().strip().matches("[-+.0-9/eE ]+")) {
      String word = Names.canonical(text.value());
      if (word.contains(".")) {
        LoadedFile<ScalaScale> file = LoadedFile.read(literal, ScalaScale::read);
        return new Tuning(file.name(), new double[0], file.contents());
      }
      return switch (word) {
        case "harmonic" -> HARMONIC;
        case "random" -> RANDOM;
        default ->
            throw new BadValue(
                BadValue.expected(EXPECTS, literal).why() + Names.suggest(word, NAMED), literal);
      };
    }
    double[] ratios = RATIOS.read(literal);
    return new Tuning(RATIOS.write(ratios), ratios);
  }

  boolean isRandom() {
    return written.equals("random");
  }

  /**
   * The ratio of a partial, counted from 0. Past the end of a list it is 0, and the partial is
   * silent.
   */
  double ratio(int partial) {
    if (scale != null) {
      return ExactMath.exp2(Math.min(32, scale.cents(partial) / 1200));
    } else if (ratios.length == 0) {
      return partial + 1;
    }
    return partial < ratios.length ? ratios[partial] : 0;
  }
}
