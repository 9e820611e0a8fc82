package cellophone.patch;

import static java.util.Objects.requireNonNullElse;

import cellophone.api.NumberType;
import cellophone.api.Range;
import cellophone.api.Tempo;
import cellophone.api.Types;
import cellophone.api.Unit;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * One of the patch's {@code when} rules. It fires once a value has stayed within a band for a time.
 *
 * @param values the one that it watches if any, and then those that its messages take as arguments
 * @param firing the band in which it fires
 * @param disarmed the band that the value must leave before the rule can fire again
 * @param hold how long the value must have been in the band
 * @param rest the least time between two firings
 * @param every set if it fires by the clock, for as long as the value is in the band
 * @param on the beat or bar that its messages wait for
 */
public record WhenRule(
    List<PortResolver.ValueRef> values,
    Band firing,
    Band disarmed,
    Length hold,
    Length rest,
    @Nullable Length every,
    GridTime.@Nullable Next on,
    List<MessageSpec> messages) {
  private static final Band EVERYTHING =
      new Band(Double.NEGATIVE_INFINITY, Double.POSITIVE_INFINITY);

  /** A shorter period would fill the queue of commands. */
  private static final double SHORTEST_PERIOD_SECONDS = 0.01;

  /** The values between two bounds, which do not belong to it. Either may be infinite. */
  public record Band(double above, double below) {
    public boolean has(double value) {
      return value > above && value < below;
    }
  }

  /** Whether it has a value to watch. */
  public boolean watches() {
    return !firing.equals(EVERYTHING);
  }

  boolean countsBeats() {
    return on != null
        || hold.beats() != null
        || rest.beats() != null
        || (every != null && every.beats() != null);
  }

  Stream<PortRef> sources() {
    return values.stream().map(PortResolver.ValueRef::source);
  }

  static Optional<WhenRule> read(Section keys, PortResolver resolver, Set<String> scenes) {
    NumberType number = new NumberType(Range.ANY, Unit.NONE);
    PortResolver.ValueRef value =
        keys.named(
            "from", resolver::value, "The value to watch: a module, module.value or a formula.");
    Length every =
        keys.optional(
            "every",
            Types.checked(
                Length.TYPE,
                each -> each.seconds(Tempo.DEFAULT) >= SHORTEST_PERIOD_SECONDS,
                "a rule can fire every 10ms at most"),
            "Fires at each multiple of this time, such as 8 bars. With 'from', only while that is so.");
    boolean watches = keys.fields().get("from") != null || keys.fields().get("every") == null;
    if (!watches) {
      Stream.of("above", "below", "for")
          .filter(key -> keys.fields().get(key) != null)
          .forEach(key -> keys.refuse(key, "'" + key + "' goes with 'from'"));
    } else if (keys.fields().get("from") == null && !keys.isMisspelt("from")) {
      keys.refuse("from", "expected 'from', 'every' or both");
    }
    if (keys.fields().get("every") != null && keys.fields().get("rearm") != null) {
      keys.refuse("rearm", "a rule with 'every' fires again by the clock, so it takes no 'rearm'");
    }
    Double above = keys.optional("above", number, "The value is more than this.");
    Double below = keys.optional("below", number, "The value is less than this.");
    if (above != null && below != null && above >= below) {
      keys.refuse("below", "no value is both above and below these; write two rules");
    } else if (above == null && below == null && watches) {
      keys.requireOneOf("above", "below");
    }
    Band firing =
        new Band(
            requireNonNullElse(above, Double.NEGATIVE_INFINITY),
            requireNonNullElse(below, Double.POSITIVE_INFINITY));
    String holdHelp = "How long that must have been so.";
    Length hold =
        watches
            ? keys.get("for", Length.TYPE, Length.ZERO, holdHelp)
            : keys.optional("for", Length.TYPE, holdHelp);
    Band disarmed = readRearm(keys, firing);
    Length rest = keys.optional("rest", Length.TYPE, "The least time between two firings.");
    GridTime.Next on = MessageReader.readOn(keys);
    MessageReader reader = MessageReader.withFormulas(resolver);
    List<MessageSpec> messages = reader.readAll(keys, scenes);
    return (watches ? value == null : every == null) || messages.isEmpty()
        ? Optional.empty()
        : Optional.of(
            new WhenRule(
                Stream.concat(Stream.ofNullable(value), reader.formulas().stream()).toList(),
                firing,
                disarmed,
                requireNonNullElse(hold, Length.ZERO),
                requireNonNullElse(rest, Length.ZERO),
                every,
                on,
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
