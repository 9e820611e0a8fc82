package cellophone.midi;

import static cellophone.testing.Piece.RATE;
import static javax.sound.midi.ShortMessage.CONTINUE;
import static javax.sound.midi.ShortMessage.SONG_POSITION_POINTER;
import static javax.sound.midi.ShortMessage.START;
import static javax.sound.midi.ShortMessage.STOP;
import static javax.sound.midi.ShortMessage.TIMING_CLOCK;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import cellophone.api.Tempo;
import cellophone.api.Values;
import cellophone.control.TempoFollower;
import cellophone.patch.SyncSettings;
import cellophone.stream.PlaybackClock;
import cellophone.testing.Piece;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * A piece that follows a simulated clock, in simulated time. It is judged by a sequence of four
 * notes.
 */
class ClockReceiverTest {
  /** The engine is this far ahead of what is heard. */
  private static final int BUFFER = 2048;

  private final Random random = new Random(17);
  private Piece piece;
  private List<Values> frames;
  private ClockReceiver receiver;

  /** When the sender's next tick is due, in seconds. */
  private double time = 0.3;

  private long ticks;

  /** When each of the sender's beats was due, and its place in the bar. */
  private final List<double[]> beats = new ArrayList<>();

  private void open(String keys) {
    piece =
        Piece.of(
            """
            tempo: {bpm: 100, sync: midi, %s}
            modules: {tune: {type: sequence, rate: 1/beat, frames: [0, 1, 2, 3]}}
            """
                .formatted(keys));
    frames = piece.watch("tune", Values.class);
    TempoFollower follower =
        new TempoFollower(
            piece.engine, piece.controller, new PlaybackClock(RATE, 0), SyncSettings.Source.MIDI);
    receiver = new ClockReceiver(follower, piece.engine.patch().tempo().sync().stop(), 0);
  }

  @AfterEach
  void close() {
    piece.close();
  }

  private void runUntil(double seconds) {
    while (piece.engine.time() < seconds * RATE + BUFFER) {
      piece.engine.next();
      if (piece.engine.time() % 4096 == 0) {
        receiver.poll("drums", (long) (1e9 * (piece.engine.time() - BUFFER) / RATE));
      }
    }
  }

  private void send(int status, int value, double at) {
    runUntil(at);
    receiver.receive(status, value & 0x7F, value >> 7, (long) (1e9 * at));
  }

  private void start() {
    send(START, 0, time - 0.001);
    ticks = 0;
  }

  /** Returns the tick's time. */
  private double nextTick(double bpm) {
    if (ticks % 24 == 0) {
      beats.add(new double[] {time, (double) (ticks / 24 % 4)});
    }
    ticks++;
    double due = time;
    time += 60 / bpm / 24;
    return due;
  }

  /** Each tick is off by up to so many milliseconds, either way. */
  private void play(double bpm, double seconds, double jitter) {
    for (double end = time + seconds; time < end; ) {
      send(TIMING_CLOCK, 0, nextTick(bpm) + 1e-3 * jitter * (2 * random.nextDouble() - 1));
    }
  }

  private void rest(double seconds) {
    time += seconds;
    runUntil(time - 0.01);
  }

  /** The time and the place in the bar of each note that has begun since then. */
  private List<double[]> notes(double from) {
    return frames.stream()
        .filter(frame -> frame.time() >= from * RATE)
        .map(frame -> new double[] {(double) frame.time() / RATE, frame.get(0)})
        .toList();
  }

  /** Each of the sender's beats since then has the note for its place in the bar. */
  private void assertOnTheBeat(double from, double millis) {
    List<double[]> notes = notes(from - 0.1);
    assertThat(beats)
        .filteredOn(beat -> beat[0] >= from && beat[0] < time - 0.05)
        .isNotEmpty()
        .allSatisfy(
            beat ->
                assertThat(
                        notes.stream()
                            .filter(note -> note[1] == beat[1])
                            .mapToDouble(note -> 1000 * Math.abs(note[0] - beat[0]))
                            .min()
                            .orElse(Double.MAX_VALUE))
                    .as("milliseconds off the beat at %.2f s", beat[0])
                    .isLessThan(millis));
  }

