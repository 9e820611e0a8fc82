package cellophone.patch;

import cellophone.api.BadValue;
import cellophone.api.Literal;
import cellophone.api.Type;
import cellophone.api.Types;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/**
 * Values that are recalled together.
 *
 * @param values by canonical address; a mapping says what a number is to follow
 */
public record Scene(String name, Map<String, Literal> values) {
  public static final int MAX_SCENES = 256;

  static final Map<String, Object> SCHEMA =
      Map.of("type", "object", "additionalProperties", Map.of("type", "object"));

  /** Reads the {@code scenes} key. The result is by canonical name. */
  static Map<String, Scene> readAll(Section keys, Literal all, PortResolver resolver) {
    Map<String, Scene> scenes = new LinkedHashMap<>();
    keys.inner(all)
        .fields()
        .values()
        .forEach(
            (key, scene) -> {
              Map<String, Literal> values = new LinkedHashMap<>();
              for (Literal.Field field : keys.inner(scene.value()).fields().values().values()) {
                ParameterRef target =
                    keys.read(each -> ParameterRef.read(each, resolver), field.key());
                if (target != null) {
                  check(keys, target.parameter(), field.value(), resolver);
                  values.put(target.address(), field.value());
                }
              }
              scenes.put(key, new Scene(scene.key().value().strip(), values));
            });
    if (scenes.size() > MAX_SCENES) {
      keys.refuse("scenes", "there are more than the limit of 256 scenes");
    }
    return scenes;
  }

  private static void check(
      Section keys, Parameter parameter, Literal value, PortResolver resolver) {
    if (parameter instanceof Parameter.Numeric numeric && value instanceof Literal.Fields) {
      // Inside a voice, the source can be resolved only when the scene is applied to the patch.
      if (!parameter.isNested()) {
        Section follow = keys.inner(value);
        Optional<Follow> unused = Follow.read(follow, numeric.type(), resolver);
        follow.refuseUnknownKeys();
      }
    } else if (parameter instanceof Parameter.Action) {
      keys.refuse(
          new BadValue(
              "a scene holds values and triggers; use 'send' in a cue or a rule for this", value));
    } else {
      Type<?> type =
          parameter instanceof Parameter.Settable settable ? settable.type() : Types.SWITCH;
      Object unused = keys.read(type::read, value);
    }
  }

  /**
   * Applies the scene's shapes and follows to a copy of the patch, to find the mistakes they cause.
   */
  void checkAgainst(Patch patch) throws BadPatch {
    List<PatchSource.Edit> edits = new ArrayList<>();
    values.forEach(
        (address, value) -> {
          ParameterPath path = ParameterPath.ofAddress(address).orElseThrow();
          String module = path.module().first();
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
