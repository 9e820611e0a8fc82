package cellophone.control;

import static java.util.Objects.requireNonNull;

import cellophone.api.BadValue;
import cellophone.api.Literal;
import cellophone.api.Place;
import cellophone.patch.Literals;
import cellophone.patch.Parameter;
import cellophone.patch.Patch;
import cellophone.patch.PatchSource;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Finds the edits of the patch that values take, so that it can be read once for all of them. */
final class ShapeEdits {
  private ShapeEdits() {}

  /** Those that a message to several copies takes. */
  static List<PatchSource.Edit> ofMessage(
      Patch patch, List<AddressSpace.ParameterAddress> copies, AddressForm form, Message message)
      throws BadMessage, BadValue {
    List<PatchSource.Edit> edits = new ArrayList<>();
    for (AddressSpace.ParameterAddress copy : copies) {
      if (copy.parameter() instanceof Parameter.Setting<?> setting && form.reports(setting)) {
        add(patch, copy, form.literal(setting, message), edits);
      }
    }
    return edits;
  }

  /** Those that a scene's values take, which are by canonical address. */
  static List<PatchSource.Edit> ofScene(AddressSpace addresses, Map<String, Literal> values)
      throws BadValue {
    List<PatchSource.Edit> edits = new ArrayList<>();
    for (Map.Entry<String, Literal> value : values.entrySet()) {
      AddressSpace.ParameterAddress target = addresses.parameter(value.getKey());
      if (target != null) {
        add(addresses.patch(), target, value.getValue(), edits);
      }
    }
    return edits;
  }

  private static void add(
      Patch patch,
      AddressSpace.ParameterAddress target,
      Literal value,
      List<PatchSource.Edit> edits)
      throws BadValue {
    boolean isNeeded =
        target.parameter() instanceof Parameter.Setting<?> setting
            ? reshapes(setting, setting.read(value))
            : value instanceof Literal.Fields && followsOther(patch, target, value);
    if (isNeeded) {
      edits.add(patch.editOf(target.module().key(), target.parameter().name(), value));
    }
  }

  static boolean reshapes(Parameter.Settable parameter, Object value) {
    return !Objects.equals(parameter.shaping(value), parameter.shaping(parameter.value()));
  }

  /** Whether the patch gives the number something else to follow. */
  static boolean followsOther(Patch patch, AddressSpace.ParameterAddress target, Literal follow) {
    Literal present = patch.literal(target.module().key(), target.parameter().name());
    return !Literals.toPlain(follow).equals(Literals.toPlain(present));
  }

  /** A live value of one setting as another's; null if that refuses it, or would take an edit. */
  static @Nullable Object convert(Object value, Parameter.Settable from, Parameter.Settable to) {
    try {
      Object converted =
          from.isAlike(to)
              ? value
              : requireNonNull(
                  to.type().read(Literals.fromPlain(from.write(value), Place.MESSAGE)));
      return reshapes(to, converted) ? null : converted;
    } catch (BadValue unfit) {
      return null;
    }
  }
}
