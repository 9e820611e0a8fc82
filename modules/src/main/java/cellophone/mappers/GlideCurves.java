package cellophone.mappers;

import cellophone.api.BadValue;
import cellophone.api.Literal;
import cellophone.api.NumberType;
import cellophone.api.Range;
import cellophone.api.Type;
import cellophone.api.Types;
import cellophone.api.Unit;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/**
 * The {@code glide} parameter: breakpoint curves of cents over seconds, either one for all partials
 * or one for each.
 */
final class GlideCurves {
  static final GlideCurves NONE = new GlideCurves(List.of(), false);

  private static final Type<List<double[]>> LINE =
      Types.list(Types.numbers(Range.ANY, Unit.NONE, 2, 2), 0, Integer.MAX_VALUE);
  private static final NumberType SECONDS = new NumberType(Range.linear(0, 1e7), Unit.SECONDS);
  private static final NumberType CENTS = new NumberType(Range.linear(-12_000, 12_000), Unit.CENTS);

  static final Type<GlideCurves> TYPE =
      Types.of(
          "[[seconds, cents], ...], or one such list a partial",
          Map.of("type", "array"),
          GlideCurves::read,
          GlideCurves::write);

  private final List<List<double[]>> lines;
  private final boolean shared;
  private final double end;

  private GlideCurves(List<List<double[]>> lines, boolean shared) {
    this.lines = lines;
    this.shared = shared;
    end = lines.stream().flatMap(List::stream).mapToDouble(point -> point[0]).max().orElse(0);
  }

  private static GlideCurves read(Literal literal) throws BadValue {
    boolean perPartial =
        literal.items().stream()
            .flatMap(item -> item.items().stream())
            .anyMatch(Literal.Items.class::isInstance);
    List<List<double[]>> lines = new ArrayList<>();
    for (Literal line : perPartial ? literal.items() : List.of(literal)) {
      lines.add(readLine(line));
    }
    return new GlideCurves(lines, !perPartial);
  }

  /** An OSC message cannot nest lists, so a flat list of numbers is read as pairs too. */
  private static List<double[]> readLine(Literal line) throws BadValue {
    List<Literal> numbers = new ArrayList<>();
    for (Literal item : line.items()) {
      if (item instanceof Literal.Items pair && pair.values().size() != 2) {
        throw new BadValue("expected a point as [seconds, cents]", item);
      }
      numbers.addAll(item.items());
    }
    if (numbers.size() % 2 != 0) {
      throw BadValue.expected("points as [[seconds, cents], ...]", line);
    }
    List<double[]> points = new ArrayList<>();
    for (int i = 0; i < numbers.size(); i += 2) {
      double[] point = {SECONDS.read(numbers.get(i)), CENTS.read(numbers.get(i + 1))};
      if (i > 0 && point[0] < points.get(points.size() - 1)[0]) {
        throw new BadValue("the times of a glide must not go back", numbers.get(i));
      }
      points.add(point);
    }
    return points;
  }

  private Object write() {
    return shared ? LINE.write(lines.get(0)) : lines.stream().map(LINE::write).toList();
  }

  /** The time of the last breakpoint, in seconds. */
  double end() {
    return end;
  }

  boolean isEmpty() {
    return equals(NONE);
  }

  double cents(int partial, double seconds) {
    int index = shared ? 0 : partial;
    if (index >= lines.size() || lines.get(index).isEmpty()) {
      return 0;
    }
    List<double[]> points = lines.get(index);
    double[] before = points.get(0);
    for (int i = 1; i < points.size() && seconds > before[0]; i++) {
      double[] after = points.get(i);
      if (seconds < after[0]) {
        return before[1] + (after[1] - before[1]) * (seconds - before[0]) / (after[0] - before[0]);
      }
      before = after;
    }
    return before[1];
  }
}
