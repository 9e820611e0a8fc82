package cellophone.midi;

import cellophone.engine.Engine;
import cellophone.stream.PlaybackClock;

/** Sends the piece's clock to one device of {@code tempo.send}, each tick as its beat is heard. */
final class ClockOutConnection extends MidiConnection {
  private final Engine engine;
  private final PlaybackClock clock;
  private final ClockSender sender;
  private int joins;

  ClockOutConnection(String device, Engine engine, PlaybackClock clock) {
    super("clock", device);
    this.engine = engine;
    this.clock = clock;
    sender = new ClockSender(engine.tempo(), this::send);
  }

  @Override
  long sendDue(long now) {
    MidiLine line = line();
    if (line == null) {
      return Long.MAX_VALUE;
    }
    long ahead = now + line.leadNanos() + delayNanos();
    if (line.joins() != joins) {
      joins = line.joins();
      sender.reset(clock.sampleAt(ahead));
    }
    return clock.nanosAt(sender.sendUntil(clock.sampleAt(ahead), engine.isSilenced())) - ahead;
  }

  /** The piece is to be later than the others, so their clock is sent earlier. */
  private long delayNanos() {
    return (long) (1e9 * engine.patch().tempo().sync().delay());
  }

  private void send(int status, int first, int second, long sample) {
    MidiLine line = line();
    if (line != null && !line.send(status, first, second, clock.nanosAt(sample) - delayNanos())) {
      engine.health().dropped.incrementAndGet();
      // The receiver has lost count, and gets its position anew.
      markBroken();
    }
  }

  @Override
  void beforeClosing() {
    sender.reset(clock.sampleAt(System.nanoTime()));
  }
}
