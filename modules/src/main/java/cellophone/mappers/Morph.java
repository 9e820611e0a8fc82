package cellophone.mappers;

import cellophone.api.BadValue;
import cellophone.api.In;
import cellophone.api.Literal;
import cellophone.api.ModuleType;
import cellophone.api.Names;
import cellophone.api.Out;
import cellophone.api.Partials;
import cellophone.api.Processor;
import cellophone.api.Range;
import cellophone.api.Setup;
import cellophone.api.Type;
import cellophone.api.Types;
import cellophone.api.Unit;
import cellophone.api.Values;
import cellophone.formats.LoadedFile;
import cellophone.formats.sound.SoundFile;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.stream.IntStream;

/** The waveform morph of Rizzuti's Timbralizer. */
public final class Morph implements ModuleType {
  /** The harmonic amplitudes of one timbre, and the value as the patch gives it. */
  @SuppressWarnings("ArrayRecordComponent") // never compared
  private record Corner(double[] amplitudes, Object written) {
    private static final Type<double[]> AMPLITUDES =
        Types.numbers(Range.linear(-1000, 1000), Unit.NONE, 1, 1024);
    private static final List<String> NAMES = List.of("saw", "square", "triangle", "pulse", "sine");
    static final Type<Corner> TYPE =
        Types.of(
            "a waveform's name, a list of amplitudes, or a sound file",
            Map.of("type", List.of("string", "array")),
            Corner::read,
            Corner::written);

    static Corner named(String name) {
      return new Corner(
          IntStream.rangeClosed(1, 1024)
              .mapToDouble(
                  k ->
                      switch (name) {
                        case "saw" -> (k % 2 == 1 ? 1.0 : -1.0) / k;
                        case "square" -> (double) (k % 2) / k;
                        case "triangle" -> (double) (k % 2) / k / k;
                        case "pulse" -> 1;
                        default -> k == 1 ? 1 : 0;
                      })
              .toArray(),
          name);
    }

    static Corner read(Literal literal) throws BadValue {
      if (literal instanceof Literal.Items) {
        double[] amplitudes = AMPLITUDES.read(literal);
        return new Corner(amplitudes, AMPLITUDES.write(amplitudes));
      }
      String word = Names.canonical(literal.text(TYPE.expects()));
      if (NAMES.contains(word)) {
        return named(word);
      } else if (!word.matches(".*\\.\\p{L}\\w*")) {
        throw new BadValue(
            BadValue.expected(TYPE.expects(), literal).why() + Names.suggest(word, NAMES), literal);
      }
      LoadedFile<double[]> file =
          LoadedFile.read(literal, path -> HarmonicAnalysis.amplitudes(SoundFile.read(path)));
      return new Corner(file.contents(), file.name());
    }
  }

  /** Made by the service loader. */
  public Morph() {}

  @Override
  public String name() {
    return "morph";
  }

  @Override
  public String help() {
    return "Up to three values move a timbre from a saw towards a square, a triangle and a pulse, or between corners of one's own.";
  }

  @Override
  public Processor declare(Setup setup) {
    In<Values> in = setup.input("in", Values.class, "From 0 to 1 each.");
    Optional<List<Corner>> givenCorners =
        setup.fixed(
            "corners",
            Types.list(Corner.TYPE, 2, 8),
            "The origin and then one for each value; or all 4 of a square, or 8 of a cube. A recording should be one held note.");
    Out<Partials> out = HarmonicsProcessor.declareHarmonics(setup, 1, 10);
    Supplier<Boolean> normalize =
        setup.live("normalize", Types.SWITCH, true, "Keeps the power the same everywhere.");
    int count = givenCorners.map(List::size).orElse(1 + Math.min(3, in.shape().size()));
    boolean multilinear = count == 8 || (count == 4 && in.shape().size() == 2);
    int dimensions = multilinear ? Integer.numberOfTrailingZeros(count) : count - 1;
    if (dimensions > Math.min(3, in.shape().size())) {
      setup.refuse(
          "corners",
          "%d values take at most %d corners, or all %d of their square or cube"
              .formatted(
                  Math.min(3, in.shape().size()),
                  1 + Math.min(3, in.shape().size()),
                  1 << Math.min(3, in.shape().size())));
    }
    double[][] corners =
        givenCorners
            .orElseGet(() -> Corner.NAMES.subList(0, count).stream().map(Corner::named).toList())
            .stream()
            .map(corner -> Arrays.copyOf(corner.amplitudes, out.shape().size()))
            .toArray(double[][]::new);
    return new HarmonicsProcessor(setup, in, out, dimensions) {
      @Override
      void writeAmplitudes(double[] point, Partials frame) {
        double[] amplitudes = frame.amplitudes();
        Arrays.fill(amplitudes, 0);
        for (int c = 0; c < corners.length; c++) {
          double weight = weight(c, point, multilinear);
          for (int k = 0; k < amplitudes.length; k++) {
            amplitudes[k] += weight * corners[c][k];
          }
        }
        double power = 0;
        for (double amplitude : amplitudes) {
          power += amplitude * amplitude;
        }
        for (int k = 0; normalize.get() && power > 0 && k < amplitudes.length; k++) {
          amplitudes[k] /= Math.sqrt(power);
        }
        // The triangle's harmonics are cosines.
        Arrays.fill(
            frame.phases(),
            givenCorners.isEmpty() && point.length > 1 ? point[1] * Math.PI / 2 : 0);
      }
    };
  }

  private static double weight(int corner, double[] point, boolean multilinear) {
    if (!multilinear && corner > 0) {
      return point[corner - 1];
    }
    double weight = 1;
    for (int i = 0; i < point.length; i++) {
      weight =
          !multilinear
              ? weight - point[i]
              : weight * ((corner >> i & 1) == 1 ? point[i] : 1 - point[i]);
    }
    return weight;
  }
}
