package cellophone.patch;

import static java.util.stream.Collectors.joining;

import cellophone.api.ModuleType;
import cellophone.api.Shape;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;

/** The reference manual of the module types, generated from their declarations. */
public final class ModuleReference {
  /**
   * One port or parameter.
   *
   * @param role input, output, live, shape, trigger or action
   * @param fallback empty where it has none, or where it depends on the input
   */
  public record Entry(String name, String role, String takes, String fallback, String help) {}

  private static final String PREFACE =
      """
      # Modules

      `cellophone modules --markdown` writes this page from the modules' own declarations.

      A *live* parameter changes while the piece plays; a live number can also ramp, or follow
      another module. Changing a *shape* rebuilds the module. A *trigger* or an *action* is a
      [message](osc.md). Where no default is shown, it depends on the input or there is none. Ranges
      that depend on a size are those for the default size.
      """;

  private ModuleReference() {}

  public static List<Entry> entries(ModuleType type, Catalog catalog) {
    ModulePlan plan = catalog.describe(type);
    Set<String> derived = catalog.derivedDefaults(type);
    List<Entry> entries = new ArrayList<>();
    for (ModulePlan.Input input : plan.inputs()) {
      String kinds = input.kinds().stream().map(Shape::kindName).collect(joining(" or "));
      String takes = input.required() ? kinds : kinds + ", optional";
      entries.add(new Entry(input.name(), "input", takes, "", input.help()));
    }
    for (ModulePlan.Output output :
        plan.voicePlan() == null ? plan.outputs() : plan.outputs().subList(0, 1)) {
      entries.add(new Entry(output.name(), "output", output.shape().kindName(), "", output.help()));
    }
    if (plan.voicePlan() != null) {
      entries.add(
          new Entry("modules", "shape", "modules, by name", "", VoicePlanReader.MODULES_HELP));
      entries.add(new Entry("out", "shape", "one of them", "", VoicePlanReader.OUT_HELP));
    }
    plan.parameters().stream()
        .filter(each -> !each.isNested())
        .forEach(each -> entries.add(entry(each, derived.contains(each.name()))));
    return entries;
  }

  private static Entry entry(Parameter parameter, boolean derived) {
    if (parameter instanceof Parameter.Settable settable) {
      Object fallback = derived ? null : settable.write(settable.fallback());
      return new Entry(
          settable.name(),
          settable.isShape() ? "shape" : "live",
          settable.type().expects(),
          fallback == null ? "" : PatchPrinter.flow(fallback),
          settable.help());
    } else if (parameter instanceof Parameter.Action action) {
      return new Entry(action.name(), "action", usage(action), "", action.help());
    }
    return new Entry(parameter.name(), "trigger", "", "", parameter.help());
  }

  /** The text of {@code docs/modules.md}. */
  public static String markdown(Catalog catalog) {
    StringBuilder page = new StringBuilder(PREFACE);
    page.append(
        catalog.typesAndGroups().stream()
            .map(type -> "[" + type.name() + "](#" + type.name() + ")")
            .collect(joining(" · ", "\n", "\n")));
    for (ModuleType type : catalog.typesAndGroups()) {
      page.append("\n## %s\n\n%s\n\n".formatted(type.name(), type.help()));
      page.append("| Name | Is | Takes | Default | |\n|---|---|---|---|---|\n");
      for (Entry entry : entries(type, catalog)) {
        String fallback = entry.fallback.isEmpty() ? "" : "`" + entry.fallback + "`";
        page.append(
            Stream.of("`" + entry.name + "`", entry.role, entry.takes, fallback, entry.help)
                .map(cell -> cell.replace("|", "\\|"))
                .collect(joining(" | ", "| ", " |\n")));
      }
    }
    return page.toString();
  }

  /** An action's arguments, such as {@code x y [radius]}. */
  public static String usage(Parameter.Action action) {
    return action.arguments().stream()
        .map(
            each ->
                (each.fallback().isPresent() ? "[" + each.name() + "]" : each.name())
                    + (each.repeats() ? "..." : ""))
        .collect(joining(" "));
  }
}
