package cellophone.patch;

import cellophone.api.ModuleType;
import cellophone.api.Processor;
import cellophone.api.Setup;
import cellophone.support.Json;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;

/**
 * Watches the value of one {@link WhenRule}, as a module of the control stage that has no address.
 * So the rule is exact to the sample, and its state is saved, compared and kept through a rebuild
 * as any module's is.
 */
record RuleModule(WhenRule rule, long shortestLead) implements ModuleType {
  /**
   * The plans that run those rules. A rule's key depends on nothing but the rule, so that it keeps
   * its state when others come and go.
   */
  static List<ModulePlan> plans(List<WhenRule> rules, long shortestLead, Catalog catalog) {
    Map<String, Integer> repeats = new HashMap<>();
    List<ModulePlan> plans = new ArrayList<>();
    for (WhenRule rule : rules) {
      String digest = digest(rule);
      // The name cannot collide, since a patch's module names contain no dot.
      String name = "when." + digest + "." + repeats.merge(digest, 1, Integer::sum);
      plans.add(
          catalog
              .implicitModule(name, new RuleModule(rule, shortestLead))
              .withInputsFrom(rule.sources().toList()));
    }
    return plans;
  }

  /** It is stored in snapshots, as a part of the key. */
  private static String digest(WhenRule rule) {
    List<Object> parts =
        new ArrayList<>(
            List.of(
                rule.values().stream()
                    .map(
                        each -> List.of(each.source().module(), each.source().port(), each.index()))
                    .toList(),
                DoubleStream.of(
                        rule.firing().above(),
                        rule.firing().below(),
                        rule.disarmed().above(),
                        rule.disarmed().below(),
                        rule.hold().fixedSeconds(),
                        rule.rest().fixedSeconds())
                    .mapToObj(Double::doubleToLongBits)
                    .toList(),
                rule.messages().stream().map(MessageSpec::toString).toList()));
    if (rule.countsBeats() || rule.every() != null) {
      parts.add(
          Stream.of(rule.hold(), rule.rest(), rule.every(), rule.on())
              .map(String::valueOf)
              .toList());
    }
    return Json.digest(parts);
  }

  @Override
  public String name() {
    return "when";
  }

  @Override
  public String help() {
    return "A rule of the patch.";
  }

  @Override
  public Processor declare(Setup setup) {
    return new RuleDetector(rule, shortestLead, setup);
  }
}
