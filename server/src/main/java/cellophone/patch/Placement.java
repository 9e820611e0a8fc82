package cellophone.patch;

import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * What this machine does of a patch. On its own it does all of it.
 *
 * @param modules the modules as the engine has them, with the relays put in
 * @param remote the edges that are on other machines only
 * @param idle the modules with sound that nothing here needs
 */
public record Placement(
    Map<String, ModulePlan> modules, Set<String> remote, Set<String> idle, List<RelayPlan> relays) {
  /**
   * Values that pass through a {@link ValueRelay}.
   *
   * @param senders the machines that make them; the first that is there sends
   */
  public record RelayPlan(PortRef from, ModulePlan relay, Set<String> senders) {}

  static Placement whole(Map<String, ModulePlan> modules) {
    return new Placement(modules, Set.of(), Set.of(), List.of());
  }

  /** Where the values of that port are read: at its relay, if it has one. */
  public PortRef viaRelay(PortRef source) {
    return viaRelay(source, relays);
  }

  static PortRef viaRelay(PortRef source, List<RelayPlan> relays) {
    return relays.stream()
        .filter(each -> each.from.equals(source))
        .map(each -> new PortRef(each.relay.key(), ValueRelay.OUT))
        .findFirst()
        .orElse(source);
  }
}
