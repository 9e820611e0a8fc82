package cellophone.midi;

import static java.util.stream.Collectors.toSet;

import cellophone.control.Controller;
import cellophone.engine.Engine;
import cellophone.patch.ControlBinding;
import cellophone.stream.ModuleDrivers;
import cellophone.stream.PlaybackClock;
import cellophone.support.Parker;
import cellophone.support.Threads;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Stream;
import javax.sound.midi.MidiDevice;

/**
 * Keeps a cable for each MIDI module and controller of the playing patch. Without any, MIDI is
 * never loaded.
 */
public final class MidiPorts implements AutoCloseable {
  private static final long OUTPUT_POLL_NANOS = 50_000_000;
  private static final long SCAN_NANOS = 1_000_000_000;

  private final Engine engine;
  private final Controller controller;
  private final Parker parker = new Parker(false);
  private final ModuleDrivers<MidiConnection> inputs;
  private final ModuleDrivers<MidiConnection> outputs;

  /** By the device's name in the patch's controls. */
  private final Map<String, MidiConnection> controllers = new HashMap<>();

  private final Set<MidiDevice> opened = new HashSet<>();
  private final Thread thread = Threads.create("midi", this::run);
  private volatile boolean closed;

  /** Places its taps. Nothing moves until it starts. */
  public MidiPorts(Engine engine, Controller controller, PlaybackClock clock) {
    this.engine = engine;
    this.controller = controller;
    inputs =
        new ModuleDrivers<>(
            engine,
            MidiIn.class,
            module -> MidiInConnection.ofModule(module, controller, engine.health()),
            MidiConnection::close);
    outputs =
        new ModuleDrivers<>(
            engine,
            MidiOut.class,
            module -> new MidiOutConnection(module, engine, clock, parker),
            MidiConnection::close);
    rescan();
  }

  public void start() {
    thread.start();
  }

  private void run() {
    for (long lookedAt = System.nanoTime(); !closed; ) {
      boolean changed = inputs.update();
      if (outputs.update() || changed || System.nanoTime() - lookedAt > SCAN_NANOS) {
        lookedAt = System.nanoTime();
        rescan();
      }
      long wait = outputs.all().isEmpty() ? SCAN_NANOS / 4 : OUTPUT_POLL_NANOS;
      for (MidiConnection connection : outputs.all()) {
        wait = Math.min(wait, connection.sendDue(System.nanoTime()));
      }
      parker.pauseNanos(wait);
    }
  }

  /** Several cables may share a device, so it is closed only when none has it. */
  private void rescan() {
    Set<String> named =
        engine.patch().controls().stream()
            .filter(each -> each.cc() >= 0 && !closed)
            .map(ControlBinding::device)
            .collect(toSet());
    controllers.entrySet().stream()
        .filter(each -> !named.contains(each.getKey()))
        .forEach(each -> each.getValue().close());
    controllers.keySet().retainAll(named);
    named.forEach(
        name ->
            controllers.computeIfAbsent(
                name,
                device -> MidiInConnection.ofControllers(device, controller, engine.health())));
    List<MidiConnection> cables =
        Stream.of(inputs.all(), outputs.all(), controllers.values())
            .flatMap(Collection::stream)
            .toList();
    List<MidiDevice> devices = cables.isEmpty() ? List.of() : MidiDevices.all();
    cables.forEach(connection -> connection.refresh(devices));
    Set<MidiDevice> used =
        cables.stream().map(MidiConnection::device).filter(Objects::nonNull).collect(toSet());
    opened.stream().filter(device -> !used.contains(device)).forEach(MidiDevice::close);
    opened.clear();
    opened.addAll(used);
  }

  @Override
  public void close() {
    closed = true;
    parker.wake();
    Threads.join(thread, 2000);
    inputs.close();
    outputs.close();
    rescan();
  }
}
