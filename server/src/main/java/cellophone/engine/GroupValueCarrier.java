package cellophone.engine;

import static java.util.Objects.requireNonNull;

import cellophone.patch.GroupUse;
import cellophone.patch.ModulePath;
import cellophone.patch.ModulePlan;
import cellophone.patch.Parameter;
import cellophone.patch.Patch;
import java.util.HashSet;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Gives a group's live parameter to the settings that a rebuild has newly wired to it. A module
 * that is added to a playing group would otherwise start at the patch's value, apart from the
 * others.
 */
final class GroupValueCarrier {
  /** One end of a wire from a group's parameter to a setting inside it. */
  private record End(Node node, Parameter.Settable declared, @Nullable LiveParameter live) {}

  private final Graph old;
  private final Patch patch;
  private final Map<String, Node> nodes;
  private final SwapSteps steps;

  GroupValueCarrier(Graph old, Patch patch, Map<String, Node> nodes, SwapSteps steps) {
    this.old = old;
    this.patch = patch;
    this.nodes = nodes;
    this.steps = steps;
  }

  /** Adds the steps. They must come after those by which each module inherits its own values. */
  void inherit(long serial) {
    Set<String> rewired = new HashSet<>();
    for (Map.Entry<String, GroupUse> use : patch.composition().groups().entrySet()) {
      for (String name : use.getValue().parameters().keySet()) {
        String address = ModulePath.parse(use.getKey()).parameter(name).address();
        End source = endAt(address);
        boolean isNew = rewired.contains(address);
        if (source == null || (!isNew && old.wiring().predecessorOf(source.node) == null)) {
          continue;
        }
        for (String fed : patch.composition().feeds(address)) {
          End target = endAt(fed);
          if (target != null
              && (isNew
                  || old.wiring().predecessorOf(target.node) == null
                  || !old.patch().composition().feeds(address).contains(fed))) {
            rewired.add(fed);
            pass(source, target, serial);
          }
        }
      }
    }
  }

  private @Nullable End endAt(String address) {
    ModulePlan plan = patch.modules().get(patch.composition().moduleOf(address));
    if (plan == null) {
      return null;
    }
    String name = ModulePath.ofAddress(address).after(plan.path()).toString();
    Node node = requireNonNull(nodes.get(plan.key()));
    return plan.parameter(name).orElse(null) instanceof Parameter.Settable declared
        ? new End(node, declared, node.parameters().get(name))
        : null;
  }

  /** The two may run on different threads, so the value goes through a copy that neither plays. */
  private void pass(End source, End target, long serial) {
    if (source.live instanceof LiveNumber from && target.live instanceof LiveNumber to) {
      Parameter.Numeric declared = (Parameter.Numeric) source.declared;
      LiveNumber copy = new LiveNumber(declared);
      steps.of(source.node).add(now -> copy.inherit(from, declared, serial));
      steps
          .of(target.node)
          .add(now -> to.inherit(copy, (Parameter.Numeric) target.declared, serial));
    } else if (source.live instanceof LiveSetting<?> from
        && target.live instanceof LiveSetting<?> to
        && source.declared.isAlike(target.declared)
        && Objects.equals(source.declared.writtenValue(), target.declared.writtenValue())) {
      LiveSetting<?> copy = new LiveSetting<>(requireNonNull(source.declared.value()));
      steps.of(source.node).add(now -> copy.inherit(from, null, serial));
      steps.of(target.node).add(now -> to.inherit(copy, null, serial));
    }
  }
}
