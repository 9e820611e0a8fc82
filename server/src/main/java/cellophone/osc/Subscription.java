package cellophone.osc;

import cellophone.control.AddressForm;
import cellophone.control.AddressSpace;
import cellophone.control.BadMessage;
import cellophone.control.PatchEditor;
import cellophone.control.SceneStore;
import cellophone.patch.AddressPattern;
import cellophone.patch.Parameter;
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
        AddressSpace.pattern(form.strip(key)),
        form,
        form == AddressForm.PLAIN && style != null && style.fps() > 0 ? style : null);
  }

  boolean covers(AddressSpace.ParameterAddress target) {
    return form.reports(target.parameter()) && covers(target.key(), target.sharedKey());
  }

  private boolean covers(String address, String inAllCopies) {
    return pattern.covers(address) || (!inAllCopies.equals(address) && pattern.covers(inAllCopies));
  }

  boolean covers(AddressSpace.StreamAddress stream) {
    // A meter costs an FFT for each frame, so it must be asked for by name. The beat takes at least
    // the master's name, since every piece has one and most clients do not expect it.
    return style != null
        && (!stream.isMeter() || key.endsWith("/meter"))
        && (!stream.isBeat() || key.startsWith(stream.base()))
        && covers(stream.key(), stream.sharedKey());
  }

  /**
   * Says why it names nothing, if that is so. An address that only takes messages, such as a
   * trigger's, is no mistake: a client's control subscribes to its address without knowing the
   * kind.
   */
  Optional<String> mismatch(AddressSpace addresses) {
    String address = AddressForm.of(key).strip(key);
    AddressSpace.ParameterAddress exact = addresses.parameter(address);
    if (exact != null
        && exact.parameter() instanceof Parameter.Settable
        && !form.reports(exact.parameter())) {
      return Optional.of("it has no 0..1 form");
    }
    boolean exists =
        addresses.parameters().stream().anyMatch(target -> covers(target.key(), target.sharedKey()))
            || addresses.streams().stream().anyMatch(this::covers)
            || exact != null
            || addresses.has(key)
            || SceneStore.isSceneAddress(key)
            || key.equals(PatchEditor.SAVE);
    return exists ? Optional.empty() : Optional.of(addresses.explainUnknown(form.strip(key)));
  }
}
