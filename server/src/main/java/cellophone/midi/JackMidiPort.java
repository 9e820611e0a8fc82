package cellophone.midi;

import cellophone.api.Names;
import cellophone.jack.JackHandle;
import cellophone.support.SpscRing;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicBoolean;
import org.jaudiolibs.jnajack.JackException;
import org.jaudiolibs.jnajack.JackMidi;
import org.jaudiolibs.jnajack.JackPort;
import org.jaudiolibs.jnajack.JackPortType;
import org.jspecify.annotations.Nullable;

/**
 * One MIDI port of ours in JACK. JACK's thread only copies its messages to or from a ring, each
 * with the time of its frame. The MIDI thread does the rest.
 */
final class JackMidiPort {
  private static final int SLOTS = 4096;

  /** Allows for the MIDI thread being woken late, or being busy with a scan. */
  private static final long MARGIN_NANOS = 30_000_000;

  /** Marks a gap in the ring. No message has this status. */
  private static final int MISSED = 0;

  private static final class Slot {
    final byte[] bytes = new byte[3];
    long frameAt;
  }

  private final JackHandle client;
  private final boolean sends;
  private final String owner;

  /** Part of the other port's name; empty if the user makes the connections. */
  private final String target;

  private final JackPort port;
  private final SpscRing<Slot> ring = new SpscRing<>(SLOTS, Slot::new);
  private final JackMidi.Event event = new JackMidi.Event();
  private final byte[] incoming = new byte[3];
  private final AtomicBoolean overflowed = new AtomicBoolean();
  private @Nullable Line user;
  private @Nullable String peer;
  private List<String> connected = List.of();
  private int joins;
  private long periodNanos;

  /** From the frame of a message to when it counts as heard. */
  private long latencyNanos;

  private long queued;

  /** How many messages were in periods that are over, and so have reached the other programs. */
  private volatile long delivered;

  private long written;

  JackMidiPort(JackHandle client, boolean sends, String owner, String name, String target)
      throws JackException {
    this.client = client;
    this.sends = sends;
    this.owner = owner;
    this.target = target;
    port = client.register(name, JackPortType.MIDI, sends);
  }

  /**
   * Ports of Cellophone are found only by a name that starts with that, so no loop comes unasked.
   */
  static Optional<String> findPeer(JackHandle client, boolean sends, String target)
      throws JackException {
    boolean ours = Names.canonical(target).startsWith(JackHandle.PROGRAM);
    List<String> ports =
        client.ports(JackPortType.MIDI, !sends, false).stream()
            .filter(name -> ours || !name.startsWith(JackHandle.PROGRAM))
            .toList();
    return Names.device(target, ports, name -> name, name -> "");
  }

  String owner() {
    return owner;
  }

  String shortName() {
    return port.getShortName();
  }

  boolean serves(String wantedOwner, String wantedTarget) {
    return owner.equals(wantedOwner) && target.equals(wantedTarget);
  }

  boolean isInUse() {
    return user != null;
  }

  boolean isSending() {
    return delivered < queued;
  }

  /** Has its user connect afresh, which ends the notes. */
  void interrupt() {
    if (user != null) {
      user.interrupted = true;
    }
  }

  /** Connects the port if it has lost its target, and finds its latency. */
  void route() throws JackException {
    List<String> before = connected;
    connected = client.peers(port);
    if (!connected.containsAll(before) && (!sends || peer == null || !connected.contains(peer))) {
      // The other program may have ended in the middle of a note.
      interrupt();
    }
    if (target.isEmpty()) {
      peer = connected.isEmpty() ? null : connected.get(0);
    } else if (peer == null || !connected.contains(peer)) {
      peer = findPeer(client, sends, target).orElse(null);
      if (peer != null && !connected.contains(peer) && !client.connect(port, sends, peer)) {
        peer = null;
      }
      connected = client.peers(port);
    }
    joins += before.containsAll(connected) ? 0 : 1;
    periodNanos = client.nanos(client.period());
    latencyNanos = client.nanos(latency());
  }

  /**
   * What another program sends or receives at a frame belongs with the sound of that frame, which
   * has yet to pass through the card. A cable has a latency of its own, which for an input is past.
   */
  private int latency() throws JackException {
    if (peer == null || !client.ports(JackPortType.MIDI, !sends, true).contains(peer)) {
      return client.playbackLatency();
    }
    return sends ? client.latency(peer, true) : -client.latency(peer, false);
  }

