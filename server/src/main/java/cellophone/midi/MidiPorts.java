package cellophone.midi;

import static java.util.stream.Collectors.toSet;

import cellophone.control.Desk;
import cellophone.engine.Engine;
import cellophone.engine.Parking;
import cellophone.engine.PlaybackClock;
import cellophone.engine.Threads;
import cellophone.patch.ModulePlan;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import javax.sound.midi.MidiDevice;

/** Keeps a cable for each MIDI module of the playing patch. Without any, MIDI is never loaded. */
public final class MidiPorts implements AutoCloseable {
  private static final long WATCH_NANOS = 50_000_000;
  private static final long LOOK_NANOS = 1_000_000_000;

  private final Engine engine;
  private final Desk desk;
  private final PlaybackClock clock;
  private final Parking parking = new Parking(false);
  private final List<Cable> cables = new ArrayList<>();
  private final Set<MidiDevice> opened = new HashSet<>();
  private final Thread thread = Threads.create("midi", this::run);
  private Map<String, ModulePlan> known = Map.of();
  private volatile boolean closed;

  /** Places its taps. Nothing moves until it starts. */
  public MidiPorts(Engine engine, Desk desk, PlaybackClock clock) {
    this.engine = engine;
    this.desk = desk;
    this.clock = clock;
    follow();
  }

  public void start() {
    thread.start();
  }

  private void run() {
    for (long lookedAt = System.nanoTime(); !closed; ) {
      if (System.nanoTime() - lookedAt > LOOK_NANOS) {
        lookedAt = System.nanoTime();
        look();
      }
      follow();
      long wait = cables.isEmpty() ? LOOK_NANOS / 4 : WATCH_NANOS;
      for (Cable cable : cables) {
        wait = Math.min(wait, cable.pump(System.nanoTime()));
      }
      parking.pauseNanos(wait);
    }
  }

  @SuppressWarnings("ReferenceEquality") // a patch is never changed, only replaced
  private void follow() {
    Map<String, ModulePlan> modules = engine.patch().modules();
    if (modules == known) {
      return;
    }
    known = modules;
    for (Cable cable : List.copyOf(cables)) {
      ModulePlan now = modules.get(cable.module.key());
      if (now == null || !now.buildsLike(cable.module)) {
        cable.close();
        cables.remove(cable);
      }
    }
    for (ModulePlan module : modules.values()) {
      if (cables.stream().noneMatch(cable -> cable.module.key().equals(module.key()))) {
        if (module.type() instanceof MidiIn) {
          cables.add(new InCable(module, desk, engine.health()));
        } else if (module.type() instanceof MidiOut) {
          cables.add(new OutCable(module, engine, clock, parking));
        }
      }
    }
    look();
  }

  /** Several cables may share a device, so it is closed only when none has it. */
  private void look() {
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
    cables.forEach(Cable::close);
    cables.clear();
    look();
  }
}
