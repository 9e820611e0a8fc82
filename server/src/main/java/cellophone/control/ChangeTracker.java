package cellophone.control;

import cellophone.patch.Parameter;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Finds the parameters that have changed, by whatever cause, since the last poll. */
public final class ChangeTracker {
  private final Controller controller;
  private final Map<String, @Nullable Object> seen = new HashMap<>();

  public ChangeTracker(Controller controller) {
    this.controller = controller;
  }

  /** Returns the parameters that have changed; at the first call, all of them. */
  public List<AddressSpace.ParameterAddress> poll() {
    List<AddressSpace.ParameterAddress> changed = new ArrayList<>();
    AddressSpace addresses = controller.addresses();
    seen.keySet().removeIf(key -> addresses.parameter(key) == null);
    for (AddressSpace.ParameterAddress target : addresses.parameters()) {
      if (target.parameter() instanceof Parameter.Settable) {
        Object value = controller.values().get(target);
        boolean fresh = !seen.containsKey(target.key());
        Object before = seen.put(target.key(), value);
        if (fresh || !Objects.deepEquals(before, value)) {
          changed.add(target);
        }
      }
    }
    return changed;
  }
}