  MidiLine open(MidiLine.@Nullable Listener listener) {
    user = new Line(listener);
    return user;
  }

  /**
   * Takes the messages of a period, on JACK's thread. Returns whether there were any.
   *
   * @param missed whether JACK has run the periods before it without us
   */
  boolean read(long periodStart, boolean missed) {
    try {
      if (missed && !offer(MISSED, 0, 0, periodStart)) {
        overflowed.set(true);
      }
      int count = JackMidi.getEventCount(port);
      for (int i = 0; i < count; i++) {
        JackMidi.eventGet(event, port, i);
        if (event.size() >= 1 && event.size() <= incoming.length) {
          Arrays.fill(incoming, (byte) 0);
          event.read(incoming);
          if (isWellFormed(incoming, event.size())
              && !offer(
                  incoming[0],
                  incoming[1],
                  incoming[2],
                  periodStart + client.nanos(event.time()))) {
            overflowed.set(true);
          }
        }
      }
      return count > 0;
    } catch (JackException e) {
      overflowed.set(true);
      return true;
    }
  }

  private boolean offer(int status, int first, int second, long frameAt) {
    Slot slot = ring.claim();
    if (slot != null) {
      slot.bytes[0] = (byte) status;
      slot.bytes[1] = (byte) first;
      slot.bytes[2] = (byte) second;
      slot.frameAt = frameAt;
      ring.publish();
    }
    return slot != null;
  }

  private static boolean isWellFormed(byte[] bytes, int size) {
    return bytes[0] < 0 && bytes[1] >= 0 && bytes[2] >= 0 && size == length(bytes[0] & 0xFF);
  }

  /** The bytes of a message with that status; 0 for a system exclusive one. */
  private static int length(int status) {
    return switch (status < 0xF0 ? status & 0xF0 : status) {
      case 0x80, 0x90, 0xA0, 0xB0, 0xE0, 0xF2 -> 3;
      case 0xC0, 0xD0, 0xF1, 0xF3 -> 2;
      case 0xF0, 0xF7 -> 0;
      default -> 1;
    };
  }

  /**
   * Gives the listener what has been read. A flood must not keep the thread from its other work.
   */
  void deliver() {
    MidiLine.Listener listener = user == null ? null : user.listener;
    int left = SLOTS;
    for (Slot slot = ring.peek(); slot != null && left-- > 0; slot = ring.peek()) {
      if (listener != null && slot.bytes[0] == MISSED) {
        listener.missed();
      } else if (listener != null) {
        listener.receive(
            slot.bytes[0] & 0xFF, slot.bytes[1], slot.bytes[2], slot.frameAt + latencyNanos);
      }
      ring.release();
    }
    if (overflowed.getAndSet(false) && listener != null) {
      listener.lost();
    }
  }

  /** Writes the messages that fall in a period, and those that are late, on JACK's thread. */
  void write(long periodStart, int frames) {
    delivered = written;
    try {
      JackMidi.clearBuffer(port);
      long frame = 0;
      for (Slot slot = ring.peek(); slot != null; slot = ring.peek()) {
        frame = Math.max(frame, Math.round((slot.frameAt - periodStart) * 1e-9 * client.rate()));
        if (frame >= frames || JackMidi.maxEventSize(port) < slot.bytes.length) {
          break;
        }
        JackMidi.eventWrite(port, (int) frame, slot.bytes, length(slot.bytes[0] & 0xFF));
        ring.release();
        written++;
      }
    } catch (JackException noRoom) {
      // The rest goes out in the next period.
    }
  }

  void unregister() {
    try {
      client.unregister(port);
    } catch (JackException gone) {
      // It has gone with its server.
    }
  }

  private final class Line implements MidiLine {
    private final @Nullable Listener listener;
    private boolean interrupted;

    Line(@Nullable Listener listener) {
      this.listener = listener;
    }

    @Override
    public String name() {
      return JackMidiClient.PREFIX + (peer == null ? port.getName() : peer);
    }

    @Override
    public boolean isCurrent() {
      return client.isAlive() && !interrupted && (target.isEmpty() || peer != null);
    }

    @Override
    public int joins() {
      return joins;
    }

    @Override
    public long leadNanos() {
      return latencyNanos + periodNanos + MARGIN_NANOS;
    }

    @Override
    public boolean send(int status, int first, int second, long heardAt) {
      boolean taken = offer(status, first, second, heardAt - latencyNanos);
      queued += taken ? 1 : 0;
      return taken;
    }

    @Override
    public void close() {
      user = null;
    }
  }
}
