package cellophone.engine;

import static java.util.stream.Collectors.joining;
import static java.util.stream.Collectors.toMap;

import cellophone.api.Alarm;
import cellophone.api.Clock;
import cellophone.measures.Reading;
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
import org.jspecify.annotations.Nullable;

/** The engine's counters, faults and problems. Any thread may update and read them. */
public final class Health {
  /** Something that is not as the patch says. The kind is one word, such as {@code card}. */
  public record Problem(String kind, String text) {}

  /**
   * What is wrong with a module.
   *
   * @param time the sample at which it first failed; 0 for an alarm that it raised itself
   */
  public record Fault(String module, long time, String why) {
    @Override
    public String toString() {
      return "the module '" + module + "': " + why;
    }
  }

  /**
   * The alarms and failures of one module. Text is built only on request, so the stages never
   * allocate for it.
   */
  static final class ModuleAlarm implements Alarm {
    private final String module;
    private final AtomicLong late;
    private final AtomicLong count = new AtomicLong();
    private volatile String mended = "";
    private volatile String raised = "";
    private volatile @Nullable Object cause;
    private volatile long firstFailedAt = Clock.NEVER;
    private volatile boolean failing;

    private ModuleAlarm(String module, AtomicLong late) {
      this.module = module;
      this.late = late;
    }

    @Override
    public void late() {
      late.incrementAndGet();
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

  /** Buffer underruns, each of which is a gap in the sound. */
  public final AtomicLong xruns = new AtomicLong();

  /**
   * Frames that reached the audio stage after their time, rules that acted after theirs, and
   * recordings that the disk had not delivered.
   */
  public final AtomicLong late = new AtomicLong();

  /**
   * Frames and blocks that a stream or a recording had no room for, plus the times that generations
   * were skipped.
   */
  public final AtomicLong dropped = new AtomicLong();

  /** Packets that were refused. */
  public final AtomicLong refused = new AtomicLong();

  final Load controlLoad = new Load();

  private final Supervisor supervisor = new Supervisor();
  private final Load audioLoad = new Load();
  private final BlockTimes blockTimes = new BlockTimes();
  private final Set<ModuleAlarm> alarms = ConcurrentHashMap.newKeySet();
  private final Map<String, String> problems = new ConcurrentSkipListMap<>();
  private volatile String device = "none";
  private volatile Reading reading = Reading.NONE;
  private volatile List<Map<String, Object>> machines = List.of();
  private volatile String overrideEnd = "";
  private volatile Hours hours = Hours.ALWAYS_OPEN;
  private volatile String following = "";

  /** In a cluster, the seconds by which the sound is ahead of the shared clock. */
  public volatile double offset;

  /** In a cluster, the fraction by which the sound card runs faster than the shared clock. */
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

  /** Records the nanoseconds that the audio thread spent on a block. */
  void recordBlock(long nanos, AudioSettings audio) {
    audioLoad.add(nanos, audio);
    blockTimes.record(nanos, (double) audio.block() / audio.rate());
  }

  /** The newest measures of the live sound. */
  public Reading reading() {
    return reading;
  }

  public void reading(Reading newest) {
    reading = newest;
  }

  /** A quantile, from 0 to 1, of the time to render a block over the whole run. */
  public double blockSeconds(double quantile) {
    return blockTimes.overall(quantile);
  }

  /** The same over the last five to ten minutes of sound. */
  public double recentBlockSeconds(double quantile) {
    return blockTimes.recent(quantile);
  }

  /** The share of real time that the busier stage spends working. At 1 it cannot keep up. */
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

  /** The date and time at which the override of the opening hours ends; empty if there is none. */
  public String overrideEnd() {
    return overrideEnd;
  }

  public void overrideEnd(String time) {
    overrideEnd = time;
  }

  public Hours hours() {
    return hours;
  }

  public void hours(Hours now) {
    hours = now;
  }

  /** The outside clock that this machine listens to, and how that is; empty if there is none. */
  public String following() {
    return following;
  }

  public void following(String clock) {
    following = clock;
  }

  /**
   * Sets the problem of a topic other than a module; null clears it.
   *
   * @param topic a word for the kind of problem, which users see and filter by. Where several of a
   *     kind can exist at once, a space and a name follow.
   */
  public void problem(String topic, @Nullable String why) {
    if (why == null) {
      problems.remove(topic);
    } else {
      problems.put(topic, why);
    }
  }

  /** Every current fault and problem. The text of each stays the same while it lasts. */
  public List<String> problems() {
    return problemsWithKinds().stream().map(Problem::text).toList();
  }

  /** The same with their kinds. A fault has the kind {@code module}. */
  public List<Problem> problemsWithKinds() {
    return Stream.of(
            faults().stream().map(fault -> new Problem("module", fault.toString())),
            problems.entrySet().stream()
                .map(each -> new Problem(each.getKey().split(" ", 2)[0], each.getValue())),
            supervisor.problems().stream().map(text -> new Problem("thread", text)))
        .flatMap(each -> each)
        .toList();
  }

  /** Makes the piece's background threads. Their failures are among the problems. */
  public Supervisor supervisor() {
    return supervisor;
  }

  /** The current faults, oldest first. */
  public List<Fault> faults() {
    return faults(false);
  }

  /** The current and the past faults, oldest first. */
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

  /** What the modules have recovered from, and how often. */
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
    return new ModuleAlarm(module, late);
  }

  void register(ModuleAlarm alarm) {
    alarms.add(alarm);
  }

  void unregister(ModuleAlarm alarm) {
    alarms.remove(alarm);
  }
}
