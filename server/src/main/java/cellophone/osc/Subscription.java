package cellophone.osc;

import cellophone.control.AddressForm;
import cellophone.control.AddressPattern;
import cellophone.control.AddressSpace;
import cellophone.control.BadMessage;
import cellophone.patch.StreamStyle;
import org.jspecify.annotations.Nullable;

/**
 * One pattern that a subscriber has asked for. It covers everything under what it matches.
 *
 * @param form plain, or the 0..1 form of parameters
 * @param style null if it is for parameters only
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
    // Meters cost the audio thread a little, so they must be asked for by name.
    return style != null
        && (!stream.isMeter() || key.endsWith("/meter"))
        && pattern.covers(AddressSpace.canonical(stream.address()));
  }

  boolean coversAny(AddressSpace addresses) {
    return addresses.parameters().stream().anyMatch(this::covers)
        || addresses.streams().stream().anyMatch(this::covers);
  }
}
