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
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;

/**
 * The MIDI thread. It keeps a connection for each MIDI module and each device in the patch's
 * controls, and sends the notes that are due. A patch without any never loads Java's MIDI.
 */
public final class MidiPorts implements AutoCloseable {
  private static final long OUTPUT_POLL_NANOS = 50_000_000;
  private static final long SCAN_NANOS = 1_000_000_000;

  private final Engine engine;
  private final Controller controller;
  private final SupervisedThread thread;
  private final MidiDevices devices;
  private final ModuleDrivers<MidiConnection> inputs;
  private final ModuleDrivers<MidiConnection> outputs;

  /** By the device's name in the patch's controls. */
  private final Map<String, MidiConnection> controls = new HashMap<>();

  private long scannedAt;

  /**
   * Connects the devices that are there, and opens the streams. Nothing is sent until the start.
   */
  public MidiPorts(Engine engine, Streams streams, Controller controller, PlaybackClock clock) {
    this.engine = engine;
    this.controller = controller;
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
      if (outputs.update() || changed || System.nanoTime() - scannedAt > SCAN_NANOS) {
        rescan();
      }
      long wait = outputs.all().isEmpty() ? SCAN_NANOS / 4 : OUTPUT_POLL_NANOS;
      for (MidiConnection connection : outputs.all()) {
        wait = Math.min(wait, connection.sendDue(System.nanoTime()));
      }
      return wait;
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
    return Stream.of(inputs.all(), outputs.all(), controls.values())
        .flatMap(Collection::stream)
        .toList();
  }

  private void rescan() {
    scannedAt = System.nanoTime();
    followControls(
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

  private void followControls(Set<String> names) {
    controls.entrySet().stream()
        .filter(each -> !names.contains(each.getKey()))
        .forEach(each -> each.getValue().close());
    controls.keySet().retainAll(names);
    for (String device : names) {
      controls.computeIfAbsent(
          device, name -> MidiInConnection.ofControls(name, controller, engine.health(), thread));
    }
  }

  @Override
  public void close() {
    thread.close();
    inputs.close();
    outputs.close();
    followControls(Set.of());
    devices.close();
  }
}
