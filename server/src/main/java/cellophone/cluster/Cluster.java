package cellophone.cluster;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.joining;
import static java.util.stream.Collectors.toSet;

import cellophone.control.Agreement;
import cellophone.control.Desk;
import cellophone.control.Ledger;
import cellophone.control.SavedState;
import cellophone.engine.Engine;
import cellophone.engine.Event;
import cellophone.engine.PlaybackClock;
import cellophone.engine.Refusal;
import cellophone.patch.AudioSettings;
import cellophone.patch.Json;
import cellophone.patch.ModulePlan;
import cellophone.patch.Patch;
import java.io.Closeable;
import java.io.IOException;
import java.security.SecureRandom;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.Set;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * This machine among the others. It outlasts a piece that has to start anew. One thread does all of
 * its work; the public methods are for any.
 */
public final class Cluster implements Agreement, Closeable {
  private static final Logger LOG = LoggerFactory.getLogger(Cluster.class);
  private static final long TICK_MILLIS = 20;
  private static final long PING_NANOS = 100_000_000;
  private static final long QUICK_PING_NANOS = 15_000_000;
  private static final long REPORT_NANOS = 1_500_000_000;
  private static final long TIDY_NANOS = 250_000_000;

  /** A machine that is heard, but is no member, is waited for so long before a piece is begun. */
  private static final long MEETING_NANOS = 8_000_000_000L;

  private static final long JOINING_NANOS = 40_000_000_000L;

  /** The leader takes no proposal that is older, or that comes from another time line. */
  private static final double STALE_SECONDS = 10;

  final Worker worker = new Worker();
  final Wire wire;
  final Outbox outbox;
  final Roll roll;
  final Standing standing;
  final SharedClock clock;
  final Agenda agenda =
      new Agenda((stamp, motions) -> requireNonNull(this.seat).take(stamp, motions));

  private final Patch patch;
  private final PlaybackClock playback;
  private final SecureRandom random = new SecureRandom();

  private volatile @Nullable Seat seat;
  private volatile @Nullable Member leader;
  private volatile long stampedAt = System.nanoTime();
  private volatile boolean closed;
  private OptionalLong joinedChain = OptionalLong.empty();
  private long savedTime = -1;
  private long tidiedAt = System.nanoTime();
  private long pingedAt = System.nanoTime();
  private long reportedAt = pingedAt - REPORT_NANOS;

  /** The patch names this machine. The secret may be empty if {@link #needsSecret} is false. */
  public Cluster(Patch patch, String secret, String release) {
    this.patch = patch;
    AudioSettings audio = patch.audio();
    Object terms =
        List.of(
            patch.machines().nodes().toString(),
            patch.machines().latency(),
            List.of(audio.rate(), audio.block(), audio.buffer(), audio.lookahead()));
    wire = new Wire(patch.machines(), new Seal(secret, release, terms), new Ear());
    roll = new Roll(wire.self());
    standing = new Standing(patch.machines().nodes().keySet(), wire, roll);
    clock = new SharedClock(audio.rate(), System.nanoTime());
    outbox = new Outbox(wire, clock);
    playback = new PlaybackClock(audio.rate(), System.nanoTime());
    wire.start();
    worker.repeat(this::tick, TICK_MILLIS);
  }

  public static boolean needsSecret(Patch patch) {
    return !Hosts.areAllLoopback(patch.machines().nodes().values());
  }

  /** When each sample is to be heard, on every machine. */
  public PlaybackClock playback() {
    return playback;
  }

