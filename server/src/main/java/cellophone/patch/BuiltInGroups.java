package cellophone.patch;

import cellophone.api.BadValue;
import cellophone.api.Grid;
import cellophone.api.Literal;
import cellophone.api.Place;
import java.nio.file.Path;
import java.util.List;

/** Describes the groups that need no {@code include}, as {@link Catalog} describes module types. */
final class BuiltInGroups {
  private BuiltInGroups() {}

  /** The plans of those whose names no plug-in has taken, each used with its defaults. */
  static List<ModulePlan> describe(Catalog catalog) {
    return GroupLibrary.builtIn(catalog).stream().map(group -> describe(group, catalog)).toList();
  }

  /** All of them take a grid, so any automaton will do as their source. */
  private static ModulePlan describe(GroupDefinition group, Catalog catalog) {
    try {
      Patch patch =
          new PatchReader(catalog)
              .read(
                  "modules: {cells: {type: hodgepodge}, use: {type: %s, in: cells}}"
                      .formatted(group.key()),
                  Place.of(group.key(), Path.of("")),
                  List.of());
      ModulePlan use = patch.module("use");
      ModulePlan.Input in =
          new ModulePlan.Input(
              "in", List.of(Grid.class), true, List.of(), null, List.of(), "The cells.");
      PortRef out = patch.resolver().port(new Literal.Text("use", Place.MESSAGE));
      return use.withPorts(
          List.of(in), List.of(patch.module(out.module()).output(out.port()).orElseThrow()));
    } catch (BadPatch | BadValue broken) {
      throw new IllegalStateException(broken);
    }
  }
}
