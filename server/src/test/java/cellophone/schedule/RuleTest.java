package cellophone.schedule;

import static org.assertj.core.api.Assertions.assertThat;

import cellophone.api.Values;
import cellophone.control.Message;
import cellophone.engine.CommandBatch;
import cellophone.engine.CommandFeed;
import cellophone.engine.Engine;
import cellophone.engine.Snapshot;
import cellophone.patch.Patch;
import cellophone.state.SavedState;
import cellophone.testing.Piece;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Rules in a render, judged by the samples at which their messages arrive. */
class RuleTest {
  private static final int BLOCK = 256;
  private static final int LOOKAHEAD = 3072;

  /** Each step of the counter is a frame, on the control stage. */
  private static final String MODULES =
      """
      modules:
        door:  {type: sensor, timeout: 0, rest: [0, 0]}
        count: {type: logistic, rate: 0}
        kept:  {type: sensor, count: 2, timeout: 0}
        tone:  {type: oscillator, waveform: square, frequency: 1, gain: -96dB}
        out:   {type: output, in: tone}
      scenes: {loud: {/tone/gain: -12dB}}
      """;

  private record Sent(String to, Message message, long sample) {}

  private final List<Sent> sent = new ArrayList<>();

  private Piece withRules(Piece piece) {
    return piece.automate(
        (to, message, sample, then) -> sent.add(new Sent(to.toString(), message, sample)));
  }

  private Piece play(String rules) {
    return withRules(Piece.of(MODULES + "when: " + rules));
  }

  private static long nextBlock(long sample) {
    return (sample / BLOCK + 1) * BLOCK;
  }

