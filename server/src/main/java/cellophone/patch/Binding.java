package cellophone.patch;

import static java.util.Objects.requireNonNullElse;

import cellophone.api.Names;
import cellophone.api.NumberType;
import cellophone.api.Range;
import cellophone.api.Types;
import cellophone.api.Unit;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * One of the patch's {@code controls}: someone else's fader or button, tied to ours.
 *
 * @param osc the canonical address; empty for a MIDI controller
 * @param cc -1 for an OSC address
 * @param channel 0 for any
 * @param range what 0..1 becomes; null for the parameter's own fader
 */
public record Binding(
    String osc,
    int argument,
    int cc,
    int channel,
    String device,
    @Nullable Target to,
    Follow.@Nullable Span range,
    @Nullable Errand send) {
  static Optional<Binding> read(Section keys, Outputs outputs, Machines machines) {
    String osc =
        keys.optional(
            "osc",
            Types.checked(
                Types.text("an address"), text -> text.startsWith("/"), "an address starts with /"),
            "The address that the control sends.");
    int argument =
        keys.get("arg", Types.whole(0, 255), 0, "Which of its arguments, counted from 0.");
    Integer cc = keys.optional("cc", Types.whole(0, 127), "The number of a MIDI controller.");
    int channel = keys.get("channel", Types.whole(0, 16), 0, "Its channel. 0 is any.");
    String device =
        keys.get("device", Types.text("part of a device's name"), "default", "Its MIDI device.");
    Target to =
        keys.named(
            "to", each -> Target.read(each, outputs), "The parameter that it moves, from 0..1.");
    Errand send =
        keys.named("send", each -> Errand.read(each, outputs), "The message that a press sends.");
    NumberType number =
        to != null && to.parameter() instanceof Parameter.Dial dial
            ? dial.type()
            : new NumberType(Range.ANY, Unit.NONE);
    double[] range =
        keys.optional(
            "range",
            Types.numbers(number.range(), number.unit(), 2, 2),
            "What 0..1 becomes. By default, the parameter's own fader.");
    keys.requireOneOf("osc", "cc");
    keys.requireOneOf("to", "send");
    if (!machines.isHere(keys)) {
      return Optional.empty();
    }
    return Optional.of(
        new Binding(
            osc == null ? "" : Names.canonical(osc),
            argument,
            requireNonNullElse(cc, -1),
            channel,
            device,
            to,
            range == null ? null : new Follow.Span(range[0], range[1]),
            send));
  }
}
