package cellophone.trials.mishaps;

import static org.assertj.core.api.Assertions.assertThat;

import cellophone.testing.Vectors;
import com.fasterxml.jackson.databind.JsonNode;
import java.net.http.HttpResponse;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;

/** The third rule: each cause in force is a problem of its kind, and nothing else is. */
final class HealthCheck {
  private final Installation installation;
  private final Machine machine;
  private final HttpResponse<String> health;
  private final JsonNode body;
  private final List<String> kinds = new ArrayList<>();

  /** Asks for the machine's health. */
  HealthCheck(Installation installation, Machine machine) throws Exception {
    this.installation = installation;
    this.machine = machine;
    machine.disk.topUp();
    health = machine.get("health");
    body = Vectors.JSON.readTree(health.body());
    body.path("kinds").forEach(kind -> kinds.add(kind.asText()));
  }

  void checkAll() throws Exception {
    checkCauses();
    assertThat(Vectors.JSON.readTree(machine.get(".page/status").body()).get("problems"))
        .as("the problems that the page is given")
        .isEqualTo(body.get("problems"));
    checkMetrics();
    checkWebhook();
  }

  void checkCauses() {
    if (!required().isEmpty() || machine.tableIsBad()) {
      assertThat(health.statusCode()).as("the status of /health").isEqualTo(503);
    }
    assertThat(kinds).as(health.body()).containsAll(required()).isSubsetOf(allowed());
    assertThat(health.statusCode()).as(health.body()).isEqualTo(kinds.isEmpty() ? 200 : 503);
    // A patch and a table that are both bad may each hide the other, unless the module is left out.
    if (machine.patchIsBad() && !machine.tableIsBad()) {
      assertThat(health.body()).containsPattern(machine.patchFault);
    } else if (machine.tableIsBad() && (!machine.patchIsBad() || machine.lacksTable)) {
      assertThat(health.body()).containsPattern(machine.tableFault);
    }
  }

  private void checkMetrics() throws Exception {
    String name = "cellophone_problems_by_kind{";
    assertThat(
            machine
                .get("metrics")
                .body()
                .lines()
                .filter(line -> line.startsWith(name) && !line.endsWith(" 0")))
        .containsExactlyInAnyOrderElementsOf(
            kinds.stream()
                .distinct()
                .map(
                    kind ->
                        "%skind=\"%s\"} %d"
                            .formatted(name, kind, Collections.frequency(kinds, kind)))
                .toList());
  }

  /** A server says that all is well again only if it has itself reported a problem. */
  private void checkWebhook() {
    List<JsonNode> posts = installation.webhook.postsOf(machine);
    if (posts.size() < Webhook.ALLOWANCE && (!kinds.isEmpty() || machine.hasAlerted)) {
      assertThat(posts).as("the alerts").isNotEmpty();
      assertThat(posts.get(posts.size() - 1).get("kinds"))
          .as("the last alert")
          .isEqualTo(body.get("kinds"));
      machine.hasAlerted = true;
    }
  }

  private Set<String> required() {
    Set<String> kinds = new TreeSet<>();
    if (machine.patchIsBad()) {
      kinds.add("patch");
    }
    // A closed piece is saved seldom, so it may not have tried yet.
    if (!machine.disk.isSound() && installation.model.open) {
      kinds.add("state");
    }
    if (machine.tableIsBad() && machine.holdsTable) {
      kinds.add("patch");
    }
    if (machine.lacksTable) {
      kinds.add("missing");
    }
    if (machine.startedReadOnly) {
      kinds.addAll(List.of("journal", "log"));
    }
    if (installation.machines.stream()
        .anyMatch(each -> !each.isUp() || (each.lacksTable && !each.equals(machine)))) {
      kinds.add("cluster");
    }
    return kinds;
  }

  private Set<String> allowed() {
    Set<String> kinds = required();
    if (machine.tableIsBad()) {
      kinds.addAll(List.of("patch", "missing"));
    }
    // These fail only once they have a line to write that does not fit their last page.
    if (!machine.disk.isSound()) {
      kinds.addAll(List.of("state", "journal", "log"));
    }
    if (installation.machines.stream()
        .anyMatch(each -> each.tableIsBad() && !each.equals(machine))) {
      kinds.add("cluster");
    }
    return kinds;
  }
}
