package cellophone.link;

import cellophone.control.Controller;
import cellophone.control.TempoFollower;
import cellophone.engine.Engine;
import cellophone.patch.SyncSettings;
import cellophone.stream.PlaybackClock;
import cellophone.support.ThreadJob;
import java.io.IOException;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * The job of the Link thread. Its sockets are open only while the patch asks for Link, and this is
 * the machine that listens.
 */
public final class LinkListener implements ThreadJob {
  private static final long IDLE_NANOS = 250_000_000;

  // Link counts in microseconds.
  private static final long FOLLOW_GAP = 50_000;
  private static final long JOIN_GAP = 3_000_000;

  /** A session that is there has been heard and measured by then. */
  private static final long PATIENCE = 3_000_000;

  private final TempoFollower follower;
  private @Nullable LinkSockets sockets;
  private LinkPeers peers = new LinkPeers();
  private long joinedAt;

  /** Until then, having no session is no problem. */
  private long patientUntil;

  public LinkListener(Engine engine, Controller controller, PlaybackClock clock) {
    follower = new TempoFollower(engine, controller, clock, SyncSettings.Source.LINK);
  }

  private static long now() {
    return System.nanoTime() / 1000;
  }

  @Override
  public long step() throws IOException {
    if (!follower.isWanted()) {
      finish();
      return IDLE_NANOS;
    }
    try {
      listen(sockets == null ? open() : sockets);
      return 0;
    } catch (IOException e) {
      cleanUp();
      follower.reportLost("Link, no peers", "Link cannot listen on port 20808: " + e.getMessage());
      return 4 * IDLE_NANOS;
    }
  }

  private LinkSockets open() throws IOException {
    sockets = new LinkSockets();
    peers = new LinkPeers();
    joinedAt = now() - JOIN_GAP;
    patientUntil = now() + PATIENCE;
    return sockets;
  }

  private void listen(LinkSockets open) throws IOException {
    if (now() - joinedAt >= JOIN_GAP) {
      open.joinNetworks();
      joinedAt = now();
    }
    follow(now());
    long now = now();
    long until = Math.min(now + FOLLOW_GAP, peers.poll(now, open::send));
    open.receive((until - now) / 1000, (packet, from) -> peers.receive(packet, from, now()));
  }

  private void follow(long now) {
    Optional<LinkPeers.Beat> found = peers.beatAt(now);
    if (found.isPresent()) {
      LinkPeers.Beat beat = found.get();
      follower.follow(beat.beat(), 1000 * now, beat.bpm());
      follower.report("Link, %d %s".formatted(beat.peers(), beat.peers() == 1 ? "peer" : "peers"));
      patientUntil = now + PATIENCE;
    } else if (now < patientUntil) {
      follower.report("Link, looking for peers");
    } else {
      follower.reportLost(
          "Link, no peers",
          peers.hearsUnansweringSession(now)
              ? "Link's peers do not answer, as if behind a firewall"
              : "no Link session is heard");
    }
  }

  @Override
  public void cleanUp() throws IOException {
    LinkSockets closing = sockets;
    sockets = null;
    if (closing != null) {
      closing.close();
    }
  }

  @Override
  public void finish() throws IOException {
    follower.leave();
    cleanUp();
  }
}
