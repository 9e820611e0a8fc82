package cellophone.midi;

import cellophone.jack.JackDevice;
import cellophone.jack.JackHandle;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jaudiolibs.jnajack.JackException;
import org.jaudiolibs.jnajack.JackPortType;
import org.jspecify.annotations.Nullable;

/**
 * The JACK client that has all our MIDI inputs, or all our outputs. With both in one, any program
 * that is connected both ways would be a period late. It is open only while the patch asks for it.
 */
final class JackMidiClient {
  static final String PREFIX = "jack:";

  private static final long DRAIN_NANOS = 250_000_000;

  private static final long STALL_NANOS = 2_000_000_000;

  /** JACK allows longer names, but not on every system. */
  private static final int MAX_PORT_NAME = 48;

  private final boolean sends;
  private final Runnable wake;
  private @Nullable JackHandle client;

  /** Replaced as a whole, since JACK's thread reads it. */
  private volatile JackMidiPort[] ports = {};

  private volatile long processedAt;

  /** Where the next period starts, unless it is missed. For JACK's thread. */
  private int nextFrame;

  /** Why the client cannot be used, until the next scan. */
  private @Nullable IOException failure;

  /** Whether a line has been asked for since {@link #closeUnused}. */
  private boolean asked;

  JackMidiClient(boolean sends, Runnable wake) {
    this.sends = sends;
    this.wake = wake;
  }

  /** One line for each of the other programs' ports; none without a server. */
  static List<String> describe() {
    try (JackHandle lister = JackHandle.open("-devices")) {
      List<String> lines = new ArrayList<>();
      for (boolean outputs : new boolean[] {true, false}) {
        for (String port : lister.ports(JackPortType.MIDI, outputs, false)) {
          lines.add("%s%s (%s): JACK".formatted(PREFIX, port, outputs ? "in" : "out"));
        }
      }
      return lines;
    } catch (IOException | JackException noServer) {
      return List.of();
    }
  }

  void scan() {
    failure = null;
    try {
      if (client != null && !client.isAlive()) {
        close();
      } else if (client != null && System.nanoTime() - processedAt > STALL_NANOS) {
        // A request to a frozen server would never return, so none is made.
        failure = new IOException("missing, since JACK has stalled");
        Stream.of(ports).forEach(JackMidiPort::interrupt);
        return;
      }
      for (JackMidiPort port : ports) {
        port.route();
      }
    } catch (JackException gone) {
      close();
    } catch (RuntimeException e) {
      close();
      throw e;
    }
  }

  /** As {@link MidiDevices#open}. */
  MidiLine open(String owner, String wanted, MidiLine.@Nullable Listener listener)
      throws IOException {
    asked = true;
    if (failure != null) {
      throw failure;
    }
    try {
      JackMidiPort port = portFor(owner, JackDevice.port(wanted));
      MidiLine line = port.open(listener);
      if (!line.isCurrent()) {
        line.close();
        throw new IOException("missing");
      }
      return line;
    } catch (JackException e) {
      throw new IOException("refused by JACK", e);
    }
  }

  /** A module that is rebuilt gets its port again, with the connections that its user has made. */
  private JackMidiPort portFor(String owner, String target) throws IOException, JackException {
    Optional<JackMidiPort> kept =
        Stream.of(ports).filter(port -> !port.isInUse() && port.serves(owner, target)).findFirst();
    if (kept.isPresent()) {
      return kept.get();
    }
    JackHandle open = client();
    if (!target.isEmpty() && JackMidiPort.findPeer(open, sends, target).isEmpty()) {
      throw new IOException("missing");
    }
    removePorts(port -> !port.isInUse() && port.owner().equals(owner));
    JackMidiPort port = new JackMidiPort(open, sends, owner, freeName(owner), target);
    ports = Stream.concat(Stream.of(ports), Stream.of(port)).toArray(JackMidiPort[]::new);
    port.route();
    return port;
  }

  private String freeName(String owner) {
    String stem = owner.substring(0, Math.min(owner.length(), MAX_PORT_NAME));
    List<String> taken = Stream.of(ports).map(JackMidiPort::shortName).toList();
    String name = stem;
    for (int number = 2; taken.contains(name); number++) {
      name = stem + "-" + number;
    }
    return name;
  }

  private JackHandle client() throws IOException, JackException {
    if (client == null) {
      try {
        JackHandle opened = JackHandle.open(sends ? "-midi-out" : "-midi-in");
        client = opened;
        processedAt = System.nanoTime();
        opened.activate(frames -> process(opened, frames));
      } catch (IOException e) {
        failure = new IOException("missing, since " + e.getMessage(), e);
        throw failure;
      } catch (JackException e) {
        close();
        throw e;
      }
    }
    return client;
  }

  /** Runs on JACK's thread. */
  private void process(JackHandle jack, int frames) {
    long start = jack.periodStart();
    processedAt = start;
    int frame = jack.periodFrame();
    boolean missed = frame != nextFrame;
    nextFrame = frame + frames;
    boolean received = false;
    for (JackMidiPort port : ports) {
      if (sends) {
        port.write(start, frames);
      } else {
        received |= port.read(start, missed);
      }
    }
    if (received) {
      wake.run();
    }
  }

  void deliver() {
    for (JackMidiPort port : ports) {
      port.deliver();
    }
  }

  /**
   * The client itself stays while a port is being looked for, since each one that comes or goes
   * disturbs JACK's other programs.
   */
  void closeUnused() {
    if (failure == null) {
      removePorts(port -> !port.isInUse());
      if (ports.length == 0 && !asked) {
        close();
      }
    }
    asked = false;
  }

  /** Waits until the ports have sent their last messages, which end their notes. */
  private void removePorts(Predicate<JackMidiPort> unused) {
    List<JackMidiPort> leaving = Stream.of(ports).filter(unused).toList();
    long deadline = System.nanoTime() + DRAIN_NANOS;
    while (leaving.stream().anyMatch(JackMidiPort::isSending) && deadline - System.nanoTime() > 0) {
      LockSupport.parkNanos(1_000_000);
    }
    ports = Stream.of(ports).filter(unused.negate()).toArray(JackMidiPort[]::new);
    leaving.forEach(JackMidiPort::unregister);
  }

  void close() {
    JackHandle closing = client;
    client = null;
    ports = new JackMidiPort[0];
    if (closing != null) {
      closing.close();
    }
  }
}
