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
  private HealthCheck() {}

  static void check(Installation installation, Machine machine) throws Exception {
    machine.disk.topUp();
    HttpResponse<String> health = machine.get("health");
    JsonNode body = Vectors.JSON.readTree(health.body());
    List<String> kinds = new ArrayList<>();
    body.path("kinds").forEach(kind -> kinds.add(kind.asText()));
    Set<String> required = required(installation, machine);
    if (!required.isEmpty() || machine.tableIsBad) {
      assertThat(health.statusCode()).as("the status of /health").isEqualTo(503);
    }
    assertThat(kinds)
        .as(health.body())
        .containsAll(required)
        .isSubsetOf(allowed(installation, machine));
    assertThat(health.statusCode()).as(health.body()).isEqualTo(kinds.isEmpty() ? 200 : 503);
    if (machine.tableIsBad) {
      assertThat(kinds).as(health.body()).containsAnyOf("patch", "missing");
    }
    if (machine.tableIsBad && !(machine.patchIsBad && machine.holdsTable)) {
      // A patch that cannot be parsed names no files.
      assertThat(health.body()).contains("table.csv");
    }
    assertThat(
            machine
                .get("metrics")
                .body()
                .lines()
                .filter(
                    line ->
                        line.startsWith("cellophone_problems_by_kind{") && !line.endsWith(" 0")))
        .containsExactlyInAnyOrderElementsOf(
            kinds.stream()
                .distinct()
                .map(
                    kind ->
                        "cellophone_problems_by_kind{kind=\"%s\"} %d"
                            .formatted(kind, Collections.frequency(kinds, kind)))
                .toList());
  }

  private static Set<String> required(Installation installation, Machine machine) {
    Set<String> kinds = new TreeSet<>();
    if (machine.patchIsBad) {
      kinds.add("patch");
    }
    // A closed piece is saved seldom, so it may not have tried yet.
    if (!machine.disk.isSound() && installation.model.open) {
      kinds.add("state");
    }
    if (machine.startedReadOnly) {
      kinds.addAll(List.of("journal", "log"));
    }
    if (!installation.machines.stream().allMatch(Machine::isUp)) {
      kinds.add("cluster");
    }
    return kinds;
  }

  private static Set<String> allowed(Installation installation, Machine machine) {
    Set<String> kinds = required(installation, machine);
    if (machine.tableIsBad) {
      kinds.addAll(List.of("patch", "missing"));
    }
    // These fail only once they have a line to write that does not fit their last page.
    if (!machine.disk.isSound()) {
      kinds.addAll(List.of("state", "journal", "log"));
    }

    if (installation.machines.size() > 1
        && installation.machines.stream().anyMatch(each -> each.tableIsBad)) {
      kinds.add("cluster");
    }
    return kinds;
  }
}
