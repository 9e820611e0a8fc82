package cellophone.cluster;

import cellophone.engine.Health;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Publishes the state of every machine in this one's health, for the status, the page and the
 * alerts.
 */
final class ClusterHealth {
  private static final String TOPIC = "cluster ";

  private final Set<String> names;
  private final Transport transport;
  private final Membership membership;

  /**
   * The problems that this class has raised. They are left out of reports to the other machines.
   */
  private final Set<String> clusterProblems = new HashSet<>();

  ClusterHealth(Set<String> names, Transport transport, Membership membership) {
    this.names = names;
    this.transport = transport;
    this.membership = membership;
  }

  /** This machine's entry in the status, for its report. */
  Map<String, Object> figures(String state, Health health, SharedClock clock, long resyncs) {
    Map<String, Object> figures = new LinkedHashMap<>();
    figures.put("state", state);
    figures.put("offset", Math.round(health.offset * 1e5) / 100.0);
    figures.put("drift", Math.round(health.drift * 1e6));
    figures.put("ping", Math.round(clock.roundTrip() * 1e5) / 100.0);
    figures.put("load", Math.round(health.load() * 1000) / 1000.0);
    figures.put("xruns", health.xruns.get());
    figures.put("mends", resyncs);
    figures.put(
        "problems",
        health.problems().stream().filter(each -> !clusterProblems.contains(each)).toList());
    return figures;
  }

  /** This machine has problems of its own for what it leaves out. */
  private @Nullable String shortfall(Member member) {
    List<String> without = membership.newest(member).map(MachineReport::without).orElse(List.of());
    return without.isEmpty() || member.equals(transport.self())
        ? null
        : "the machine '%s' plays without %s".formatted(member.name(), String.join(", ", without));
  }

  void publish(Health health) {
    clusterProblems.clear();
    List<Map<String, Object>> machines = new ArrayList<>();
    for (String name : names) {
      Optional<Member> member =
          membership.members().stream().filter(each -> each.name().equals(name)).findFirst();
      Optional<String> refusal = member.isPresent() ? Optional.empty() : transport.refusal(name);
      Map<String, Object> machine = new LinkedHashMap<>();
      machine.put("name", name);
      machine.put("here", name.equals(transport.self().name()));
      machine.put(
          "state", member.isPresent() ? "joining" : refusal.isPresent() ? "refused" : "away");
      machine.put("problems", refusal.stream().toList());
      member.flatMap(membership::newest).ifPresent(report -> machine.putAll(report.figures()));
      machines.add(machine);
      String why =
          member.isPresent()
              ? shortfall(member.get())
              : "the machine '%s' is %s"
                  .formatted(name, refusal.map(each -> "refused: " + each).orElse("away"));
      health.problem(TOPIC + name, why);
      if (why != null) {
        clusterProblems.add(why);
      }
    }
    health.problem(
        TOPIC,
        transport.problem() == null
            ? null
            : transport.problem() + "; this one plays alone, and goes on trying");
    health.machines(machines);
  }
}