  private Tempo tempo() {
    return piece.engine.tempo().at(piece.engine.time());
  }

  @ParameterizedTest
  @CsvSource({
    "120, 140, 2",
    "120, 60, 2",
    "90, 180, 2",
    "120, 121, 2",
    "120, 123, 0",
    "200, 40, 1",
    "60, 600, 0.5"
  })
  void aChangeOfTempoIsFollowedWithinTwoSeconds(double from, double to, double jitter) {
    open("");
    start();
    play(from, 8, jitter);
    assertOnTheBeat(2.3, 2.5);
    double change = time;
    play(to, 8, jitter);
    assertOnTheBeat(change + 2, 2.5);
    assertThat(tempo().bpm()).isCloseTo(to, within(to / 500));
    assertThat(piece.engine.health().problems()).isEmpty();
  }

  @Test
  void aRampIsFollowedAsItGoes() {
    open("");
    start();
    play(100, 3, 1);
    for (double bpm = 100; bpm < 140; bpm += 0.05) {
      play(bpm, 0.001, 1);
    }
    assertOnTheBeat(2.3, 5);
  }

  /** The tempo changes with each command, so its changes count them. */
  @Test
  void aSteadyClockWithJitterTakesFewCommands() {
    open("");
    start();
    play(128.0128, 30, 2);
    int commands = 0;
    for (double end = time + 300; time < end; ) {
      double before = tempo().bpm();
      play(128.0128, 0.001, 2);
      commands += tempo().bpm() == before ? 0 : 1;
    }
    assertThat(commands).isLessThan(15);
    assertOnTheBeat(30, 1.5);
  }

  @Test
  void ticksThatComeInABurstAfterAStallMoveNoNote() {
    open("");
    start();
    play(120, 4, 0.5);
    for (double stall : new double[] {0.03, 0.1, 0.2, 0.7}) {
      double end = time + stall;
      for (int late = 0; time < end + 0.001 * late; late++) {
        nextTick(120);
        send(TIMING_CLOCK, 0, end + 0.001 * late);
      }
      play(120, 1.5, 0.5);
    }
    assertOnTheBeat(2.3, 1.5);
  }

  @Test
  void aSilenceIsAProblemAndThePiecePlaysOnInStep() {
    open("");
    start();
    play(132, 6, 0);
    for (double end = time + 5; time < end; ) {
      runUntil(nextTick(132));
    }
    assertThat(piece.engine.health().problems())
        .containsExactly(
            "the MIDI clock from 'drums' is silent; the piece plays on at its last tempo");
    play(132, 3, 0);
    assertOnTheBeat(2.3, 1.5);
    assertThat(piece.engine.health().problems()).isEmpty();
    assertThat(piece.controller.status())
        .containsEntry("sync", "MIDI clock from 'drums', without a start");
  }

  @Test
  void stopHoldsTheBeatAndContinueGoesOnFromItOrFromTheSongPosition() {
    open("");
    start();
    play(120, 3.1, 0);
    for (int sixteenth : new int[] {-1, 1000, 8}) {
      send(STOP, 0, time - 0.001);
      double stopped = time;
      rest(2);
      assertThat(notes(stopped + 0.2)).isEmpty();
      assertThat(piece.engine.health().problems()).isEmpty();
      if (sixteenth >= 0) {
        send(SONG_POSITION_POINTER, sixteenth, time - 0.005);
        ticks = 6L * sixteenth;
      }
      send(CONTINUE, 0, time - 0.001);
      double continued = time;
      play(120, 3.1, 0);
      assertOnTheBeat(continued + 0.2, 1.5);
      assertThat(tempo().beatAt(Math.round(time * RATE))).isCloseTo(ticks / 24.0, within(0.01));
    }
  }