  /**
   * The tenths of a second at which a rule fires, when the door has those values for a tenth each,
   * from the second on.
   */
  private List<Long> firings(String condition, String values) {
    try (Piece piece = play("[{from: door, " + condition + ", send: /x, to: 9}]")) {
      String[] each = values.split(" ", -1);
      for (int i = 0; i < each.length; i++) {
        piece.at(4800L * (i + 1), "/door/set", Double.parseDouble(each[i]));
      }
      piece.play(0.1 * (each.length + 1) - 0.02);
      return sent.stream().map(one -> one.sample / 4800).toList();
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "above: 5                          | 6 4 6 5 6 7       | [1, 3, 5]",
        "above: 5, rearm: 2                | 6 4 6 2 4 6       | [1, 6]",
        "below: -5, rearm: -2              | -6 -4 -6 -1 -6    | [1, 5]",
        "above: 5, below: 8, rearm: 2      | 6 9 6 1 6         | [1, 5]",
        "above: 5, below: 8, rearm: [2, 9] | 6 8.5 6 9 6 3 6   | [1, 5]",
        "above: 5, rest: 0.35              | 6 0 6 0 0 6       | [1, 6]",
        "above: 5, rest: 0.35              | 6 0 6 6 6 6 6 6 6 | [1, 4]",
        "above: 5, for: 0.15               | 6 0 6 7 0 6 6 6 6 | [4, 7]",
        "above: 5, for: 0.15, rearm: 1     | 6 6 3 6 6 0 6 6   | [2, 8]"
      })
  void itFiresWhenItIsArmedRestedAndHasWaited(String condition, String values, String expected) {
    assertThat(firings(condition, values)).hasToString(expected);
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 3})
  void soundChangesInTheNextBlockAndAutomataALookaheadLater(int threads) {
    String rules =
        "when: [{from: door, above: 0.5, send: /count/step}, {from: door, above: 0.5, for: 0.1, scene: loud}]";
    try (Piece piece =
            withRules(new Piece(Piece.patch(MODULES + rules), Engine.Options.offline(threads)));
        Piece byHand = Piece.of(MODULES)) {
      List<Values> steps = piece.watch("count", Values.class);
      piece.at(10_000, "/door/set", 1).play(0.5);
      assertThat(steps).extracting(Values::time).containsExactly(0L, nextBlock(10_000) + LOOKAHEAD);
      byHand.at(nextBlock(14_800), "/server/scene", "loud").play(0.5);
      assertThat(piece.sound().peak()).isGreaterThan(0.1);
      assertThat(piece.sound().firstDifference(byHand.sound())).isEqualTo(-1);
      assertThat(piece.engine.health().late).hasValue(0);
    }
  }

  @Test
  void aSceneAndSeveralMessagesLandTogetherWithTheValuesOfTheFiringsSample() {
    try (Piece piece =
        play(
            "[{from: door, above: 0.5, scene: loud, send: ['/kept/set {door.y} {1 + 2 * door.y}', /count/step]}]")) {
      List<Values> steps = piece.watch("count", Values.class);
      List<Values> kept = piece.watch("kept", Values.class);
      piece
          .at(9_999, "/door/set", 0, 2)
          .at(10_000, "/door/set", 1, 3)
          .at(10_001, "/door/set", 1, 4);
      long due = nextBlock(10_000) + LOOKAHEAD;
      piece.play(0.5);
      assertThat(steps).extracting(Values::time).containsExactly(0L, due);
      assertThat(kept).extracting(Values::time).containsExactly(0L, due);
      assertThat(kept.get(1).array()).containsExactly(3, 7);
      assertThat(piece.sound().cut(0, due / 48_000.0).peak()).isZero();
      assertThat(piece.sound().peak()).isGreaterThan(0.1);
    }
  }

  @Test
  void aFormulaIsAConditionThatKeepsItsStateWhenAnotherRuleComes() throws Exception {
    String rule =
        "{from: 'door.x > 1 and door.y > 1', above: 0, send: '/both {door.x * door.y}', to: 9}";
    try (Piece piece = play("[" + rule + "]")) {
      piece.at(5_000, "/door/set", 2, 0).at(10_000, "/door/set", 2, 3).play(0.3);
      piece
          .controller
          .reloader()
          .reload(
              Piece.patch(
                      MODULES + "when: [{from: 'door + 1', above: 9, scene: loud}, " + rule + "]")
                  .source());
      piece.settle().play(0.2);
      assertThat(sent)
          .containsExactly(new Sent("127.0.0.1:9", Message.of("/both", 6.0), nextBlock(10_000)));
    }
  }

  @Test
  void eachCopyOfAGroupHasItsOwnRuleAndKeepsAnotherProgramsAddress() {
    String yaml =
        """
        groups:
          post:
            modules: {door: {type: sensor, timeout: 0}}
            when: [{from: door, above: 0.5, send: '/door/Fire "{n}" {10 * n + door}', to: 9}]
        modules: {gate: {type: post, copies: 3}}
        """;
    try (Piece piece = withRules(Piece.of(yaml))) {
      piece.at(5_000, "/gate3/door/set", 1).at(10_000, "/gate/door/set", 2).play(0.3);
      assertThat(sent)
          .extracting(Sent::message)
          .containsExactly(
              Message.of("/door/Fire", "{n}", 31.0),
              Message.of("/door/Fire", "{n}", 12.0),
              Message.of("/door/Fire", "{n}", 22.0));
    }
  }

  @Test
  void theCaretStandsUnderTheMistakeInAnArgument() {
    List<String> lines =
        Piece.refusal(MODULES + "when: [{from: door, above: 1, send: \"/kept/set 1 {2 * dor}\"}]")
            .lines()
            .toList();
    assertThat(lines.get(2).indexOf('^')).isEqualTo(lines.get(1).indexOf("dor}"));
  }

  @Test
  void aMessageToAnotherProgramKeepsItsAddressAndHasTheTypesThatAreWritten() {
    try (Piece piece =
        play(
            """

              - from: door
                above: 0.5
                to: desk.example:8000
                send:
                  - /Eos/Cue_1/fire 5 -5.0 1e3 -6dB  007 {door}
                  - /say\u00a0"two  words" '5' o'clock "" \u201cas pasted\u201d
            """)) {
      piece.at(10_000, "/door/set", 0.75).play(0.5);
      assertThat(sent)
          .containsExactly(
              new Sent(
                  "desk.example:8000",
                  Message.of("/Eos/Cue_1/fire", 5, -5.0, 1000.0, "-6dB", "007", 0.75),
                  nextBlock(10_000)),
              new Sent(
                  "desk.example:8000",
                  Message.of("/say", "two  words", "5", "o'clock", "", "as pasted"),
                  nextBlock(10_000)));
    }
  }

  @Test
  void aRuleKeepsItsStateThroughAReloadThatAddsAnotherAndReshapesItsSource() throws Exception {
    String rule = "{from: door, above: 5, rearm: 1, send: /old, to: 9}";
    try (Piece piece = play("[" + rule + "]")) {
      piece.at(10_000, "/door/set", 6).play(0.3);
      String edited =
          MODULES.replace("rest: [0, 0]", "rest: [6, 0, 0]")
              + "when: [{from: door, above: 5, send: /new, to: 9}, "
              + rule
              + "]";
      piece.controller.reloader().reload(Piece.patch(edited).source());
      piece.settle().play(0.3);
      assertThat(sent).extracting(one -> one.message.address()).containsExactly("/old", "/new");
      piece.send("/door/set", 0).play(0.2).send("/door/set", 6).play(0.2);
      assertThat(sent)
          .extracting(one -> one.message.address())
          .containsExactly("/old", "/new", "/new", "/old");
    }
  }

  /** The batches are those that a live saver has collected by the time that it writes. */
  @Test
  void aPieceThatResumesAtAnyBlockLosesNoFiringAndRepeatsNone() throws Exception {
    Patch patch =
        Piece.patch(
            """
            modules:
              wave:  {type: lfo, frequency: 9}
              count: {type: logistic, rate: 0}
            when:
              - {from: wave, above: 0.7, for: 15ms, rest: 0.15, send: /count/step}
              - {from: count, above: 0.5, rearm: 0.4, send: /wave/reset}
            """);
    for (long at = 60 * BLOCK; at < 120 * BLOCK; at += 3 * BLOCK) {
      try (Piece whole = withRules(new Piece(patch, Engine.Options.offline(1)));
          Piece resumed = withRules(new Piece(patch, Engine.Options.offline(1).from(at)));
          CommandFeed feed = whole.engine.scheduler().openFeed(CommandBatch::isFired)) {
        List<Values> expected = whole.watch("count", Values.class);
        Snapshot snapshot = whole.snapshot(at);
        whole.play(1.2);
        List<CommandBatch> batches =
            Stream.generate(feed::poll).takeWhile(Objects::nonNull).toList();
        SavedState.of(Instant.EPOCH, patch, whole.controller.scenes(), batches, snapshot)
            .resume(resumed.engine, resumed.controller);
        List<Values> actual = resumed.watch("count", Values.class);
        resumed.play(1.2);
        assertThat(during(actual, at))
            .as("from %d", at)
            .hasSizeGreaterThan(3)
            .isEqualTo(during(expected, at));
      }
    }
  }

  private static List<String> during(List<Values> frames, long from) {
    return frames.stream()
        .filter(frame -> frame.time() >= from && frame.time() < from + Piece.RATE)
        .map(frame -> frame.time() + ": " + frame.get(0))
        .toList();
  }

  @Test
  void aRuleThatDoublesItsOwnFiringsFiresAtMostOnceABlock() {
    String steps = String.join(", ", Collections.nCopies(8, "/flip/step"));
    try (Piece piece =
        withRules(
            Piece.of(
                "modules: {flip: {type: sequence, frames: [[1], [0]], rate: 0}}\n"
                    + "when: [{from: flip, above: 0.5, send: ["
                    + steps
                    + "]}]"))) {
      List<Values> frames = piece.watch("flip", Values.class);
      piece.play(10);
      assertThat(frames.size()).isBetween(1000, 8 * 10 * Piece.RATE / BLOCK);
      assertThat(piece.engine.health().problems()).isEmpty();
    }
  }

  @Test
  void rulesLeaveRoomInTheQueueForEveryoneElse() {
    String rule =
        "{from: wave, above: 0.5, send: ["
            + String.join(", ", Collections.nCopies(64, "/kept/set 1"))
            + "]}";
    try (Piece piece =
        withRules(
            Piece.of(
                "modules: {wave: {type: lfo, frequency: 200, rate: 1000}, kept: {type: sensor}}\n"
                    + "when: ["
                    + String.join(", ", Collections.nCopies(20, rule))
                    + "]"))) {
      Set<String> problems = new HashSet<>();
      for (int i = 0; i < 40; i++) {
        piece.play(0.005).send("/wave/phase", 0);
        problems.addAll(piece.engine.health().problems());
      }
      assertThat(problems)
          .singleElement()
          .asString()
          .contains("/kept/set", "give the rule a 'rest'");
    }
  }

  @Test
  void aMessageThatIsRefusedIsAProblemUntilItsRuleIsObeyed() {
    try (Piece piece = play("[{from: door, above: 0.5, send: /server/scene later}]")) {
      piece.send("/door/set", 1).play(0.2);
      assertThat(piece.engine.health().problemsWithKinds())
          .singleElement()
          .satisfies(
              problem ->
                  assertThat(problem.kind() + ": " + problem.text())
                      .contains("when: ", "no scene 'later'"));
      piece
          .send("/server/store", "later")
          .send("/door/set", 0)
          .play(0.2)
          .send("/door/set", 1)
          .play(0.2);
      assertThat(piece.engine.health().problems()).isEmpty();
    }
  }

  @Test
  void aRuleCanOpenAGalleryThatAnotherHasClosed() {
    try (Piece piece =
        play(
            "[{from: door, below: 1, for: 0.1, send: /server/open no}, {from: door, below: 1, for: 1, send: /server/open yes}]\nschedule: {fade: 0}")) {
      assertThat(piece.play(0.8).engine.openness()).isZero();
      assertThat(piece.play(0.6).engine.openness()).isOne();
    }
  }

  @Test
  void cuesReachAnotherProgramOnTimeAndAreNeverCaughtUp() {
    String schedule =
        """
        schedule:
          zone: UTC
          fade: 0
          cues:
            - {at: "09:00", scene: loud, send: /tone/gain 1, to: 9}
            - {at: "12:00:01", send: [/cue 2, /cue 3], to: 9}
            - {at: "12:00:01", send: [/kept/set 4, /tone/frequency 2]}
            - {at: "13:00", send: /cue 5, to: 9}
        """;
    try (Piece piece = Piece.of(MODULES + schedule)) {
      Instant[] start = {Instant.parse("2027-05-01T12:00:00Z")};
      piece.automate(
          () -> start[0].plusMillis(piece.engine.time() / 48),
          null,
          (to, message, sample, then) -> sent.add(new Sent("", message, sample)));
      assertThat(piece.play(0.9).sound().peak()).isBetween(0.1, 0.4);
      assertThat(sent).isEmpty();
      assertThat(piece.play(0.15).newest("kept")).containsExactly(4, 0);
      start[0] = start[0].plus(Duration.ofHours(2));
      piece.play(1.1);
      assertThat(sent)
          .extracting(Sent::message)
          .containsExactly(Message.of("/cue", 2), Message.of("/cue", 3));
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      value = {
        "when: [{from: door, below: 100, rearm: 50, scene: loud}]|one value of 100 or more",
        "when: [{from: door, above: 1, rearm: [0, -1], scene: loud}]|one value of 1 or less",
        "when: [{from: door, above: 1}]|'scene', 'send' or both",
        "when: [{from: door, above: 1, send: []}]|expected a message",
        "when: [{from: door, above: 1, send: [/count/step, /count/stpe]}]|did you mean 'step'",
        "when: [{from: door, above: 1, scene: loud, to: 9}]|'to' goes with 'send'",
        "when: [{from: door, above: 1, send: /x, to: desk}]|a host and a port",
        "when: [{from: door, above: 1, send: go, to: 9}]|starts with /",
        "when: [{from: door, above: 1, send: '/cue/{door}', to: 9}]|no part of an address",
        "when: [{from: door, above: 1, send: '/x \"open', to: 9}]|never closed",
        "when: [{from: door, above: 1, send: '/kept/set {door'}]|must end with }",
        "when: [{from: door, above: 1, send: '/kept/set {dor}'}]|did you mean 'door'",
        "when: [{from: door, above: 1, send: /kept/set {door}}]|quotes round the whole message",
        "schedule: {cues: [{at: 12:00, send: '/kept/set {door}'}]}|only the message of a 'when' rule"
      })
  void aMistakeIsNamed(String yaml, String why) {
    assertThat(Piece.refusal(MODULES + yaml)).contains(why);
  }
}
