package cellophone.midi;

import static cellophone.midi.ClockFilter.TICKS_A_BEAT;

import cellophone.control.TempoFollower;
import cellophone.patch.SyncSettings;
import java.util.OptionalLong;
import javax.sound.midi.ShortMessage;

/**
 * Has the piece follow a MIDI clock, with its start, stop, continue and song position. It has no
 * device and no clock: times are given to it. Thread-safe.
 */
final class ClockReceiver {
  static final int TICKS_A_SIXTEENTH = TICKS_A_BEAT / 4;

  private static final long SILENCE_NANOS = 1_000_000_000;

  /** Time enough to lock to the slowest clock. */
  private static final long PATIENCE_NANOS = 3_000_000_000L;

  /**
   * Most sequencers send no ticks while stopped, which then looks like one that is switched off.
   */
  private static final long PAUSE_NANOS = 5_000_000_000L;

  /** What is known of the sender's place. */
  private enum Place {
    /** Nothing; the next tick that is trusted will be matched to our own beat. */
    UNKNOWN,
    /** Its ticks are counted from one that was matched to our own beat. */
    MATCHED,
    /** Its ticks are counted from the start of its song. */
    IN_SONG
  }

  private final TempoFollower follower;
  private final SyncSettings.Stop stop;
  private final ClockFilter filter = new ClockFilter();
  private Place place = Place.UNKNOWN;

  /** The number of the last tick. */
  private long tick;

  /** The number that the first tick after a continue will have. */
  private OptionalLong resumesAt = OptionalLong.empty();

  private boolean starting;
  private boolean stopped;

  /** A start begins a new count, so what the filter had counted before it does not matter. */
  private boolean startedAstray;

  /** Whether it has been seen to that an earlier stop, as in a saved state, holds no longer. */
  private boolean released;

  private boolean hasTicked;
  private long tickedAt;
  private long trustedAt;

  ClockReceiver(TempoFollower follower, SyncSettings.Stop stop, long now) {
    this.follower = follower;
    this.stop = stop;
    tickedAt = now;
    trustedAt = now;
  }

  synchronized void receive(int status, int first, int second, long heardAt) {
    switch (status) {
      case ShortMessage.TIMING_CLOCK -> tick(heardAt);
      case ShortMessage.START -> {
        resumesAt = OptionalLong.of(0);
        starting = true;
      }
      case ShortMessage.CONTINUE -> starting |= place != Place.IN_SONG;
      case ShortMessage.STOP -> stop(heardAt);
      case ShortMessage.SONG_POSITION_POINTER -> {
        resumesAt = OptionalLong.of((long) TICKS_A_SIXTEENTH * (first | second << 7));
        starting |= place == Place.IN_SONG;
      }
      default -> {}
    }
  }

  /** Ticks may have been sent that were not received. */
  synchronized void missed() {
    filter.missed();
  }

  private void stop(long heardAt) {
    if (place == Place.IN_SONG) {
      resumesAt = starting ? resumesAt : OptionalLong.of(tick + 1);
      place = Place.MATCHED;
    }
    starting = false;
    if (stop != SyncSettings.Stop.IGNORE && !stopped) {
      stopped = true;
      tickedAt = heardAt;
      follower.pause();
    }
  }

  private void tick(long heardAt) {
    if (heardAt - tickedAt > SILENCE_NANOS) {
      loseCount(heardAt);
    }
    hasTicked = true;
    tickedAt = heardAt;
    boolean trusted = filter.tick(heardAt);
    tick += 1 - (startedAstray ? 0 : filter.miscount());
    startedAstray = !trusted && (startedAstray || starting);
    trustedAt = trusted ? heardAt : trustedAt;
    boolean starts = starting;
    if (starts) {
      start();
    }
    if (trusted && !stopped) {
      release();
      follow(filter.time(), filter.bpm());
    } else if (starts) {
      // The first beat cannot wait for the tempo to be measured.
      follow(heardAt, follower.bpm());
    }
  }

  private void start() {
    place = resumesAt.isPresent() ? Place.IN_SONG : stopped ? Place.UNKNOWN : place;
    tick = resumesAt.orElse(tick);
    resumesAt = OptionalLong.empty();
    starting = false;
    stopped = false;
    released = true;
    follower.resume();
  }

  private void follow(long heardAt, double bpm) {
    if (place == Place.UNKNOWN) {
      tick = Math.round(TICKS_A_BEAT * follower.nearestBeat(heardAt, bpm));
      place = Place.MATCHED;
    }
    if (place == Place.IN_SONG) {
      follower.followSong((double) tick / TICKS_A_BEAT, heardAt, bpm);
    } else {
      follower.follow((double) tick / TICKS_A_BEAT, heardAt, bpm);
    }
  }

  /** Ticks may have been missed. The piece has played on, so its own beat is the best guess. */
  private void loseCount(long now) {
    filter.reset();
    place = Place.UNKNOWN;
    trustedAt = now;
  }

  private void release() {
    if (stopped || !released) {
      follower.resume();
    }
    stopped = false;
    released = true;
  }

  /** The device has gone, so no start can come from it. */
  synchronized void disconnect(long now) {
    loseCount(now);
    resumesAt = OptionalLong.empty();
    starting = false;
    if (stopped) {
      release();
    }
  }

  /** Notices a silence, and reports how things stand. */
  synchronized void poll(String device, long now) {
    String name = "MIDI clock from '" + device + "'";
    long silentFor = now - tickedAt;
    if (stopped && (stop == SyncSettings.Stop.WAIT || silentFor < PAUSE_NANOS)) {
      follower.report(name + ", stopped");
    } else if (silentFor > (hasTicked ? SILENCE_NANOS : PATIENCE_NANOS)) {
      release();
      follower.reportLost(name + ", silent", "the " + name + " is silent");
    } else if (now - trustedAt > PATIENCE_NANOS) {
      release();
      follower.reportLost(
          name + ", irregular", "the " + name + " is too irregular, or not from 20 to 999 bpm");
    } else {
      follower.report(
          name + (place == Place.IN_SONG ? "" : hasTicked ? ", without a start" : ", waiting"));
    }
    follower.flush();
  }
}
