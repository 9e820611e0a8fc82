package cellophone.engine;

import static java.util.stream.Collectors.joining;
import static java.util.stream.Collectors.toMap;

import cellophone.api.Alarm;
import cellophone.api.Audio;
import cellophone.api.Clock;
import cellophone.patch.AudioSettings;
import cellophone.support.Supervisor;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.Stream;
import org.HdrHistogram.AtomicHistogram;
import org.jspecify.annotations.Nullable;

/** How the piece is doing. Any thread may count and read. */
public final class Health {
  /**
   * What is wrong with a module.
   *
   * @param time the sample at which it first failed; 0 for what it tells of itself
   */
  public record Fault(String module, long time, String why) {
    @Override
    public String toString() {
      return "the module '" + module + "': " + why;
    }
  }

  /** What one module has told of, or been caught at. Words are made only for those who ask. */
  static final class ModuleAlarm implements Alarm {
    private final String module;
    private final AtomicLong count = new AtomicLong();
    private volatile String mended = "";
    private volatile String raised = "";
    private volatile @Nullable Object cause;
    private volatile long firstFailedAt = Clock.NEVER;
    private volatile boolean failing;

    private ModuleAlarm(String module) {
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

    void failed(Object why, long time) {
      long first = Math.min(firstFailedAt, time);
      firstFailedAt = first;
      cause = why;
      failing = true;
    }

    void recovered() {
      failing = false;
    }

    private Stream<Fault> faults(boolean past) {
      Object why = cause;
      if (why == null || !(failing || past)) {
        return Stream.of(new Fault(module, 0, raised)).filter(fault -> !fault.why.isEmpty());
      }
      String what =
          why instanceof Throwable thrown
              ? "it has thrown "
                  + thrown
                  + Stream.of(thrown.getStackTrace())
                      .limit(1)
                      .map(place -> " in " + place)
                      .collect(joining())
              : why.toString();
      return Stream.of(
          new Fault(module, firstFailedAt, what + ", and is silent until it has started again"));
    }
  }

  private static final float AUDIBLE = 1e-4f;
  private static final long LONGEST_MICROS = 60_000_000;

  /** Gaps in the sound. */
  public final AtomicLong xruns = new AtomicLong();

  /** Frames that reached the audio stage after their time. */
  public final AtomicLong late = new AtomicLong();

  /**
   * Frames and blocks that a stream or a recording had no room for, and times that generations were
   * left out.
   */
  public final AtomicLong dropped = new AtomicLong();

  /** Packets that were turned away. */
  public final AtomicLong refused = new AtomicLong();

  final Load controlLoad = new Load();

  private final Supervisor supervisor = new Supervisor();
  private final Load audioLoad = new Load();
  private final AtomicHistogram blockMicros = new AtomicHistogram(LONGEST_MICROS, 2);
  private final Set<ModuleAlarm> alarms = ConcurrentHashMap.newKeySet();
  private final Map<String, String> problems = new ConcurrentSkipListMap<>();
  private volatile String device = "none";
  private volatile long soundedAt;
  private volatile List<Map<String, Object>> machines = List.of();

  /** In a cluster, the seconds by which the sound is ahead of the shared clock. */
  public volatile double offset;

  /** And the share by which the card runs fast. */
  public volatile double drift;

  /** The share of real time that a stage has spent working, over about the last second. */
  static final class Load {
    private volatile double share;

    void add(long nanos, AudioSettings audio) {
      double seconds = (double) audio.block() / audio.rate();
      double before = share;
      share = before + (nanos * 1e-9 - before * seconds);
    }
  }

  /** For the audio thread, which has taken so long over the block. */
  void recordBlock(Audio block, long nanos, AudioSettings audio) {
    audioLoad.add(nanos, audio);
    blockMicros.recordValue(Math.max(0, Math.min(LONGEST_MICROS, nanos / 1000)));
    if (block.peak(0, block.length()) > AUDIBLE) {
      soundedAt = block.time();
    }
  }

  /** The sample of the last block that was above -80 dB. */
  public long soundedAt() {
    return soundedAt;
  }

  /** The time within which that share of all blocks so far was made. */
  public double blockSeconds(double share) {
    return blockMicros.getValueAtPercentile(100 * share) / 1e6;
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

  /** How each machine of a cluster is doing, for JSON; empty on one machine. */
  public List<Map<String, Object>> machines() {
    return machines;
  }

  public void machines(List<Map<String, Object>> all) {
    machines = all;
  }

  /** Says what is wrong with one thing other than a module; null if nothing is any more. */
  public void problem(String topic, @Nullable String why) {
    if (why == null) {
      problems.remove(topic);
    } else {
      problems.put(topic, why);
    }
  }

  /** All that is wrong now, in words that stay the same while it does. */
  public List<String> problems() {
    return Stream.of(
            faults().stream().map(Fault::toString),
            problems.values().stream(),
            supervisor.problems().stream())
        .flatMap(each -> each)
        .toList();
  }

  /** Makes the piece's background threads. Their failures are among the problems. */
  public Supervisor supervisor() {
    return supervisor;
  }

  /** Oldest first. */
  public List<Fault> faults() {
    return faults(false);
  }

  /** The same, with those that are over. */
  public List<Fault> allFaults() {
    return faults(true);
  }

  private List<Fault> faults(boolean past) {
    return alarms.stream()
        .flatMap(each -> each.faults(past))
        .distinct()
        .sorted(Comparator.comparingLong(Fault::time).thenComparing(Fault::module))
        .toList();
  }

  /** What has been put right, and how often. */
  public Map<Fault, Long> recoveries() {
    return alarms.stream()
        .filter(each -> each.count.get() > 0)
        .collect(
            toMap(
                each -> new Fault(each.module, 0, each.mended),
                each -> each.count.get(),
                Long::sum));
  }

  ModuleAlarm newAlarm(String module) {
    return new ModuleAlarm(module);
  }

  void register(ModuleAlarm alarm) {
    alarms.add(alarm);
  }

  void unregister(ModuleAlarm alarm) {
    alarms.remove(alarm);
  }
}
