package cellophone.audio;

import cellophone.api.Names;
import cellophone.jack.JackDevice;
import cellophone.jack.JackHandle;
import cellophone.patch.AudioSettings;
import cellophone.support.Parker;
import java.io.IOException;
import java.nio.FloatBuffer;
import java.util.ArrayList;
import java.util.List;
import org.jaudiolibs.jnajack.JackException;
import org.jaudiolibs.jnajack.JackPort;
import org.jaudiolibs.jnajack.JackPortType;
import org.jspecify.annotations.Nullable;

/**
 * One JACK client, whose ports are all outputs or all inputs. JACK's process thread only copies
 * samples to or from a queue.
 */
final class JackConnection {
  private static final int MAX_PERIOD = 8192;
  private static final long ROUTING_NANOS = 500_000_000;

  final SampleQueue queue;
  final Parker parker = new Parker(false);

  private final JackHandle client;
  private final JackPort[] ports;
  private final AudioSettings audio;
  private final boolean plays;

  /** Part of the target ports' names; empty for the physical ports. */
  private final String wanted;

  private long routedAt;
  private @Nullable String routingProblem;
  private volatile int period;
  private volatile int latency;

  /** When the queue's very first frame would have been taken, had there been no gap since. */
  private volatile long firstFrameAt = System.nanoTime();

  private long position;

  JackConnection(String device, int channels, AudioSettings audio, boolean plays)
      throws IOException {
    this.audio = audio;
    this.plays = plays;
    queue = new SampleQueue(channels, audio.buffer() + 2 * MAX_PERIOD);
    ports = new JackPort[channels];
    wanted = JackDevice.port(device);
    client = JackHandle.open(plays ? "" : "-in");
    try {
      activate();
    } catch (JackException | IOException e) {
      close();
      throw new IOException(
          "JACK " + (e instanceof IOException ? "" : "has failed: ") + e.getMessage(), e);
    } catch (RuntimeException | Error e) {
      close();
      throw e;
    }
  }

  private void activate() throws JackException, IOException {
    if (client.rate() != audio.rate()) {
      throw new IOException(
          "runs at %d Hz, and audio.rate is %d".formatted(client.rate(), audio.rate()));
    }
    period = client.period();
    if (!wanted.isEmpty() && targets().isEmpty()) {
      throw new IOException("has no port '" + wanted + "'");
    }
    for (int c = 0; c < ports.length; c++) {
      ports[c] = client.register((plays ? "out_" : "in_") + (c + 1), JackPortType.AUDIO, plays);
    }
    client.activate(this::process);
    connectPorts();
  }

  /** The other programs' ports that the device's name stands for, in the order of our channels. */
  private List<String> targets() throws JackException {
    return client.ports(JackPortType.AUDIO, !plays, wanted.isEmpty()).stream()
        .filter(port -> Names.canonical(port).contains(Names.canonical(wanted)))
        .toList();
  }

  /** Connects each port that has lost its target, and says which have none; null if all have. */
  synchronized @Nullable String restoreRouting() {
    if (client.isAlive() && System.nanoTime() - routedAt > ROUTING_NANOS) {
      try {
        connectPorts();
      } catch (JackException e) {
        routingProblem = "JACK has failed: " + e.getMessage();
      }
    }
    return routingProblem;
  }

  private void connectPorts() throws JackException {
    routedAt = System.nanoTime();
    latency = client.playbackLatency();
    List<String> targets = targets();
    List<String> unconnected = new ArrayList<>();
    for (int c = 0; c < ports.length; c++) {
      if (!connect(ports[c], c < targets.size() ? targets.get(c) : null)) {
        unconnected.add(ports[c].getShortName());
      }
    }
    routingProblem =
        unconnected.isEmpty()
            ? null
            : "JACK has no %s to connect %s to"
                .formatted(
                    wanted.isEmpty() ? "physical port" : "port '" + wanted + "'",
                    String.join(", ", unconnected));
  }

  /**
   * Without a name to connect to, a port that the user has routed to another program is left so.
   */
  private boolean connect(JackPort port, @Nullable String target) throws JackException {
    return client.peers(port).stream()
            .anyMatch(
                peer ->
                    wanted.isEmpty() ? !peer.startsWith(JackHandle.PROGRAM) : peer.equals(target))
        || (target != null && client.connect(port, plays, target));
  }

  private void process(int frames) {
    period = frames;
    int count = Math.min(frames, plays ? queue.size() : queue.room());
    for (int c = 0; c < ports.length; c++) {
      FloatBuffer samples = ports[c].getFloatBuffer();
      for (int i = 0; plays && i < frames; i++) {
        samples.put(i, i < count ? queue.get(c, i) : 0);
      }
      for (int i = 0; !plays && i < count; i++) {
        queue.set(c, i, samples.get(i));
      }
    }
    if (plays) {
      firstFrameAt = client.periodStart() - client.nanos(queue.released());
      queue.release(count);
    } else {
      queue.commit(count);
    }
    parker.wake();
  }

  /**
   * The number of frames to keep queued for playing: the buffer, but at least a period and two
   * blocks.
   */
  int targetFill() {
    return Math.max(audio.buffer(), period + 2 * audio.block());
  }

  /** The frames that the card has played by now. Only one thread may ask. */
  long position() {
    long due = (long) ((System.nanoTime() - firstFrameAt) * 1e-9 * audio.rate()) - latency;
    position = Math.max(position, Math.min(due, queue.released()));
    return position;
  }

  /** False once the server has gone. Throws if JACK's callback has. */
  boolean isAlive() {
    return client.isAlive();
  }

  void close() {
    client.close();
    parker.wake();
  }
}
