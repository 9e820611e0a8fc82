package cellophone.engine;

import static java.util.stream.Collectors.toMap;

import cellophone.api.Alarm;
import cellophone.patch.AudioSettings;
import java.util.Collection;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.Stream;

/** How the piece is doing. Any thread may count and read. */
public final class Health {
  /** What is wrong with a module. */
  public record Fault(String module, long time, String why) {
    /** It has thrown. */
    static Fault of(String module, long time, Throwable cause) {
      StackTraceElement[] trace = cause.getStackTrace();
      return new Fault(
          module,
          time,
          "it failed at sample %d, and is silent: %s%s"
              .formatted(time, cause, trace.length == 0 ? "" : " in " + trace[0]));
    }

    @Override
    public String toString() {
      return "the module '" + module + "': " + why;
    }
  }

  /** What one module has told of. */
  static final class Trouble implements Alarm {
    private final String module;
    private final AtomicLong count = new AtomicLong();
    private volatile String mended = "";
    private volatile String raised = "";

    private Trouble(String module) {
      this.module = module;
    }

    @Override
    public void mended(String what) {
      mended = what;
      count.incrementAndGet();
    }

    @Override
    public void raise(String why) {
      raised = why;
    }

    @Override
    public void clear() {
      raised = "";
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
  private final Set<Trouble> troubles = ConcurrentHashMap.newKeySet();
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
    Stream<Fault> raised =
        troubles.stream()
            .map(each -> new Fault(each.module, 0, each.raised))
            .filter(fault -> !fault.why.isEmpty())
            .distinct();
    return Stream.concat(faults.values().stream(), raised)
        .sorted(Comparator.comparingLong(Fault::time))
        .toList();
  }

  /** What modules have put right by themselves, and how often. */
  public Map<Fault, Long> mended() {
    return troubles.stream()
        .filter(each -> each.count.get() > 0)
        .collect(
            toMap(
                each -> new Fault(each.module, 0, each.mended),
                each -> each.count.get(),
                Long::sum));
  }

  Trouble watch(String module) {
    Trouble trouble = new Trouble(module);
    troubles.add(trouble);
    return trouble;
  }

  void forget(Trouble trouble) {
    troubles.remove(trouble);
  }

  void fault(Node node, Fault fault) {
    faults.put(node, fault);
  }

  /** Forgets the faults of modules that have been replaced. */
  void keepFaultsOf(Collection<Node> nodes) {
    faults.keySet().retainAll(new HashSet<>(nodes));
  }
}
