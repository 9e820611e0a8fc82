package cellophone.patch.saving;

import static java.util.Objects.requireNonNull;

import cellophone.api.BadValue;
import cellophone.api.Literal;
import cellophone.api.NumberType;
import cellophone.api.Place;
import cellophone.api.Range;
import cellophone.api.Unit;
import cellophone.api.internal.Formula;
import cellophone.api.internal.NoteNames;
import cellophone.patch.Literals;
import cellophone.patch.Parameter;
import cellophone.patch.PatchPrinter;
import cellophone.patch.WrittenValues;
import java.math.BigDecimal;
import java.math.MathContext;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Writes a value as a person would, and in the manner of the one that it replaces. */
final class ValueText {
  private static final Pattern NUMBER = Pattern.compile("[-+]?[\\d.]+( ?[\\p{L}%]*|/s)");

  private static final Pattern EXCEPTION =
      Pattern.compile("if\\(n == (\\d{1,4}), ([^,()]+), (.*)\\)");
  private static final List<String> NOTES =
      List.of("C", "C#", "D", "Eb", "E", "F", "F#", "G", "Ab", "A", "Bb", "B");

  /** The units that are written out where the patch gives no example. */
  private static final Set<Unit> USUAL = Set.of(Unit.SECONDS, Unit.HERTZ, Unit.DECIBELS);

  private static final int FLOAT_DIGITS = 9;

  private ValueText() {}

  /**
   * The value in {@link Literals} form.
   *
   * @param value as {@link WrittenValues} has it
   * @param old what the patch writes now, if anything
   */
  static Object of(Parameter.Settable parameter, Object value, @Nullable Literal old) {
    if (value instanceof Number number && parameter.type() instanceof NumberType type) {
      return number(type, number, old instanceof Literal.Text text ? text.value().strip() : "");
    } else if (value instanceof Boolean on && old instanceof Literal.Text text) {
      for (List<String> words : List.of(List.of("no", "yes"), List.of("false", "true"))) {
        if (words.stream().anyMatch(text.value()::equalsIgnoreCase)) {
          return words.get(on ? 1 : 0);
        }
      }
    } else if (value instanceof List<?> items
        && old instanceof Literal.Items written
        && parameter.writtenValue() instanceof List<?> before
        && before.size() == written.values().size()) {
      List<Object> all = new ArrayList<>();
      for (int i = 0; i < items.size(); i++) {
        boolean stays = i < before.size() && WrittenValues.same(before.get(i), items.get(i));
        all.add(stays ? Literals.toPlain(written.values().get(i)) : plain(items.get(i)));
      }
      return all;
    }
    return plain(value);
  }

  /** A scene's value. One that follows a module, or does not fit the parameter, stays as it is. */
  static Object inScene(WrittenValues.Entry entry, Literal value, @Nullable Literal old) {
    Parameter.Settable parameter = entry.parameter();
    try {
      Object written = requireNonNull(parameter.write(parameter.read(value)));
      return of(parameter, written, old != null ? old : entry.module().literal(parameter.path()));
    } catch (BadValue followsOrDoesNotFit) {
      return Literals.toPlain(value);
    }
  }

  private static Object plain(Object value) {
    if (value instanceof List<?> items) {
      return items.stream().map(ValueText::plain).toList();
    } else if (value instanceof Map) {
      return Literals.toPlain(Literals.fromPlain(value, Place.MESSAGE));
    }
    return value instanceof String ? value : PatchPrinter.flow(value);
  }

  private static String number(NumberType type, Number value, String old) {
    List<String> candidates = new ArrayList<>();
    Matcher note = NoteNames.NOTE.matcher(old);
    if (note.matches() || (old.isEmpty() && type.unit() == Unit.PITCH)) {
      if (note.matches() && note.group(3) == null) {
        candidates.addAll(NOTES);
      }
      IntStream.range(12, 128).forEach(key -> candidates.add(NOTES.get(key % 12) + (key / 12 - 1)));
    }
    Matcher number = NUMBER.matcher(old);
    if (number.matches()) {
      addDecimals(type, value, number.group(1), candidates);
    }
    addDecimals(type, value, USUAL.contains(type.unit()) ? type.unit().symbol() : "", candidates);
    return candidates.stream()
        .filter(text -> WrittenValues.same(read(type, text), value))
        .findFirst()
        .orElse(PatchPrinter.flow(value));
  }

  /** The value in that unit, with ever more digits. */
  private static void addDecimals(NumberType type, Number value, String unit, List<String> into) {
    double worth = read(new NumberType(Range.ANY, type.unit()), "1" + unit);
    for (int digits = 1; digits <= FLOAT_DIGITS && worth > 0; digits++) {
      BigDecimal rounded =
          BigDecimal.valueOf(value.doubleValue() / worth).round(new MathContext(digits));
      into.add(rounded.stripTrailingZeros().toPlainString() + unit);
    }
  }

  /** NaN if a patch could not say that. */
  private static double read(NumberType type, String text) {
    try {
      // The type itself would take any level below its range for silence.
      double value =
          new NumberType(Range.ANY, type.unit())
              .read(new Literal.Text(text, Place.of("", Path.of(""))));
      return type.range().clamp(value) == value ? value : Double.NaN;
    } catch (BadValue unfit) {
      return Double.NaN;
    }
  }

  /**
   * A formula that gives some copies a number of their own, and the others what they had. It adds
   * to an earlier one of its making.
   *
   * @param exceptions by the number of the copy
   */
  static String withExceptions(Literal.Text old, Map<Integer, String> exceptions) {
    String rest = Formula.isSetting(old) ? old.value().strip().substring(1).strip() : old.value();
    SortedMap<Integer, String> all = new TreeMap<>(exceptions);
    for (Matcher earlier = EXCEPTION.matcher(rest); earlier.matches(); earlier.reset(rest)) {
      if (!isBalanced(earlier.group(3))) {
        break;
      }
      all.putIfAbsent(Integer.valueOf(earlier.group(1)), earlier.group(2));
      rest = earlier.group(3);
    }
    StringBuilder formula = new StringBuilder("= ");
    all.forEach((n, value) -> formula.append("if(n == " + n + ", " + value + ", "));
    return formula + rest + ")".repeat(all.size());
  }

  private static boolean isBalanced(String formula) {
    int depth = 0;
    for (int i = 0; i < formula.length() && depth >= 0; i++) {
      depth += formula.charAt(i) == '(' ? 1 : formula.charAt(i) == ')' ? -1 : 0;
    }
    return depth == 0;
  }
}
