package cellophone.patch;

import static java.util.Objects.requireNonNullElse;

import cellophone.api.NumberType;
import cellophone.api.Range;
import cellophone.api.Unit;
import java.util.Optional;
import java.util.Set;

/**
 * One of the patch's {@code when} rules. It fires once a value has stayed between two bounds for a
 * time.
 *
 * @param index which of the source's values
 * @param seconds how long the condition must hold
 */
public record WhenRule(
    PortRef source, int index, double above, double below, double seconds, MessageSpec message) {
  public boolean holds(double value) {
    return value > above && value < below;
  }

  static Optional<WhenRule> read(Section keys, PortResolver resolver, Set<String> scenes) {
    NumberType number = new NumberType(Range.ANY, Unit.NONE);
    PortResolver.ValueRef value =
        keys.named("from", resolver::value, "The value to watch: a module, or module.value.");
    keys.requireOneOf("from");
    Double above = keys.optional("above", number, "The value is more than this.");
    Double below = keys.optional("below", number, "The value is less than this.");
    if (above != null && below != null && above >= below) {
      keys.refuse("below", "no value is both above and below these; write two rules");
    } else if (above == null && below == null) {
      keys.requireOneOf("above", "below");
    }
    double seconds = keys.get("for", MessageSpec.TIME, 0.0, "How long that must have been so.");
    MessageSpec message = MessageSpec.readSceneOrSend(keys, resolver, scenes);
    return value == null || message == null
        ? Optional.empty()
        : Optional.of(
            new WhenRule(
                value.source(),
                value.index(),
                requireNonNullElse(above, Double.NEGATIVE_INFINITY),
                requireNonNullElse(below, Double.POSITIVE_INFINITY),
                seconds,
                message));
  }
}
