package cellophone.patch;

import static java.util.Objects.requireNonNullElse;

import cellophone.api.Names;
import cellophone.api.Type;
import cellophone.api.Types;
import cellophone.api.Unit;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * One of the patch's {@code controls}: a fader or button of a foreign layout or a MIDI controller,
 * bound to a parameter or a message.
 *
 * @param osc the canonical address; empty for a MIDI controller
 * @param cc the controller number; -1 for an OSC address
 * @param channel the MIDI channel; 0 for any
 * @param range what 0..1 maps to; null for the parameter's own fader range
 */
public record ControlBinding(
    String osc,
    int argument,
    int cc,
    int channel,
    String device,
    @Nullable ParameterRef to,
    Follow.@Nullable Span range,
    @Nullable MessageSpec send) {
  static Optional<ControlBinding> read(
      Section keys, PortResolver resolver, ClusterSettings cluster) {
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
    ParameterRef to =
        keys.named(
            "to",
            each -> ParameterRef.read(each, resolver),
            "The parameter that it moves, from 0..1.");
    MessageSpec send =
        keys.named(
            "send",
            each -> MessageReader.withoutFormulas(resolver).read(each, null),
            "The message that a press sends.");
    Type<Follow.Span> span =
        Follow.Span.type(
            to != null && to.parameter() instanceof Parameter.Numeric numeric
                ? numeric
                : Parameter.Numeric.any(Unit.NONE));
    String help = "What 0..1 becomes. By default, the parameter's own fader.";
    Follow.Span range = null;
    if (to == null && keys.fields().get("to") != null) {
      // Its unit is that of the parameter, which is unknown.
      keys.raw("range", span.schema(), help);
    } else {
      range = keys.optional("range", span, help);
    }
    keys.requireOneOf("osc", "cc");
    keys.requireOneOf("to", "send");
    if (!cluster.includesLocalMachine(keys) || (to == null && send == null)) {
      return Optional.empty();
    }
    return Optional.of(
        new ControlBinding(
            osc == null ? "" : Names.canonical(osc),
            argument,
            requireNonNullElse(cc, -1),
            channel,
            device,
            to,
            range,
            send));
  }
}
