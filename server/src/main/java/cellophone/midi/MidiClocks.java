package cellophone.midi;

import cellophone.control.Controller;
import cellophone.control.TempoFollower;
import cellophone.engine.Engine;
import cellophone.patch.SyncSettings;
import cellophone.stream.PlaybackClock;
import cellophone.support.SupervisedThread;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The connections that the patch's {@code tempo} asks for on this machine. For the MIDI thread. */
final class MidiClocks {
  private final Engine engine;
  private final TempoFollower follower;
  private final SupervisedThread midiThread;
  private final NamedConnections outputs;
  private @Nullable ClockInConnection input;

  MidiClocks(
      Engine engine, Controller controller, PlaybackClock clock, SupervisedThread midiThread) {
    this.engine = engine;
    this.midiThread = midiThread;
    follower = new TempoFollower(engine, controller, clock, SyncSettings.Source.MIDI);
    outputs = new NamedConnections(device -> new ClockOutConnection(device, engine, clock));
  }

  /**
   * Catches up with the patch and the cluster, and returns whether the connections have changed.
   */
  boolean update() {
    SyncSettings settings = engine.patch().tempo().sync();
    String here = engine.patch().cluster().localMachine();
    boolean sends = here == null || settings.machine() == null || here.equals(settings.machine());
    boolean changed = outputs.update(sends ? settings.send() : List.of());
    boolean listens = follower.isWanted();
    if (input != null && !(listens && input.suits(settings))) {
      closeInput();
      changed = true;
    }
    if (input == null && listens) {
      input = new ClockInConnection(settings, follower, midiThread);
      changed = true;
    }
    return changed;
  }

  /** Notices a clock that has fallen silent. */
  void poll(long now) {
    if (input != null) {
      input.poll(now);
    }
  }

  /** Sends the ticks that are due. Returns the nanoseconds until the next one is. */
  long sendDue() {
    long wait = Long.MAX_VALUE;
    for (MidiConnection output : outputs.all()) {
      wait = Math.min(wait, output.sendDue(System.nanoTime()));
    }
    return wait;
  }

  List<MidiConnection> all() {
    return Stream.concat(Stream.ofNullable(input), outputs.all().stream()).toList();
  }

  private void closeInput() {
    ClockInConnection closing = input;
    input = null;
    if (closing != null) {
      closing.close();
    }
  }

  void close() {
    outputs.update(List.of());
    closeInput();
  }
}
