package cellophone.patch;

import static java.util.Objects.requireNonNullElse;

import cellophone.api.NumberType;
import cellophone.api.Range;
import cellophone.api.Types;
import cellophone.api.Unit;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;

/**
 * One of the patch's {@code when} rules. It fires once a value has stayed within a band for a time.
 *
 * @param values the one that it watches, and then those that its messages take as arguments
 * @param firing the band in which it fires
 * @param disarmed the band that the value must leave before the rule can fire again
 * @param seconds how long the value must have been in the band
 * @param rest the least seconds between two firings
 */
public record WhenRule(
    List<PortResolver.ValueRef> values,
    Band firing,
    Band disarmed,
    double seconds,
    double rest,
    List<MessageSpec> messages) {

  /** The values between two bounds, which do not belong to it. Either may be infinite. */
  public record Band(double above, double below) {
    boolean has(double value) {
      return value > above && value < below;
    }
  }

  Stream<PortRef> sources() {
    return values.stream().map(PortResolver.ValueRef::source);
  }

  static Optional<WhenRule> read(Section keys, PortResolver resolver, Set<String> scenes) {
    NumberType number = new NumberType(Range.ANY, Unit.NONE);
    PortResolver.ValueRef value =
        keys.named(
            "from", resolver::value, "The value to watch: a module, module.value or a formula.");
    keys.requireOneOf("from");
    Double above = keys.optional("above", number, "The value is more than this.");
    Double below = keys.optional("below", number, "The value is less than this.");
    if (above != null && below != null && above >= below) {
      keys.refuse("below", "no value is both above and below these; write two rules");
    } else if (above == null && below == null) {
      keys.requireOneOf("above", "below");
    }
    Band firing =
        new Band(
            requireNonNullElse(above, Double.NEGATIVE_INFINITY),
            requireNonNullElse(below, Double.POSITIVE_INFINITY));
    double seconds = keys.get("for", MessageSpec.TIME, 0.0, "How long that must have been so.");
    Band disarmed = readRearm(keys, firing);
    Double rest = keys.optional("rest", MessageSpec.TIME, "The least time between two firings.");
    MessageReader reader = MessageReader.withFormulas(resolver);
    List<MessageSpec> messages = reader.readAll(keys, scenes);
    return value == null || messages.isEmpty()
        ? Optional.empty()
        : Optional.of(
            new WhenRule(
                Stream.concat(Stream.of(value), reader.formulas().stream()).toList(),
                firing,
                disarmed,
                seconds,
                requireNonNullElse(rest, 0.0),
                messages));
  }

  private static Band readRearm(Section keys, Band firing) {
    double[] levels =
        keys.optional(
            "rearm",
            Types.numbers(Range.ANY, Unit.NONE, 1, 2),
            "It fires again only after the value has been back here. Between two bounds, one for each.");
    if (levels == null || (Double.isInfinite(firing.above) && Double.isInfinite(firing.below))) {
      return firing;
    }
    double[] low = DoubleStream.of(levels).filter(level -> level <= firing.above).toArray();
    double[] high = DoubleStream.of(levels).filter(level -> level >= firing.below).toArray();
    if (low.length > 1 || high.length > 1 || low.length + high.length < levels.length) {
      List<String> sides = new ArrayList<>();
      if (Double.isFinite(firing.above)) {
        sides.add("one value of " + NumberType.format(firing.above) + " or less");
      }
      if (Double.isFinite(firing.below)) {
        sides.add("one value of " + NumberType.format(firing.below) + " or more");
      }
      keys.refuse(
          "rearm",
          "'rearm' must lie where the rule does not fire, so it takes "
              + String.join(", and ", sides));
      return firing;
    }
    return new Band(
        low.length == 0 ? Double.NEGATIVE_INFINITY : low[0],
        high.length == 0 ? Double.POSITIVE_INFINITY : high[0]);
  }
}
