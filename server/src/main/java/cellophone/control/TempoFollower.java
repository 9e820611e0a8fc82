package cellophone.control;

import cellophone.api.internal.TempoStretch;
import cellophone.engine.Engine;
import cellophone.patch.AudioSettings;
import cellophone.patch.SyncSettings;
import cellophone.patch.TempoModule;
import cellophone.stream.PlaybackClock;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Keeps the heard beat on an outside clock's. It does so by commands, and only when the two have
 * parted, so a journal replays it and stays small. Times are those of {@code System.nanoTime}.
 * Thread-safe.
 */
public final class TempoFollower {
  private static final double TOLERANCE_SECONDS = 0.001;

  /** The beats are compared this far ahead too, which shows a tempo that differs. */
  private static final double FORESIGHT_SECONDS = 0.1;

  /**
   * A larger error is jumped over. The tempo map would still catch up with a slightly larger one.
   */
  private static final double JUMP_BEATS = 0.2;

  /** A clock that keeps jumping must not strike a note each time. */
  private static final double JUMP_GAP_SECONDS = 0.25;

  /** By then a command shows in the map, a cluster's latency aside. */
  private static final double LANDING_SECONDS = 0.5;

  /** A beat that moves at one speed, in beats a sample. */
  private record Line(long sample, double beat, double speed) {
    double at(long other) {
      return beat + (other - sample) * speed;
    }
  }

  private record Sent(Line line, boolean inSong, long time) {}

  private final Engine engine;
  private final Controller controller;
  private final PlaybackClock clock;
  private final SyncSettings.Source source;
  private final String topic;
  private final AudioSettings audio;
  private final ClockDrift drift = new ClockDrift();
  private @Nullable Sent sent;
  private long mayJumpAt = Long.MIN_VALUE;

  /** What {@code /server/playing} has yet to be set to. */
  private @Nullable Boolean playing;

  private boolean paused;
  private boolean reporting;

  public TempoFollower(
      Engine engine, Controller controller, PlaybackClock clock, SyncSettings.Source source) {
    this.engine = engine;
    this.controller = controller;
    this.clock = clock;
    this.source = source;
    topic = "sync " + source;
    audio = engine.patch().audio();
  }

  /**
   * Whether the patch asks for this source, and this machine is the one to listen. In a cluster
   * that is the one that the patch names, or without it the leader.
   */
  public boolean isWanted() {
    SyncSettings settings = engine.patch().tempo().sync();
    String named = settings.machine();
    return settings.source() == source
        && controller
            .proposer()
            .map(
                cluster ->
                    (named != null && cluster.hasMachine(named))
                        ? named.equals(engine.patch().cluster().localMachine())
                        : cluster.isLeader())
            .orElse(true);
  }

  /** Takes the tempo, and the phase in the bar, of a clock that has that beat at that time. */
  public synchronized void follow(double beat, long heardAt, double bpm) {
    correct(beat, heardAt, bpm, false);
  }

  /** The same for a beat that counts from the start of a song, whose position is taken too. */
  public synchronized void followSong(double beat, long heardAt, double bpm) {
    correct(beat, heardAt, bpm, true);
  }

