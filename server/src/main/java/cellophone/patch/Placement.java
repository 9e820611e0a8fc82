package cellophone.patch;

import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * The part of a patch that this machine runs. Outside a cluster, that is all of it.
 *
 * @param modules the modules as the engine builds them, with the relays inserted, and then a {@link
 *     RuleModule} for each rule
 * @param remote the I/O modules that are only on other machines
 * @param idle the modules of the audio stage that nothing on this machine needs
 */
public record Placement(
    Map<String, ModulePlan> modules, Set<String> remote, Set<String> idle, List<RelayPlan> relays) {
  /**
   * A port whose values pass through a {@link ValueRelay}.
   *
   * @param senders the machines that can compute the values; the first one that is present sends
   *     them
   */
  public record RelayPlan(PortRef from, ModulePlan relay, Set<String> senders) {}

  static Placement allLocal(Map<String, ModulePlan> modules) {
    return new Placement(modules, Set.of(), Set.of(), List.of());
  }

  /**
   * The port to read in place of the given one: its relay's output if it has a relay, else itself.
   */
  static PortRef viaRelay(PortRef source, List<RelayPlan> relays) {
    return relays.stream()
        .filter(each -> each.from.equals(source))
        .map(each -> new PortRef(each.relay.key(), ValueRelay.OUT))
        .findFirst()
        .orElse(source);
  }

  /** The port that a relay's output stands for; any other port as it is. */
  PortRef beforeRelay(PortRef source) {
    return relays.stream()
        .filter(each -> each.relay.key().equals(source.module()))
        .map(RelayPlan::from)
        .findFirst()
        .orElse(source);
  }
}
