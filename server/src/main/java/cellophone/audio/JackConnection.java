package cellophone.audio;

import cellophone.api.Names;
import cellophone.patch.AudioSettings;
import cellophone.support.Parker;
import com.sun.jna.Callback;
import com.sun.jna.NativeLibrary;
import com.sun.jna.Platform;
import com.sun.jna.Pointer;
import java.io.IOException;
import java.nio.FloatBuffer;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.List;
import java.util.logging.Level;
import java.util.logging.Logger;
import java.util.stream.Stream;
import org.jaudiolibs.jnajack.Jack;
import org.jaudiolibs.jnajack.JackClient;
import org.jaudiolibs.jnajack.JackException;
import org.jaudiolibs.jnajack.JackOptions;
import org.jaudiolibs.jnajack.JackPort;
import org.jaudiolibs.jnajack.JackPortFlags;
import org.jaudiolibs.jnajack.JackPortType;
import org.jaudiolibs.jnajack.JackStatus;
import org.jspecify.annotations.Nullable;

/**
 * One JACK client, whose ports are all outputs or all inputs. JACK's process thread only copies
 * samples to or from a queue.
 */
final class JackConnection {
  private static final int MAX_PERIOD = 8192;
  private static final long ROUTING_NANOS = 500_000_000;
  private static final String CLIENT = "cellophone";

  /**
   * Loads JACK with its messages off. Both it and its binding would write to standard error at each
   * attempt to connect.
   */
  private static final class Library {
    interface Messages extends Callback {
      @SuppressWarnings("UnusedMethod") // the native library calls it
      void invoke(Pointer message);
    }

    static final Messages IGNORE = message -> {};
    static final Logger BINDING = Logger.getLogger("org.jaudiolibs");

    private Library() {}

    static Jack load() throws JackException {
      BINDING.setLevel(Level.OFF);
      Jack jack = Jack.getInstance();
      NativeLibrary library =
          NativeLibrary.getInstance(Platform.isWindows() ? "libjack64" : "jack");
      for (String hook : List.of("jack_set_error_function", "jack_set_info_function")) {
        library.getFunction(hook).invokeVoid(new Object[] {IGNORE});
      }
      return jack;
    }
  }

  final SampleQueue queue;
  final Parker parker = new Parker(false);

  private final Jack jack;
  private final JackClient client;
  private final JackPort[] ports;
  private final AudioSettings audio;
  private final boolean plays;

  /** Part of the target ports' names; empty for the physical ports. */
  private final String wanted;

  private long routedAt;
  private @Nullable String routingProblem;
  private volatile int period;
  private volatile @Nullable Throwable failure;
  private volatile boolean alive = true;

  JackConnection(String device, int channels, AudioSettings audio, boolean plays)
      throws IOException {
    this.audio = audio;
    this.plays = plays;
    queue = new SampleQueue(channels, audio.buffer() + 2 * MAX_PERIOD);
    ports = new JackPort[channels];
    wanted = device.replaceFirst("^[^:]*:?", "").strip();
    try {
      jack = Library.load();
    } catch (JackException | LinkageError e) {
      throw new IOException("JACK is not installed", e);
    }
    try {
      client =
          jack.openClient(
              plays ? CLIENT : CLIENT + "-in",
              EnumSet.of(JackOptions.JackNoStartServer),
              EnumSet.noneOf(JackStatus.class));
    } catch (JackException e) {
      throw new IOException("no JACK server is running", e);
    }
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
    if (client.getSampleRate() != audio.rate()) {
      throw new IOException(
          "runs at %d Hz, and audio.rate is %d".formatted(client.getSampleRate(), audio.rate()));
    }
    period = client.getBufferSize();
    if (!wanted.isEmpty() && targets().isEmpty()) {
      throw new IOException("has no port '" + wanted + "'");
    }
    for (int c = 0; c < ports.length; c++) {
      ports[c] =
          client.registerPort(
              (plays ? "out_" : "in_") + (c + 1),
              JackPortType.AUDIO,
              plays ? JackPortFlags.JackPortIsOutput : JackPortFlags.JackPortIsInput);
    }
    client.setProcessCallback((unused, frames) -> processOrFail(frames));
    client.onShutdown(unused -> alive = false);
    client.activate();
    connectPorts();
  }

  /** The other programs' ports that the device's name stands for, in the order of our channels. */
  private List<String> targets() throws JackException {
    EnumSet<JackPortFlags> kind =
        EnumSet.of(plays ? JackPortFlags.JackPortIsInput : JackPortFlags.JackPortIsOutput);
    if (wanted.isEmpty()) {
      kind.add(JackPortFlags.JackPortIsPhysical);
    }
    return Stream.of(jack.getPorts(client, null, JackPortType.AUDIO, kind))
        .filter(port -> Names.canonical(port).contains(Names.canonical(wanted)))
        .toList();
  }

  /** Connects each port that has lost its target, and says which have none; null if all have. */
  synchronized @Nullable String restoreRouting() {
    if (alive && System.nanoTime() - routedAt > ROUTING_NANOS) {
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
    if (Stream.of(port.getConnections())
        .anyMatch(peer -> wanted.isEmpty() ? !peer.startsWith(CLIENT) : peer.equals(target))) {
      return true;
    } else if (target == null) {
      return false;
    }
    try {
      jack.connect(client, plays ? port.getName() : target, plays ? target : port.getName());
      return true;
    } catch (JackException goneOrNotYetActive) {
      return false;
    }
  }

  /** JACK's binding would swallow a throw, so {@link #isAlive} passes it to a supervised thread. */
  private boolean processOrFail(int frames) {
    try {
      process(frames);
    } catch (Throwable thrown) {
      failure = thrown;
    }
    parker.wake();
    return true;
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
      queue.release(count);
    } else {
      queue.commit(count);
    }
  }

  /**
   * The number of frames to keep queued for playing: the buffer, but at least a period and two
   * blocks.
   */
  int targetFill() {
    return Math.max(audio.buffer(), period + 2 * audio.block());
  }

  /** The frames played so far. JACK plays a frame about two periods after it has taken it. */
  long position() {
    return Math.max(0, queue.released() - 2L * period);
  }

  /** False once the server has gone. Throws if JACK's callback has. */
  boolean isAlive() {
    if (failure != null) {
      throw new IllegalStateException("JACK's callback has thrown " + failure, failure);
    }
    return alive;
  }

  void close() {
    alive = false;
    parker.wake();
    synchronized (this) {
      client.close();
    }
  }
}
