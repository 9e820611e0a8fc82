package cellophone.midi;

import static java.util.stream.Collectors.joining;
import static java.util.stream.Collectors.toSet;

import cellophone.control.Controller;
import cellophone.engine.Engine;
import cellophone.patch.ControlBinding;
import cellophone.stream.ModuleDrivers;
import cellophone.stream.PlaybackClock;
import cellophone.stream.Streams;
import cellophone.support.SupervisedThread;
import cellophone.support.ThreadJob;
import java.util.Collection;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;

/**
 * The MIDI thread. It keeps a connection for each MIDI module and each device in the patch's
 * controls and tempo, and sends what is due. A patch without any never loads Java's MIDI or JACK.
 */
public final class MidiPorts implements AutoCloseable {
  private static final long OUTPUT_POLL_NANOS = 50_000_000;
  private static final long SCAN_NANOS = 1_000_000_000;

  private final Engine engine;
  private final SupervisedThread thread;
  private final MidiDevices devices;
  private final ModuleDrivers<MidiConnection> inputs;
  private final ModuleDrivers<MidiConnection> outputs;

  private final NamedConnections controls;
  private final MidiClocks clocks;
  private long scannedAt;

  /**
   * Connects the devices that are there, and opens the streams. Nothing is sent until the start.
   */
  public MidiPorts(Engine engine, Streams streams, Controller controller, PlaybackClock clock) {
    this.engine = engine;
    thread = engine.health().supervisor().thread("midi", new Job());
    devices = new MidiDevices(thread::wake);
    inputs =
        new ModuleDrivers<>(
            engine,
            MidiIn.class,
            module -> MidiInConnection.ofModule(module, controller, engine.health(), thread),
            MidiConnection::close);
    outputs =
        new ModuleDrivers<>(
            engine,
            MidiOut.class,
            module -> new MidiOutConnection(module, engine, streams, clock, thread),
            MidiConnection::close);
    controls =
        new NamedConnections(
            device -> MidiInConnection.ofControls(device, controller, engine.health(), thread));
    clocks = new MidiClocks(engine, controller, clock, thread);
    rescan();
  }

  public void start() {
    thread.start();
  }

  private final class Job implements ThreadJob {
    @Override
    public long step() {
      devices.deliver();
      boolean changed = inputs.update();
      changed |= outputs.update();
      changed |= clocks.update();
      if (changed || System.nanoTime() - scannedAt > SCAN_NANOS) {
        rescan();
      }
      clocks.poll(System.nanoTime());
      long wait = outputs.all().isEmpty() ? SCAN_NANOS / 4 : OUTPUT_POLL_NANOS;
      for (MidiConnection connection : outputs.all()) {
        wait = Math.min(wait, connection.sendDue(System.nanoTime()));
      }
      return Math.min(wait, clocks.sendDue());
    }

    /** Ends all notes, since a note-off may have been lost. The next step connects again. */
    @Override
    public void cleanUp() {
      scannedAt -= SCAN_NANOS;
      connections().forEach(MidiConnection::markBroken);
      connections().forEach(MidiConnection::release);
      devices.closeUnused();
    }
  }

  private List<MidiConnection> connections() {
    return Stream.of(inputs.all(), outputs.all(), controls.all(), clocks.all())
        .flatMap(Collection::stream)
        .toList();
  }

  private void rescan() {
    scannedAt = System.nanoTime();
    controls.update(
        engine.patch().controls().stream()
            .filter(each -> each.cc() >= 0)
            .map(ControlBinding::device)
            .collect(toSet()));
    List<MidiConnection> connections = connections();
    if (!connections.isEmpty()) {
      devices.scan();
    }
    connections.forEach(connection -> connection.refresh(devices));
    String missing =
        connections.stream()
            .flatMap(each -> each.problem().stream())
            .sorted()
            .collect(joining("; "));
    engine.health().problem("midi", missing.isEmpty() ? null : missing);
    devices.closeUnused();
  }

  @Override
  public void close() {
    thread.close();
    inputs.close();
    outputs.close();
    controls.update(Set.of());
    clocks.close();
    devices.close();
  }
}
