package cellophone.patch;

import static java.util.Objects.requireNonNull;

import java.util.stream.Stream;

/** A piece sends nothing to its own OSC port, where a message could cause itself without end. */
public final class OwnPort {
  private OwnPort() {}

  public static String refusal(Endpoint to) {
    return "nothing is sent to "
        + to
        + ", which is the piece's own OSC port; a rule or a cue without 'to' reaches the piece, and a parameter can follow a value";
  }

  /** For the cases that need no look-up. The sender finds the rest. */
  static Stream<Mistake> warnings(Patch patch) {
    Stream<Endpoint> ofModules =
        patch.modules().values().stream()
            .filter(
                plan ->
                    plan.type() instanceof Catalog.IoType
                        && plan.type().name().equals(Catalog.OSC_OUT))
            .map(plan -> (Endpoint) requireNonNull(plan.setting("to")));
    return Stream.concat(patch.automation().destinations(), ofModules)
        .distinct()
        .filter(
            to ->
                to.port() == patch.osc().port()
                    && to.host().matches("(?i)localhost|127\\.0\\.0\\.1|0\\.0\\.0\\.0"))
        .map(to -> new Mistake(patch.source().origin(), refusal(to)));
  }
}
