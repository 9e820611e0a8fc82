package cellophone.osc;

import cellophone.control.AddressForm;
import cellophone.control.AddressPattern;
import cellophone.control.AddressSpace;
import cellophone.control.BadMessage;
import cellophone.patch.StreamStyle;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * One pattern that a subscriber has asked for. It covers every address at or under its matches.
 *
 * @param key the pattern in canonical form
 * @param form plain, or the 0..1 form of parameters
 * @param style null if it covers no streams
 */
record Subscription(
    String key, AddressPattern pattern, AddressForm form, @Nullable StreamStyle style) {
  static Subscription of(String address, @Nullable StreamStyle style) throws BadMessage {
    String key = AddressSpace.canonical(address);
    AddressForm form =
        AddressForm.of(key) == AddressForm.NORM ? AddressForm.NORM : AddressForm.PLAIN;
    return new Subscription(
        key,
        new AddressPattern(form.strip(key)),
        form,
        form == AddressForm.PLAIN && style != null && style.fps() > 0 ? style : null);
  }

  boolean covers(AddressSpace.ParameterAddress target) {
    return form.reports(target.parameter()) && pattern.covers(target.key());
  }

  boolean covers(AddressSpace.StreamAddress stream) {
    // A meter costs an FFT for each frame, so it must be asked for by name.
    return style != null
        && (!stream.isMeter() || key.endsWith("/meter"))
        && pattern.covers(AddressSpace.canonical(stream.address()));
  }

  /** Says why it covers nothing, if that is so. */
  Optional<String> mismatch(AddressSpace addresses) {
    return addresses.parameters().stream().anyMatch(this::covers)
            || addresses.streams().stream().anyMatch(this::covers)
        ? Optional.empty()
        : Optional.of(addresses.explainUnknown(form.strip(key)));
  }
}
