package cellophone.cluster;

import static java.util.Objects.requireNonNull;

import cellophone.engine.Camera;
import cellophone.engine.Engine;
import cellophone.engine.Refusal;
import cellophone.engine.Snapshot;
import cellophone.patch.AudioSettings;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Takes a snapshot each second, on the same sample as the other machines, and compares checksums
 * with them. For one thread.
 */
final class Checks {
  private static final Logger LOG = LoggerFactory.getLogger(Checks.class);
  private static final double ARMING_SECONDS = 0.2;
  private static final long WAIT_FOR_REPORTS_NANOS = 400_000_000;

  /** Is told what comes of them. */
  interface Listener {
    void checked(long time, long checksum, Report.Doubt doubt);

    void agrees();

    void differs(Member winner, Report.Doubt doubt);
  }

  private final Engine engine;
  private final Roll roll;
  private final Member self;
  private final Listener listener;
  private final AudioSettings audio;
  private final Camera camera;
  private final long period;
  private Camera.@Nullable Exposure exposure;
  private @Nullable Snapshot newest;

  private Report.Doubt doubt;
  private long strays;
  private List<Member> provenAmong = List.of();

  /** A check of an earlier sample says nothing any more. */
  private long mendedAt;

  private long unjudged = -1;
  private long reportedAt;

  Checks(Engine engine, Roll roll, Member self, Listener listener, Report.Doubt doubt) {
    this.engine = engine;
    this.roll = roll;
    this.self = self;
    this.listener = listener;
    this.doubt = doubt;
    audio = engine.patch().audio();
    camera = new Camera(engine);
    period = (long) Math.max(audio.rate(), 3 * audio.lookahead()) / audio.block() * audio.block();
  }

  /** Null while there is none, or the next is being taken. It is good until the next look. */
  @Nullable Snapshot newest() {
    return newest;
  }

  boolean hasStrayed() {
    if (engine.intake().strays() != strays) {
      strays = engine.intake().strays();
      doubt();
    }
    return doubt == Report.Doubt.STRAYED;
  }

  /** Whether it has been found to agree with the machines that are there now. */
  boolean isProven() {
    return provenAmong.equals(roll.members());
  }

  /** It has missed something that the engine knows nothing of. */
  void doubt() {
    doubt = Report.Doubt.STRAYED;
    provenAmong = List.of();
  }

  /** It has another machine's state now. */
  void mended() {
    strays = engine.intake().strays();
    doubt = Report.Doubt.UNPROVEN;
    mendedAt = engine.time() + audio.lookahead();
  }

  void look(long now) {
    if (exposure == null) {
      arm();
    } else if (exposure.isOver()) {
      newest = exposure.snapshot().filter(snapshot -> snapshot.time() > mendedAt).orElse(null);
      exposure = null;
      if (newest != null) {
        unjudged = newest.time();
        reportedAt = now;
        listener.checked(unjudged, newest.checksum(), hasStrayed() ? Report.Doubt.STRAYED : doubt);
      }
    }
    if (unjudged > mendedAt) {
      Map<Member, Report> checks = roll.checks(unjudged);
      if (checks.size() == roll.members().size() || now - reportedAt > WAIT_FOR_REPORTS_NANOS) {
        unjudged = -1;
        if (checks.containsKey(self) && (checks.size() > 1 || roll.members().size() == 1)) {
          judge(checks);
        }
      }
    }
  }

  private void arm() {
    long soonest = engine.time() + audio.lookahead() + 4L * audio.block();
    long time = (soonest / period + 1) * period;
    if (time - soonest <= audio.samples(ARMING_SECONDS)) {
      newest = null;
      try {
        exposure = camera.expose(time);
      } catch (Refusal e) {
        LOG.warn("this machine cannot compare its state with the others': {}", e.why());
      }
    }
  }

  private void judge(Map<Member, Report> checks) {
    Member winner = Roll.winner(checks);
    Report own = requireNonNull(checks.get(self));
    boolean alike = own.checksum() == requireNonNull(checks.get(winner)).checksum();
    if (winner.equals(self) || (alike && own.doubt() != Report.Doubt.STRAYED)) {
      doubt = doubt == own.doubt() ? Report.Doubt.NONE : doubt;
      provenAmong = roll.members();
      listener.agrees();
    } else {
      doubt();
      listener.differs(winner, own.doubt());
    }
  }
}
