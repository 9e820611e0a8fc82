package cellophone.cluster;

import cellophone.api.Frame;
import cellophone.api.Values;
import cellophone.engine.Engine;
import cellophone.engine.Refusal;
import cellophone.patch.Placement;
import cellophone.patch.StreamStyle;
import cellophone.stream.Streams;
import cellophone.stream.Viewer;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;

/**
 * Proposes the values that this machine makes from sound, so that the relay on every machine plays
 * the same ones. Only the cluster's thread uses it, and that thread polls.
 */
final class RelaySender implements AutoCloseable {
  private static final StreamStyle STYLE =
      new StreamStyle(60, 1, 0, StreamStyle.Sync.TIMETAG, StreamStyle.Format.INTS, List.of());

  private final Engine engine;
  private final Streams streams;
  private final ClusterProposer proposer;
  private final String machine;
  private final Map<Placement.RelayPlan, Viewer> viewers = new LinkedHashMap<>();
  private List<Placement.RelayPlan> known = List.of();

  RelaySender(Engine engine, Streams streams, ClusterProposer proposer, String machine) {
    this.engine = engine;
    this.streams = streams;
    this.proposer = proposer;
    this.machine = machine;
  }

  /**
   * Sends the values of each relay for which this machine is the first sender that is present.
   *
   * @param present gives the names of the machines in the cluster that play a module
   */
  void sendPending(Function<String, List<String>> present) {
    followPatch();
    viewers.forEach(
        (plan, viewer) -> {
          Optional<String> sender =
              plan.senders().stream()
                  .filter(present.apply(plan.from().module())::contains)
                  .findFirst();
          for (Frame frame = viewer.peek(); frame != null; frame = viewer.peek()) {
            if (sender.equals(Optional.of(machine))) {
              send(plan.relay().key(), (Values) frame);
            }
            viewer.release();
          }
        });
  }

  @SuppressWarnings("ReferenceEquality") // a patch is never changed, only replaced
  private void followPatch() {
    List<Placement.RelayPlan> plans = engine.patch().placement().relays();
    if (plans != known) {
      close();
      for (Placement.RelayPlan plan : plans) {
        if (plan.senders().contains(machine)) {
          viewers.put(plan, streams.open(plan.from(), Values.class, STYLE, () -> {}));
        }
      }
      known = plans;
    }
  }

  private void send(String relay, Values values) {
    try {
      proposer.proposeValues(relay, values);
    } catch (Refusal full) {
      engine.health().dropped.incrementAndGet();
    }
  }

  @Override
  public void close() {
    viewers.values().forEach(Viewer::close);
    viewers.clear();
  }
}
