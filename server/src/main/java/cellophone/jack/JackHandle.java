package cellophone.jack;

import com.sun.jna.Callback;
import com.sun.jna.Function;
import com.sun.jna.NativeLibrary;
import com.sun.jna.Platform;
import com.sun.jna.Pointer;
import java.io.IOException;
import java.lang.reflect.Field;
import java.util.EnumSet;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.IntConsumer;
import java.util.logging.Level;
import java.util.logging.Logger;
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
 * One client of a JACK server. Thread-safe: once it has been closed its methods throw, where the
 * library's own would read memory that has been freed.
 */
public final class JackHandle implements AutoCloseable {
  /** What the names of all our clients start with. */
  public static final String PROGRAM = "cellophone";

  /** The clients of this process that have not been closed. */
  private static final List<JackHandle> OPEN = new CopyOnWriteArrayList<>();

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

    static Function function(String name) {
      return NativeLibrary.getInstance(Platform.isWindows() ? "libjack64" : "jack")
          .getFunction(name);
    }

    static Jack load() throws IOException {
      BINDING.setLevel(Level.OFF);
      try {
        Jack jack = Jack.getInstance();
        for (String hook : List.of("jack_set_error_function", "jack_set_info_function")) {
          function(hook).invokeVoid(new Object[] {IGNORE});
        }
        return jack;
      } catch (JackException | LinkageError e) {
        throw new IOException("JACK is not installed", e);
      }
    }
  }

  private final Jack jack;
  private final JackClient client;
  private final int rate;
  private volatile @Nullable Throwable failure;
  private volatile boolean serverGone;
  private volatile boolean closed;

  private JackHandle(Jack jack, JackClient client) throws JackException {
    this.jack = jack;
    this.client = client;
    rate = client.getSampleRate();
    client.onShutdown(unused -> serverGone = true);
  }

  /** Opens a client whose name is the program's with that suffix. It starts no server. */
  public static JackHandle open(String suffix) throws IOException {
    Jack jack = Library.load();
    synchronized (OPEN) {
      // The library would free the clients of a server that has gone, while their owners use them.
      if (OPEN.stream().anyMatch(each -> each.serverGone)) {
        OPEN.forEach(JackHandle::close);
      }
      try {
        JackHandle handle =
            new JackHandle(
                jack,
                jack.openClient(
                    PROGRAM + suffix,
                    EnumSet.of(JackOptions.JackNoStartServer),
                    EnumSet.noneOf(JackStatus.class)));
        OPEN.add(handle);
        return handle;
      } catch (JackException e) {
        throw new IOException("no JACK server is running", e);
      }
    }
  }

  /** Has JACK's thread call {@code process} with the number of frames of each period. */
  public synchronized void activate(IntConsumer process) throws JackException {
    client()
        .setProcessCallback(
            (unused, frames) -> {
              try {
                process.accept(frames);
              } catch (Throwable thrown) {
                // The binding would swallow it, so isAlive passes it to a supervised thread.
                failure = thrown;
              }
              return true;
            });
    client.activate();
  }

  /** False once the server has gone, or this has been closed. Throws if the callback has. */
  public boolean isAlive() {
    if (failure != null) {
      throw new IllegalStateException("JACK's callback has thrown " + failure, failure);
    }
    return !serverGone && !closed;
  }

  public int rate() {
    return rate;
  }

  public synchronized int period() throws JackException {
    return client().getBufferSize();
  }

  /**
   * When the period began that is being processed, as a {@code System.nanoTime}. JACK has filtered
   * out how late its threads were woken. Only the callback may ask.
   */
  public long periodStart() {
    try {
      long first = client.getLastFrameTime();
      long start = 0;
      // The two clocks must be read at one moment, which is tried again if the thread was held up.
      for (int tries = 0; tries < 3; tries++) {
        long before = System.nanoTime();
        int elapsed = (int) (client.getFrameTime() - first);
        long after = System.nanoTime();
        start = after - nanos(elapsed);
        if (after - before < 200_000) {
          break;
        }
      }
      return start;
    } catch (JackException e) {
      throw new IllegalStateException(e);
    }
  }

  /** The first frame of that period, which wraps. Only the callback may ask. */
  public int periodFrame() {
    try {
      return (int) client.getLastFrameTime();
    } catch (JackException e) {
      throw new IllegalStateException(e);
    }
  }

  /** How long so many frames last. */
  public long nanos(long frames) {
    return (long) (frames * 1e9 / rate);
  }

  public synchronized JackPort register(String name, JackPortType type, boolean output)
      throws JackException {
    return client().registerPort(name, type, direction(output));
  }

  public synchronized void unregister(JackPort port) throws JackException {
    client().unregisterPort(port);
  }

  /** The full names of all programs' outputs or inputs of a type, or only of the physical ones. */
  public synchronized List<String> ports(JackPortType type, boolean outputs, boolean physical)
      throws JackException {
    EnumSet<JackPortFlags> kind = EnumSet.of(direction(outputs));
    if (physical) {
      kind.add(JackPortFlags.JackPortIsPhysical);
    }
    return List.of(jack.getPorts(client(), null, type, kind));
  }

  private static JackPortFlags direction(boolean output) {
    return output ? JackPortFlags.JackPortIsOutput : JackPortFlags.JackPortIsInput;
  }

  /** The full names of the ports that one of ours is connected to. */
  public synchronized List<String> peers(JackPort port) throws JackException {
    client();
    return List.of(port.getConnections());
  }

  /** Returns false if the other port has gone, or its program is not active yet. */
  public synchronized boolean connect(JackPort own, boolean output, String other) {
    try {
      jack.connect(client(), output ? own.getName() : other, output ? other : own.getName());
      return true;
    } catch (JackException refused) {
      return false;
    }
  }

  /**
   * The frames from the start of a period until the card plays its first one. A server whose card
   * does not say is taken to need two periods.
   */
  public synchronized int playbackLatency() throws JackException {
    List<String> card = ports(JackPortType.AUDIO, false, true);
    int declared = card.isEmpty() ? 0 : latency(card.get(0), true);
    return declared > 0 ? declared : 2 * period();
  }

  /** The playback or the capture latency of any program's port, in frames; 0 if it has gone. */
  public synchronized int latency(String port, boolean playback) throws JackException {
    // The binding knows the latency only of a client's own ports, so this goes round it.
    Object address;
    try {
      Field field = JackClient.class.getDeclaredField("clientPtr");
      field.setAccessible(true);
      address = field.get(client());
    } catch (ReflectiveOperationException e) {
      throw new JackException(e);
    }
    Pointer found =
        Library.function("jack_port_by_name").invokePointer(new Object[] {address, port});
    int[] range = new int[2];
    if (found != null) {
      Library.function("jack_port_get_latency_range")
          .invokeVoid(new Object[] {found, playback ? 1 : 0, range});
    }
    return range[1];
  }

  private JackClient client() throws JackException {
    if (closed) {
      throw new JackException("its server has gone");
    }
    return client;
  }

  @Override
  public synchronized void close() {
    if (!closed) {
      closed = true;
      client.close();
      OPEN.remove(this);
    }
  }
}
