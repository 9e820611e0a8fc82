package cellophone.cluster;

import cellophone.api.Frame;
import cellophone.api.Values;
import cellophone.control.Ledger;
import cellophone.engine.Engine;
import cellophone.engine.Parking;
import cellophone.engine.Refusal;
import cellophone.engine.Sampler;
import cellophone.engine.Taps;
import cellophone.patch.Placement;
import cellophone.patch.StreamStyle;
import java.util.List;
import java.util.Optional;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;

/** Sends the values that this machine makes from sound to their relays. For one thread. */
final class Relays implements AutoCloseable {
  private static final StreamStyle STYLE =
      new StreamStyle(60, 1, 0, StreamStyle.Sync.TIMETAG, StreamStyle.Format.INTS, List.of());

  private record Line(Placement.Relayed relayed, Queue<Sampler> samplers, Taps.Watch watch) {}

  private final Engine engine;
  private final Ledger ledger;
  private final String here;
  private final Parking nobody = new Parking(false);
  private List<Placement.Relayed> known = List.of();
  private List<Line> lines = List.of();

  Relays(Engine engine, Ledger ledger, String here) {
    this.engine = engine;
    this.ledger = ledger;
    this.here = here;
  }

  /** The names are those of the machines that are there. */
  @SuppressWarnings("ReferenceEquality") // a patch is never changed, only replaced
  void look(List<String> present) {
    List<Placement.Relayed> wanted = engine.patch().placement().relays();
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
      for (Sampler sampler : line.samplers) {
        for (Frame frame = sampler.frames.peek(); frame != null; frame = sampler.frames.peek()) {
          if (sends && frame instanceof Values values) {
            send(line.relayed.relay().key(), values);
          }
          sampler.frames.release();
        }
      }
    }
  }

  private Line open(Placement.Relayed relayed) {
    Queue<Sampler> samplers = new ConcurrentLinkedQueue<>();
    return new Line(
        relayed,
        samplers,
        engine
            .taps()
            .watch(
                relayed.from(),
                shape -> {
                  Sampler sampler =
                      new Sampler(shape, STYLE, engine.patch().audio(), engine.health(), nobody);
                  samplers.add(sampler);
                  return sampler;
                }));
  }

  private void send(String relay, Values values) {
    try {
      ledger.proposeValues(relay, values);
    } catch (Refusal full) {
      engine.health().dropped.incrementAndGet();
    }
  }

  @Override
  public void close() {
    lines.forEach(line -> line.watch.close());
  }
}
