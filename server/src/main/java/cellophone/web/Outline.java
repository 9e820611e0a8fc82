package cellophone.web;

import cellophone.api.Names;
import cellophone.api.NumberType;
import cellophone.api.Range;
import cellophone.api.Shape;
import cellophone.control.Desk;
import cellophone.control.Tree;
import cellophone.control.Widget;
import cellophone.patch.ModulePlan;
import cellophone.patch.Palette;
import cellophone.patch.Parameter;
import cellophone.patch.Patch;
import cellophone.patch.Reference;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/** All that the page needs to lay a patch out. */
final class Outline {
  private Outline() {}

  static Map<String, Object> of(Desk desk) {
    Tree tree = desk.tree();
    Patch patch = tree.patch();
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
        patch.modules().values().stream().map(module -> module(module, tree)).toList());
  }

  private static Map<String, Object> module(ModulePlan module, Tree tree) {
    Patch patch = tree.patch();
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
        module.follows().values().stream()
            .map(each -> patch.module(each.source().module()).name())
            .distinct()
            .toList(),
        "feeds",
        tree.feeds().stream()
            .filter(feed -> feed.source().module().equals(module.key()))
            .map(Outline::feed)
            .toList(),
        "controls",
        module.parameters().stream().map(parameter -> control(module, parameter)).toList());
  }

  private static Map<String, Object> feed(Tree.Feed feed) {
    Shape<?> shape = feed.shape();
    return Map.of(
        "address",
        feed.address(),
        "base",
        feed.base(),
        "port",
        feed.source().port(),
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
    Map<String, Object> control =
        new LinkedHashMap<>(
            Map.of(
                "name",
                parameter.name(),
                "help",
                parameter.help(),
                "widget",
                Names.canonical(Widget.of(parameter).name()),
                "follows",
                module.isFollowing(parameter.name()),
                "shapes",
                parameter instanceof Parameter.Valued valued && valued.shapes()));
    if (parameter instanceof Parameter.Valued valued) {
      control.put("options", valued.type().options());
      if (valued.type() instanceof NumberType number) {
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
      control.put("usage", Reference.usage(action));
    }
    return control;
  }
}
