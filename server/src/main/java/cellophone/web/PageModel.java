package cellophone.web;

import cellophone.api.Names;
import cellophone.api.NumberType;
import cellophone.api.Range;
import cellophone.api.Shape;
import cellophone.control.AddressSpace;
import cellophone.control.Controller;
import cellophone.control.Widget;
import cellophone.patch.FormulaModule;
import cellophone.patch.ModulePlan;
import cellophone.patch.ModuleReference;
import cellophone.patch.Palette;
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
    Map<String, Object> palettes = new LinkedHashMap<>();
    for (Palette palette : Palette.values()) {
      palettes.put(
          Names.canonical(palette.name()),
          IntStream.range(0, 256).mapToObj(level -> palette.colour(level, 256)).toList());
    }
    return Map.of(
        "title",
        patch.title(),
        "rate",
        patch.audio().rate(),
        "palettes",
        palettes,
        "modules",
        patch.modules().values().stream().map(module -> module(module, addresses)).toList());
  }

  private static Map<String, Object> module(ModulePlan module, AddressSpace addresses) {
    Patch patch = addresses.patch();
    return Map.of(
        "name",
        module.name(),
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
        addresses.streams().stream()
            .filter(stream -> stream.source().module().equals(module.key()))
            .map(PageModel::stream)
            .toList(),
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
