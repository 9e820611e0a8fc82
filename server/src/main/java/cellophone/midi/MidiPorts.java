package cellophone.midi;

import static java.util.stream.Collectors.toSet;

import cellophone.control.Desk;
import cellophone.engine.Attachments;
import cellophone.engine.Engine;
import cellophone.engine.Parking;
import cellophone.engine.PlaybackClock;
import cellophone.engine.Threads;
import cellophone.patch.Binding;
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
  private static final long WATCH_NANOS = 50_000_000;
  private static final long LOOK_NANOS = 1_000_000_000;

  private final Engine engine;
  private final Desk desk;
  private final Parking parking = new Parking(false);
  private final Attachments<Cable> inputs;
  private final Attachments<Cable> outputs;

  /** By the device's name in the patch's controls. */
  private final Map<String, Cable> controllers = new HashMap<>();

  private final Set<MidiDevice> opened = new HashSet<>();
  private final Thread thread = Threads.create("midi", this::run);
  private volatile boolean closed;

  /** Places its taps. Nothing moves until it starts. */
  public MidiPorts(Engine engine, Desk desk, PlaybackClock clock) {
    this.engine = engine;
    this.desk = desk;
    inputs =
        new Attachments<>(
            engine,
            MidiIn.class,
            module -> InCable.ofKeys(module, desk, engine.health()),
            Cable::close);
    outputs =
        new Attachments<>(
            engine,
            MidiOut.class,
            module -> new OutCable(module, engine, clock, parking),
            Cable::close);
    look();
  }

  public void start() {
    thread.start();
  }

  private void run() {
    for (long lookedAt = System.nanoTime(); !closed; ) {
      boolean changed = inputs.follow();
      if (outputs.follow() || changed || System.nanoTime() - lookedAt > LOOK_NANOS) {
        lookedAt = System.nanoTime();
        look();
      }
      long wait = outputs.all().isEmpty() ? LOOK_NANOS / 4 : WATCH_NANOS;
      for (Cable cable : outputs.all()) {
        wait = Math.min(wait, cable.pump(System.nanoTime()));
      }
      parking.pauseNanos(wait);
    }
  }

  /** Several cables may share a device, so it is closed only when none has it. */
  private void look() {
    Set<String> named =
        engine.patch().controls().stream()
            .filter(each -> each.cc() >= 0 && !closed)
            .map(Binding::device)
            .collect(toSet());
    controllers.entrySet().stream()
        .filter(each -> !named.contains(each.getKey()))
        .forEach(each -> each.getValue().close());
    controllers.keySet().retainAll(named);
    named.forEach(
        name ->
            controllers.computeIfAbsent(
                name, device -> InCable.ofControllers(device, desk, engine.health())));
    List<Cable> cables =
        Stream.of(inputs.all(), outputs.all(), controllers.values())
            .flatMap(Collection::stream)
            .toList();
    List<MidiDevice> devices = cables.isEmpty() ? List.of() : MidiDevices.all();
    cables.forEach(cable -> cable.look(devices));
    Set<MidiDevice> used =
        cables.stream().map(Cable::device).filter(Objects::nonNull).collect(toSet());
    opened.stream().filter(device -> !used.contains(device)).forEach(MidiDevice::close);
    opened.clear();
    opened.addAll(used);
  }

  @Override
  public void close() {
    closed = true;
    parking.wake();
    Threads.join(thread, 2000);
    inputs.close();
    outputs.close();
    look();
  }
}
