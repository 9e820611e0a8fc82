package cellophone.cluster;

import cellophone.api.Frame;
import cellophone.api.Values;
import cellophone.control.Replicator;
import cellophone.engine.Engine;
import cellophone.engine.Refusal;
import cellophone.engine.Taps;
import cellophone.patch.Placement;
import cellophone.patch.StreamStyle;
import cellophone.stream.StreamTap;
import cellophone.support.Parker;
import java.util.List;
import java.util.Optional;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;

/** Sends the values that this machine makes from sound to their relays. For one thread. */
final class RelaySender implements AutoCloseable {
  private static final StreamStyle STYLE =
      new StreamStyle(60, 1, 0, StreamStyle.Sync.TIMETAG, StreamStyle.Format.INTS, List.of());

  private record Line(Placement.RelayPlan relayed, Queue<StreamTap> samplers, Taps.Handle watch) {}

  private final Engine engine;
  private final Replicator replicator;
  private final String here;
  private final Parker nobody = new Parker(false);
  private List<Placement.RelayPlan> known = List.of();
  private List<Line> lines = List.of();

  RelaySender(Engine engine, Replicator replicator, String here) {
    this.engine = engine;
    this.replicator = replicator;
    this.here = here;
  }

  /** The names are those of the machines that are there. */
  @SuppressWarnings("ReferenceEquality") // a patch is never changed, only replaced
  void sendPending(List<String> present) {
    List<Placement.RelayPlan> wanted = engine.patch().placement().relays();
    if (wanted != known) {
      close();
      known = wanted;
      lines =
          wanted.stream().filter(each -> each.senders().contains(here)).map(this::open).toList();
    }
    for (Line line : lines) {
      boolean sends =
          line.relayed.senders().stream()
              .filter(present::contains)
              .findFirst()
              .equals(Optional.of(here));
      for (StreamTap sampler : line.samplers) {
        for (Frame frame = sampler.frames.peek(); frame != null; frame = sampler.frames.peek()) {
          if (sends && frame instanceof Values values) {
            send(line.relayed.relay().key(), values);
          }
          sampler.frames.release();
        }
      }
    }
  }

  private Line open(Placement.RelayPlan relayed) {
    Queue<StreamTap> samplers = new ConcurrentLinkedQueue<>();
    return new Line(
        relayed,
        samplers,
        engine
            .taps()
            .attach(
                relayed.from(),
                shape -> {
                  StreamTap sampler =
                      new StreamTap(shape, STYLE, engine.patch().audio(), engine.health(), nobody);
                  samplers.add(sampler);
                  return sampler;
                }));
  }

  private void send(String relay, Values values) {
    try {
      replicator.proposeValues(relay, values);
    } catch (Refusal full) {
      engine.health().dropped.incrementAndGet();
    }
  }

  @Override
  public void close() {
    lines.forEach(line -> line.watch.close());
  }
}