  /**
   * Waits for the state of the machines that are playing. Empty if this one is to begin the piece.
   *
   * @param saved the sample of the state that it would begin from; -1 for none
   */
  public Optional<SavedState> join(long saved) throws IOException {
    worker.run(() -> savedTime = saved);
    for (long began = System.nanoTime(); !closed; LockSupport.parkNanos(20_000_000)) {
      long waited = System.nanoTime() - began;
      Member donor =
          worker
              .call(
                  () ->
                      clock.isSet() && agenda.hasUnfit()
                          ? Optional.ofNullable(leader)
                          : Optional.<Member>empty())
              .orElse(null);
      Optional<Parcel> parcel =
          donor == null ? Optional.empty() : fetch(donor, JOINING_NANOS / 1_000_000);
      if (parcel.isPresent()) {
        LOG.info("joins the piece of '{}'", requireNonNull(donor).name());
        worker.run(() -> joinedChain = OptionalLong.of(parcel.get().chain()));
        return parcel.map(Parcel::state);
      } else if (wire.hasTried()
          && (waited > JOINING_NANOS || worker.call(() -> isFounder(waited)))) {
        LOG.info("no other machine is playing, so this one begins");
        worker.run(() -> joinedChain = OptionalLong.empty());
        return Optional.empty();
      }
    }
    throw new IOException("stopped before it had joined the others");
  }

  private boolean isFounder(long waited) {
    Set<String> members = roll.members().stream().map(Member::name).collect(toSet());
    boolean hearsOthers =
        patch.machines().nodes().keySet().stream()
            .anyMatch(name -> !members.contains(name) && wire.hears(name));
    return roll.leader(false).isEmpty()
        && roll.founder().equals(Optional.of(self()))
        && (!hearsOthers || waited > MEETING_NANOS);
  }

  /**
   * Has a piece play its part, until the result is closed. It comes after {@link #join}, and before
   * the engine's start.
   *
   * @param resumed the events that the engine has from its saved state
   */
  public Closeable seat(Engine engine, Desk desk, List<Event> resumed) throws IOException {
    worker.run(
        () -> {
          if (joinedChain.isEmpty()) {
            clock.set((double) engine.time() - ahead(), System.nanoTime());
          }
          seat =
              new Seat(
                  this, engine, new Ledger(engine, desk, this, resumed), joinedChain.isPresent());
          agenda.follow(joinedChain.orElseGet(this::newId));
          standing.show(engine.health());
          reportedAt -= REPORT_NANOS;
          tick();
        });
    return () ->
        worker.run(
            () -> {
              requireNonNull(seat).close();
              seat = null;
              agenda.leave();
              reportedAt -= REPORT_NANOS;
            });
  }

  /** Whether the piece is on another time line than the others', and must {@link #join} anew. */
  public boolean isAstray() {
    Seat playing = seat;
    return playing != null && playing.isAstray();
  }

  @Override
  public void propose(Proposal proposal) throws Refusal {
    if (outbox.add(proposal)) {
      worker.post(this::flush);
    }
  }

  @Override
  public boolean leads() {
    return self().equals(leader);
  }

  @Override
  public double unheardSeconds() {
    // The leader looks at its rules and its calendar twenty times a second.
    return Math.min(STALE_SECONDS, (System.nanoTime() - stampedAt) * 1e-9) + 0.1;
  }

  @Override
  public long notice() {
    return ahead() + patch.audio().lookahead() + patch.audio().samples(Seat.REBUILD_SECONDS);
  }

  /** From the sample that is heard to the first that a command can reach on every machine. */
  long ahead() {
    AudioSettings audio = patch.audio();
    return audio.buffer() + 6L * audio.block() + audio.samples(patch.machines().latency());
  }

  Member self() {
    return wire.self();
  }

  long newId() {
    return random.nextLong();
  }

  private void flush() {
    int lost = outbox.flush();
    if (seat != null) {
      seat.health().dropped.addAndGet(lost);
    }
  }