  private void correct(double beat, long heardAt, double nominal, boolean inSong) {
    long now = engine.time();
    long soon = now + audio.lookahead();
    TempoStretch tempo = engine.tempo().at(soon);
    Sent flying = sent != null && now - sent.time < landingSamples() ? sent : null;
    boolean resumes = Boolean.TRUE.equals(playing);
    if (!resumes && flying == null && !tempo.isPlaying()) {
      // The beat has been stopped by hand.
      return;
    }
    double bpm = TempoModule.BPM.clamp(nominal * drift.ratio());
    Line theirs = new Line(sampleAt(heardAt), beat, speed(bpm));
    Line ours = flying != null ? flying.line : lineOf(tempo, soon);
    int bar = tempo.beatsPerBar();
    double error = Math.IEEEremainder(theirs.at(soon) - ours.at(soon), bar);
    double place = flying != null && flying.inSong ? ours.at(soon) : tempo.beatAt(soon);
    boolean locates =
        inSong
            && (resumes
                || Math.max(Math.abs(theirs.at(soon) - place), Math.abs(error)) > JUMP_BEATS);
    boolean jumps = locates || Math.abs(error) > JUMP_BEATS;
    double later = error + (theirs.speed - ours.speed) * audio.samples(FORESIGHT_SECONDS);
    boolean parted = Math.max(Math.abs(error), Math.abs(later)) * 60 / bpm > TOLERANCE_SECONDS;
    if (jumps ? now < mayJumpAt : !parted && !resumes) {
      return;
    }
    List<Message> messages = new ArrayList<>();
    if (locates) {
      // The first note of a song is played even if it is a little late.
      messages.add(
          message(TempoModule.POSITION, theirs.at(soon) < JUMP_BEATS ? 0 : theirs.at(soon)));
    }
    double phase = beat - Math.floor(beat / bar) * bar;
    messages.add(message(TempoModule.SYNC, phase, (double) theirs.sample, bpm));
    if (send(messages)) {
      sent = new Sent(theirs, inSong, now);
      mayJumpAt = jumps ? now + audio.samples(JUMP_GAP_SECONDS) : mayJumpAt;
      drift.corrected((double) now / audio.rate(), error * 60 / bpm, nominal);
    }
  }

  private long landingSamples() {
    return audio.samples(LANDING_SECONDS) + engine.patch().cluster().commandDelay(audio);
  }

  /**
   * Beats count from the last change of meter, so that each bar starts on a multiple of its length.
   */
  private Line lineOf(TempoStretch tempo, long sample) {
    return new Line(sample, tempo.beatAt(sample) - tempo.meter().beat(), speed(tempo.bpm()));
  }

  private double speed(double bpm) {
    return bpm / 60 / audio.rate();
  }

  private long sampleAt(long heardAt) {
    return clock.sampleAt(heardAt + (long) (1e9 * engine.patch().tempo().sync().delay()));
  }

  /** The beat that a clock of that tempo would need at that time, to be followed without a jump. */
  public double nearestBeat(long heardAt, double bpm) {
    long soon = engine.time() + audio.lookahead();
    return lineOf(engine.tempo().at(soon), soon).beat - (soon - sampleAt(heardAt)) * speed(bpm);
  }

  /** The piece's own. */
  public double bpm() {
    return engine.tempo().at(engine.time() + audio.lookahead()).bpm();
  }

  /** Stops the beat. */
  public synchronized void pause() {
    paused = true;
    playing = false;
    sent = null;
    flush();
  }

  /** Has the beat go on, with the next correction or {@link #flush}. */
  public synchronized void resume() {
    if (paused || !engine.tempo().at(engine.time() + audio.lookahead()).isPlaying()) {
      playing = true;
    }
    paused = false;
  }

  /** Sends a pause or a resumption that is still due. */
  public synchronized void flush() {
    if (playing != null) {
      boolean unused = send(new ArrayList<>());
    }
  }

  private boolean send(List<Message> messages) {
    if (playing != null) {
      messages.add(0, message(TempoModule.PLAYING, playing));
    }
    try {
      controller.handle(messages, Controller.NOW);
      playing = null;
      return true;
    } catch (BadMessage full) {
      // It is tried again, since the beats still differ.
      engine.health().refused.incrementAndGet();
      return false;
    }
  }

  private static Message message(String parameter, Object... arguments) {
    return Message.of(AddressSpace.ofMaster(parameter), arguments);
  }

  /** Tells the status what is being followed. */
  public synchronized void report(String what) {
    show(what, null);
  }

  /** The same while there is nothing to follow, which is a problem. */
  public synchronized void reportLost(String what, String why) {
    show(what, why + "; the piece plays on at its last tempo");
  }

  private void show(String what, @Nullable String problem) {
    reporting = !what.isEmpty();
    engine.health().following(what);
    engine.health().problem(topic, problem);
  }

  /** Follows no longer. A beat that the outside clock has stopped goes on. */
  public synchronized void leave() {
    if (reporting) {
      show("", null);
    }
    if (paused) {
      resume();
    }
    flush();
  }
}
