package cellophone.patch;

import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * What this machine does of a patch. On its own it does all of it.
 *
 * @param built the modules as the engine has them, with the relays put in
 * @param absent the edges that are on other machines only
 * @param idle the modules with sound that nothing here needs
 */
public record Placement(
    Map<String, ModulePlan> built, Set<String> absent, Set<String> idle, List<Relayed> relays) {
  /**
   * Values that pass through a {@link Relay}.
   *
   * @param senders the machines that make them; the first that is there sends
   */
  public record Relayed(Source from, ModulePlan relay, Set<String> senders) {}

  static Placement whole(Map<String, ModulePlan> modules) {
    return new Placement(modules, Set.of(), Set.of(), List.of());
  }

  /** Where the values of that port are read: at its relay, if it has one. */
  public Source heard(Source source) {
    return heard(source, relays);
  }

  static Source heard(Source source, List<Relayed> relays) {
    return relays.stream()
        .filter(each -> each.from.equals(source))
        .map(each -> new Source(each.relay.key(), Relay.OUT))
        .findFirst()
        .orElse(source);
  }
}