  private void tick() {
    long now = System.nanoTime();
    Member first = roll.leader(seat != null).orElse(null);
    if (!Objects.equals(first, leader)) {
      leader = first;
      clock.forget();
    }
    if (first != null
        && !leads()
        && now - pingedAt > (clock.isSet() ? PING_NANOS : QUICK_PING_NANOS)) {
      pingedAt = now;
      wire.whisper(first, Map.of("ping", System.nanoTime()));
    }
    Seat playing = seat;
    if (playing != null) {
      playing.look(now, requireNonNull(first));
      if (leads()) {
        playing.stamp(now);
      }
    }
    playback.set(Math.round(clock.at(now)), now);
    if (now - tidiedAt > TIDY_NANOS) {
      tidiedAt = now;
      agenda.expire(now);
      if (playing != null) {
        standing.show(playing.health());
      }
    }
    if (now - reportedAt > REPORT_NANOS && wire.hasTried()) {
      if (playing == null) {
        report(new Report(false, savedTime, 0, Report.Doubt.UNPROVEN, Map.of()));
      } else {
        playing.checked(-1, 0, Report.Doubt.UNPROVEN);
      }
    }
  }

  void report(Report report) {
    reportedAt = System.nanoTime();
    wire.tell(report.written());
  }

  /** The taker is called later, on the cluster's thread. */
  void fetch(Member from, Consumer<Optional<Parcel>> taker) {
    long bytes = patch.modules().values().stream().mapToLong(ModulePlan::bytes).sum();
    worker.aside(() -> fetch(from, 3000 + bytes / 1000), taker);
  }

  private Optional<Parcel> fetch(Member from, long millis) {
    try {
      return Optional.of(Parcel.read(wire.fetch(from, millis), patch.script().origin()));
    } catch (IOException e) {
      if (!closed) {
        LOG.warn("cannot take the state of another machine yet: {}", e.getMessage());
      }
      return Optional.empty();
    }
  }

  private void hear(Member from, Json.Value message, long now) throws IOException {
    if (message.has("pong")) {
      if (from.equals(leader)) {
        clock.observe(message.get("pong").whole(), message.get("sample").number(), now);
      }
    } else if (message.has("report")) {
      roll.add(from, Report.read(message));
    } else if (message.has("motion")) {
      double age = (clock.at(now) - message.get("at").whole()) / patch.audio().rate();
      if (!leads() || Math.abs(age) < STALE_SECONDS) {
        agenda.add(
            new Agenda.Motion(message.get("motion").whole(), message.get("all").items()), now);
      }
    } else if (agenda.add(Agenda.Stamp.read(message), from.equals(leader), now)) {
      stampedAt = now;
    } else if (seat != null && from.equals(leader)) {
      seat.unfit(now);
    }
    if (seat != null && leads() && agenda.chain().isPresent()) {
      seat.stamp(System.nanoTime());
    }
  }

  private final class Ear implements Wire.Listener {
    @Override
    public void members(List<Member> members) {
      worker.post(
          () -> {
            LOG.info(
                "the machines are {}", members.stream().map(Member::name).collect(joining(", ")));
            roll.members(members);
            reportedAt -= REPORT_NANOS;
            tidiedAt -= TIDY_NANOS;
            tick();
          });
    }

    @Override
    public void heard(Member from, Json.Value message) throws IOException {
      long now = System.nanoTime();
      if (message.has("ping")) {
        wire.whisper(from, Map.of("pong", message.get("ping").whole(), "sample", clock.at(now)));
      } else {
        worker.post(() -> hear(from, message, now));
      }
    }

    @Override
    public byte[] state() {
      try {
        for (long began = System.nanoTime();
            System.nanoTime() - began < 2_500_000_000L;
            LockSupport.parkNanos(3_000_000)) {
          Optional<Parcel> parcel =
              worker.call(() -> seat == null ? Optional.empty() : seat.parcel());
          if (parcel.isPresent()) {
            return parcel.get().bytes();
          }
        }
      } catch (IOException e) {
        LOG.warn("cannot give this machine's state to another: {}", e.getMessage());
      }
      return new byte[0];
    }
  }

  @Override
  public void close() {
    closed = true;
    wire.close();
    worker.close();
  }
}
