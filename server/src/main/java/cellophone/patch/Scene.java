package cellophone.patch;

import cellophone.api.Literal;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/**
 * Values that are recalled together.
 *
 * @param values by canonical address; a mapping says what a number is to follow
 */
public record Scene(String name, Map<String, Literal> values) {
  public static final int MAX_SCENES = 256;

  /**
   * Applies the scene's shapes and follows to a copy of the patch, to find the mistakes they cause.
   */
  void checkAgainst(Patch patch) throws BadPatch {
    List<PatchSource.Edit> edits = new ArrayList<>();
    values.forEach(
        (address, value) -> {
          ParameterPath path = ParameterPath.ofAddress(address).orElseThrow();
          String module = path.module().first();
          if (patch.omissions().has(module)) {
            return;
          }
          Parameter parameter =
              patch.module(module).parameter(path.rest().toString()).orElseThrow();
          if (parameter instanceof Parameter.Settable settable
              && (settable.isShape() || value instanceof Literal.Fields)
              && !module.equals(Catalog.MASTER)) {
            edits.add(new PatchSource.Edit(module, parameter.name(), value, ""));
          }
        });
    Patch unused = patch.edit(edits);
  }
}