  @ParameterizedTest
  @CsvSource({"pause, false, true", "wait, false, false", "ignore, true, true"})
  void aStopThatIsFollowedBySilence(String stop, boolean playsAtOnce, boolean playsLater) {
    open("stop: " + stop);
    start();
    play(120, 3, 0);
    send(STOP, 0, time);
    rest(3);
    assertThat(!notes(time - 2).isEmpty()).isEqualTo(playsAtOnce);
    rest(5);
    assertThat(!notes(time - 2).isEmpty()).isEqualTo(playsLater);
    receiver.disconnect((long) (1e9 * time));
    rest(3);
    assertThat(notes(time - 2.01)).hasSizeBetween(4, 5);
  }

  @Test
  void aClockThatIsJoinedHalfWayGivesItsTempoWithoutAJump() {
    open("");
    play(63, 6, 1);
    assertThat(tempo().bpm()).isCloseTo(63, within(0.2));
    assertThat(tempo().jumps()).isZero();
  }

  @Test
  void theDelayMakesThePieceLater() {
    open("delay: 30ms");
    start();
    play(120, 5, 0);
    beats.forEach(beat -> beat[0] += 0.03);
    assertOnTheBeat(2.3, 1.5);
  }

  @Test
  void twoClocksAtOnceAreAProblemAndTheTempoHolds() {
    open("");
    start();
    play(120, 3, 0);
    for (double end = time + 4; time < end; ) {
      double due = nextTick(120);
      send(TIMING_CLOCK, 0, due);
      send(TIMING_CLOCK, 0, due + 0.0005);
    }
    assertOnTheBeat(2.3, 1.5);
    assertThat(piece.engine.health().problems())
        .singleElement()
        .asString()
        .contains("too irregular");
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 5, 31, 200})
  void ticksThatCameTwiceAreCountedOnce(int doubled) {
    open("");
    start();
    play(120, 3, 1);
    for (int i = 0; i < doubled; i++) {
      double due = nextTick(120);
      send(TIMING_CLOCK, 0, due);
      send(TIMING_CLOCK, 0, due + 0.0005);
    }
    play(120, 4, 1);
    assertOnTheBeat(2.3, 2.5);
    assertThat(piece.engine.health().problems()).isEmpty();
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 2, 7, 40})
  void ticksThatWereMissedAreCountedAllTheSame(int lost) {
    open("");
    start();
    play(120, 3, 1);
    for (int i = 0; i < lost; i++) {
      runUntil(nextTick(120));
    }
    receiver.missed();
    play(120, 4, 1);
    assertOnTheBeat(2.3, 2.5);
  }

  @Test
  void aStartBetweenTwoTicksBeginsTheCountAnew() {
    open("");
    start();
    play(120, 3, 0);
    time -= 0.015;
    start();
    double started = time;
    play(120, 3, 0);
    assertOnTheBeat(started + 1, 1.5);
  }

  /** As when a DAW has a dropout. Its sound is later from then on, so ours must be. */
  @ParameterizedTest
  @ValueSource(doubles = {0.007, 1 / 48.0, 0.3, 0.9})
  void aSenderThatLosesTimeIsWaitedFor(double lost) {
    open("");
    start();
    play(120, 3, 1);
    rest(lost);
    double back = time;
    play(120, 4, 1);
    assertOnTheBeat(back + 1, 2.5);
  }

  /** Whatever the ticks are like, they never come faster than at 150 bpm for long. */
  @Test
  void nonsenseBringsNoBurstAndTheClockIsFoundAgain() {
    open("");
    int[] statuses = {START, CONTINUE, STOP, SONG_POSITION_POINTER};
    for (int i = 0; i < 3000; i++) {
      time += random.nextInt(8) == 0 ? 0 : 0.02 + 0.03 * random.nextDouble();
      send(
          random.nextInt(4) == 0 ? statuses[random.nextInt(4)] : TIMING_CLOCK,
          random.nextInt(1 << 14),
          time);
    }
    List<double[]> notes = notes(0);
    assertThat(notes).hasSizeGreaterThan(20);
    for (int i = 8; i < notes.size(); i++) {
      assertThat(notes.get(i)[0] - notes.get(i - 8)[0])
          .as("seconds for nine notes")
          .isGreaterThan(1);
    }
    time += 0.02;
    start();
    double started = time;
    play(111, 5, 1);
    assertOnTheBeat(started + 2, 2.5);
  }
}
