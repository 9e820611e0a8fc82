package cellophone.web;

import static java.util.stream.Collectors.groupingBy;

import cellophone.api.Names;
import cellophone.api.NumberType;
import cellophone.api.Range;
import cellophone.api.Shape;
import cellophone.colour.Palette;
import cellophone.control.AddressSpace;
import cellophone.control.Controller;
import cellophone.control.Widget;
import cellophone.patch.FormulaModule;
import cellophone.patch.ModulePlan;
import cellophone.patch.ModuleReference;
import cellophone.patch.Parameter;
import cellophone.patch.ParameterPath;
import cellophone.patch.Patch;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/** The JSON from which the page lays out a patch. {@code model.js} has its types. */
final class PageModel {
  private PageModel() {}

  static Map<String, Object> of(Controller controller) {
    AddressSpace addresses = controller.addresses();
    Patch patch = addresses.patch();
    Map<String, List<AddressSpace.StreamAddress>> streams =
        addresses.streams().stream().collect(groupingBy(stream -> owner(stream, patch)));
    return Map.of(
        "title",
        patch.title(),
        "rate",
        patch.audio().rate(),
        "usesTempo",
        patch.usesTempo(),
        "palette",
        IntStream.range(0, 256).mapToObj(level -> Palette.HEAT.colour(level, 256)).toList(),
        "modules",
        patch.modules().values().stream()
            .map(module -> module(module, patch, streams.getOrDefault(module.key(), List.of())))
            .toList());
  }

  /** The module that shows a stream. What a group gives is shown by the group too. */
  private static String owner(AddressSpace.StreamAddress stream, Patch patch) {
    String path = Names.canonical(stream.base()).substring(1);
    return patch.composition().groups().containsKey(path) && patch.modules().containsKey(path)
        ? path
        : stream.source().module();
  }

  /** The last part of the name that the module shares with its copies; empty if it is no copy. */
  private static String copyOf(ModulePlan module, Patch patch) {
    String shared = patch.composition().shared(module.spelledPath().address());
    String name = shared.substring(shared.lastIndexOf('/') + 1);
    return ("/" + module.name()).endsWith("/" + name) ? "" : name;
  }

  private static Map<String, Object> module(
      ModulePlan module, Patch patch, List<AddressSpace.StreamAddress> streams) {
    return Map.of(
        "name",
        module.name(),
        "copyOf",
        copyOf(module, patch),
        "type",
        module.type().name(),
        "help",
        module.type().help(),
        "sources",
        module.inputs().stream()
            .flatMap(input -> input.sources().stream())
            .map(each -> patch.module(each.module()).name())
            .distinct()
            .toList(),
        "follows",
        patch.followedBy(module).map(ModulePlan::name).distinct().toList(),
        "streams",
        streams.stream().map(PageModel::stream).toList(),
        "controls",
        module.parameters().stream().map(parameter -> control(module, parameter)).toList());
  }

  private static Map<String, Object> stream(AddressSpace.StreamAddress stream) {
    Shape<?> shape = stream.shape();
    return Map.of(
        "address",
        stream.address(),
        "base",
        stream.base(),
        "port",
        stream.source().port(),
        "kind",
        shape.kindName(),
        "width",
        shape.width(),
        "height",
        shape.height(),
        "depth",
        shape.depth(),
        "states",
        shape.states(),
        "names",
        shape.names(),
        "usable",
        List.of(shape.hints().firstBin(), shape.hints().lastBin()));
  }

  private static Map<String, Object> control(ModulePlan module, Parameter parameter) {
    ParameterPath path = parameter.path();
    Map<String, Object> control =
        new LinkedHashMap<>(
            Map.of(
                "address",
                module.spelledPath().resolve(path).address(),
                "innerModule",
                path.module().toString(),
                "name",
                path.name(),
                "help",
                parameter.help(),
                "widget",
                FormulaModule.holdsFormulas(parameter)
                    ? "formula"
                    : Names.canonical(Widget.of(parameter).name()),
                "follows",
                module.isFollowing(parameter.name()),
                "isShape",
                parameter instanceof Parameter.Settable settable && settable.isShape()));
    module.followedText(parameter.name()).ifPresent(text -> control.put("from", text));
    if (parameter instanceof Parameter.Settable settable) {
      control.put("options", settable.type().options());
      if (settable.type().schema().get("examples") instanceof List<?> words) {
        control.put("examples", words);
      }
      if (settable.type() instanceof NumberType number) {
        Range range = number.range();
        control.put(
            "fader",
            Map.of(
                "low",
                range.low(),
                "high",
                range.high(),
                "curve",
                Names.canonical(range.curve().name()),
                "whole",
                range.whole(),
                "unit",
                number.unit().symbol()));
      }
    } else if (parameter instanceof Parameter.Action action) {
      control.put("usage", ModuleReference.usage(action));
    }
    return control;
  }
}
