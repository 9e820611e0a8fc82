package cellophone.control;

import cellophone.api.BadValue;
import cellophone.api.Literal;
import cellophone.api.Types;
import cellophone.patch.AddressPattern;
import cellophone.patch.BadPatch;
import cellophone.patch.Length;
import cellophone.patch.Parameter;
import cellophone.patch.Scene;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** Adds a scene's values to a transaction, and knows which of them no longer fit the patch. */
final class SceneRecall {
  private static final int MAX_NAMED = 3;

  private final String name;
  private final List<String> skipped = new ArrayList<>();

  private SceneRecall(String name) {
    this.name = name;
  }

  /** Adds those of the scene's values that fit to the transaction. */
  static SceneRecall of(Scene scene, Length over, Transaction into) {
    SceneRecall recalled = new SceneRecall(scene.name());
    Map<String, Literal> values = scene.expanded(into.addresses().patch()).values();
    try {
      into.edit(ShapeEdits.ofScene(into.addresses(), values));
    } catch (BadValue | BadPatch triedOneByOneNext) {
      // That also finds which of them does not fit.
    }
    if (!into.addresses().patch().omissions().isEmpty()) {
      defer(scene, into);
    }
    values.forEach((address, value) -> recalled.add(address, value, over, into));
    return recalled;
  }

  /** What a pattern matches in a module that is left out is known only once that is back. */
  private static void defer(Scene scene, Transaction into) {
    AddressSpace addresses = into.addresses();
    for (Map.Entry<String, Literal> value : scene.values().entrySet()) {
      String key = value.getKey();
      for (String address :
          AddressPattern.isPattern(key)
              ? List.of(key)
              : addresses.patch().composition().expand(key)) {
        if (addresses.mayBeLeftOut(address)) {
          into.scenes.deferred.remove(address);
          into.scenes.deferred.put(address, value.getValue());
        }
      }
    }
  }

  private void add(String address, Literal value, Length over, Transaction into) {
    AddressSpace addresses = into.addresses();
    if (addresses.isLeftOut(address)) {
      return;
    }
    AddressSpace.ParameterAddress target = addresses.parameter(address);
    try {
      if (target == null) {
        skip(address, addresses.explainUnknown(address));
      } else {
        set(target, value, over, into);
      }
    } catch (BadValue e) {
      skip(address, e.why());
    } catch (BadPatch e) {
      skip(address, addresses.explainRefusedEdit(e));
    }
  }

  /** Numbers morph over that time, and all else changes at the start. */
  private static void set(
      AddressSpace.ParameterAddress target, Literal value, Length over, Transaction into)
      throws BadValue, BadPatch {
    Parameter parameter = target.parameter();
    if (parameter instanceof Parameter.Numeric && value instanceof Literal.Fields) {
      // A mapping says what the number is to follow.
      if (ShapeEdits.followsOther(into.addresses().patch(), target, value)) {
        into.edit(target, value);
      }
      into.list.resumeFollowing(target, over);
    } else if (parameter instanceof Parameter.Numeric numeric && into.list.samples(over) > 0) {
      into.list.move(target, numeric.read(value), over);
    } else if (parameter instanceof Parameter.Settable settable) {
      into.set(target, settable, AddressForm.PLAIN, value, null);
    } else if (!(parameter instanceof Parameter.Trigger)) {
      throw new BadValue("it takes a message, not a value", value);
    } else if (Types.SWITCH.read(value)) {
      into.fire(target);
    }
  }

  private void skip(String address, String why) {
    skipped.add(address + " (" + why + ")");
  }

  String name() {
    return name;
  }

  /** Each address, with the reason in brackets. */
  List<String> skipped() {
    return skipped;
  }

  /** Says what was left out; empty if the scene was recalled whole. */
  Optional<String> shortfall() {
    if (skipped.isEmpty()) {
      return Optional.empty();
    }
    int named = Math.min(MAX_NAMED, skipped.size());
    return Optional.of(
        "the scene '%s' was recalled without what no longer fits the patch: %s%s"
            .formatted(
                name,
                String.join(", ", skipped.subList(0, named)),
                skipped.size() > named ? ", and " + (skipped.size() - named) + " more" : ""));
  }
}
