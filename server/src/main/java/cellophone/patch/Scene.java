package cellophone.patch;

import cellophone.api.BadValue;
import cellophone.api.Literal;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/**
 * Values that are recalled together.
 *
 * @param values by canonical address or pattern; a mapping says what a number is to follow
 */
public record Scene(String name, Map<String, Literal> values) {
  public static final int MAX_SCENES = 256;

  /**
   * The same scene with an entry for each match of a pattern and each copy that an address names,
   * and that copy's n in its value.
   */
  public Scene expanded(Patch patch) {
    Map<String, Literal> each = new LinkedHashMap<>();
    values.forEach(
        (shared, value) -> {
          for (String address : patch.automation().sceneTable().addresses(shared)) {
            // The later entry comes later, so that it also wins over a group's parameter.
            each.remove(address);
            try {
              each.put(address, patch.composition().valueAt(address, value));
            } catch (BadValue refusedWhenItIsRead) {
              each.put(address, value);
            }
          }
        });
    return new Scene(name, each);
  }

  /** The scene's shapes and follows, which a recall makes by editing the patch. */
  List<PatchSource.Edit> edits(Patch patch) {
    List<PatchSource.Edit> edits = new ArrayList<>();
    for (Map.Entry<String, Literal> entry : expanded(patch).values.entrySet()) {
      String address = entry.getKey();
      ModulePlan module = patch.modules().get(patch.composition().moduleOf(address));
      if (module == null || module.key().equals(Catalog.MASTER)) {
        continue;
      }
      String name = ModulePath.ofAddress(address).after(module.path()).toString();
      if (module.parameter(name).orElse(null) instanceof Parameter.Settable settable
          && (settable.isShape() || entry.getValue() instanceof Literal.Fields)) {
        edits.add(new PatchSource.Edit(module.key(), name, entry.getValue(), ""));
      }
    }
    return edits;
  }
}
