package cellophone.engine;

import cellophone.patch.AudioSettings;
import java.util.Collection;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;

/** How the piece is doing. Any thread may count and read. */
public final class Health {
  /** A module that has thrown. */
  public record Fault(String module, long time, Throwable cause) {
    @Override
    public String toString() {
      StackTraceElement[] trace = cause.getStackTrace();
      return "the module '%s' failed at sample %d: %s%s"
          .formatted(module, time, cause, trace.length == 0 ? "" : " in " + trace[0]);
    }
  }

  /** Gaps in the sound. */
  public final AtomicLong xruns = new AtomicLong();

  /** Frames that reached the audio stage after their time. */
  public final AtomicLong late = new AtomicLong();

  /** Frames and blocks that a stream or a recording had no room for. */
  public final AtomicLong dropped = new AtomicLong();

  /** Packets that were turned away. */
  public final AtomicLong refused = new AtomicLong();

  final Load audioLoad = new Load();
  final Load controlLoad = new Load();
  private final Map<Node, Fault> faults = new ConcurrentHashMap<>();
  private volatile String device = "none";

  /** The share of real time that a stage has spent working, over about the last second. */
  static final class Load {
    private volatile double share;

    void add(long nanos, AudioSettings audio) {
      double seconds = (double) audio.block() / audio.rate();
      double before = share;
      share = before + (nanos * 1e-9 - before * seconds);
    }
  }

  /** Of the busier stage. At 1 it cannot keep up. */
  public double load() {
    return Math.max(audioLoad.share, controlLoad.share);
  }

  /** The sound card that is playing, or {@code none}. */
  public String device() {
    return device;
  }

  public void device(String name) {
    device = name;
  }

  /** Oldest first. */
  public List<Fault> faults() {
    return faults.values().stream().sorted(Comparator.comparingLong(Fault::time)).toList();
  }

  void fault(Node node, Fault fault) {
    faults.put(node, fault);
  }

  /** Forgets the faults of modules that have been replaced. */
  void keepFaultsOf(Collection<Node> nodes) {
    faults.keySet().retainAll(new HashSet<>(nodes));
  }
}
