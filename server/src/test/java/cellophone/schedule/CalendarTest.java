package cellophone.schedule;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import cellophone.api.Clock;
import cellophone.api.Out;
import cellophone.api.Param;
import cellophone.api.Range;
import cellophone.api.Shape;
import cellophone.api.Unit;
import cellophone.api.Values;
import cellophone.control.OscSender;
import cellophone.engine.Engine;
import cellophone.engine.Refusal;
import cellophone.engine.Snapshot;
import cellophone.testing.Piece;
import cellophone.testing.Probe;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Random;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;

/** Whenever a piece starts, it plays what it would be playing had it run all along. */
class CalendarTest {
  /** Gives its three numbers, which have the three curves, ten times a second. */
  private static final Probe NUMBERS =
      new Probe(
          "numbers",
          setup -> {
            Out<Values> out = setup.output("out", Shape.values(3), "");
            Param a = setup.number("a", Range.log(10, 10_000), Unit.HERTZ, 110, "");
            Param b = setup.number("b", Range.linear(0, 1000), Unit.NONE, 0, "");
            Param c = setup.number("c", Range.GAIN, Unit.DECIBELS, -50, "");
            Clock clock = setup.clock();
            return tick -> {
              out.next(0).set(new double[] {a.value(), b.value(), c.value()});
              clock.wakeAt(tick.time() + 4800);
            };
          });

  private static final String MORPH =
      """
      modules: {n: {type: numbers}, tone: {type: oscillator}, out: {type: output, in: tone}}
      scenes: {low: {/n/a: 200}, high: {/n/a: 400}}
      schedule:
        zone: UTC
        cues: [{at: 10:00, scene: low}, {at: 12:00, scene: high, over: 1h}]
      """;

  private static final String HOURS =
      """
      modules: {n: {type: numbers}, tone: {type: oscillator}, out: {type: output, in: tone}}
      schedule: {zone: UTC, open: 10:00-18:00, fade: 0.05}
      """;

  private record Saved(Snapshot snapshot, Instant at) {}

  /** A piece that plays by a calendar which a test can set. */
  private static final class Run implements AutoCloseable {
    final Piece piece;
    final List<Values> frames;
    Instant zero;

    Run(String yaml, Instant start, Saved saved) {
      piece =
          new Piece(
              Piece.patch(yaml, NUMBERS),
              Engine.Options.offline(1).from(saved == null ? 0 : saved.snapshot.time()));
      if (saved != null) {
        piece.engine.resume(saved.snapshot);
      }
      frames = piece.watch("n", Values.class);
      setClock(start);
      piece.automate(this::now, saved == null ? null : saved.at, OscSender.NONE);
    }

    Run(String yaml, String start) {
      this(yaml, at(start), null);
    }

    Run setClock(Instant now) {
      zero = now.minusMillis(piece.engine.time() / 48);
      return this;
    }

    Instant now() {
      return zero.plusMillis(piece.engine.time() / 48);
    }

    double[] after(double seconds) {
      piece.play(seconds);
      return frames.get(frames.size() - 1).array();
    }

    boolean sounds() {
      piece.play(1.2);
      return piece.last(0, 0.05).peak() > 0;
    }

    Saved save() throws Refusal {
      return new Saved(piece.snapshot().copy(), now());
    }

    List<String> problems() {
      return piece.engine.health().problems();
    }

    @Override
    public void close() {
      piece.close();
    }
  }

  /** A time on the first of May, or a whole date and time. */
  private static Instant at(String time) {
    return Instant.parse((time.contains("T") ? "" : "2027-05-01T") + time + "Z");
  }

  @Test
  void aStartInTheMiddleOfAMorphGoesOnFromThere() {
    try (Run run = new Run(MORPH, "12:30:00")) {
      assertThat(run.after(0.3)[0]).isCloseTo(200 * Math.sqrt(2), within(0.05));
      assertThat(run.after(18)[0]).isCloseTo(200 * Math.pow(2, 0.505), within(0.05));
    }
  }

  @Test
  void aResumedMorphMakesUpForTheTimeThatItWasOffUnlessItWasStopped() throws Refusal {
    Saved morphing;
    Saved stopped;
    try (Run run = new Run(MORPH, "11:59:58")) {
      run.after(12);
      morphing = run.save();
      run.piece.send("/n/a", 55).play(0.2);
      stopped = run.save();
    }
    Map<String, Double> expected =
        Map.of(
            "12:30:00",
            200 * Math.sqrt(2),
            "15:00:00",
            400.0,
            "11:00:00",
            200.0,
            "2027-05-02T12:45:00",
            200 * Math.pow(2, 0.75));
    expected.forEach(
        (time, hertz) -> {
          try (Run run = new Run(MORPH, at(time), morphing)) {
            assertThat(run.after(0.3)[0]).as(time).isCloseTo(hertz, within(0.05));
          }
        });
    try (Run run = new Run(MORPH, at("12:30:00"), stopped)) {
      assertThat(run.after(0.3)[0]).isEqualTo(55);
    }
  }

  @Test
  void oldCuesStayInForceAndAWrongClockIsUndone() {
    String yaml =
        """
        modules: {n: {type: numbers}}
        scenes: {spring: {/n/a: 300}, daily: {/n/c: -6dB}}
        schedule:
          zone: UTC
          cues:
            - {at: 10:00, days: 2027-03-01, scene: spring}
            - {at: 10:00, days: 2027-03-01, send: /n/b/ramp 1000 2400h}
            - {at: 09:00, scene: daily}
        """;
    try (Run run = new Run(yaml, "2027-04-20T10:00:00")) {
      assertThat(run.after(0.3)).containsExactly(new double[] {300, 500, -6}, within(1e-3));
      assertThat(run.setClock(at("2047-01-01T00:00:00")).after(0.3)).containsExactly(300, 1000, -6);
      assertThat(run.setClock(at("2027-02-01T00:00:00")).after(0.3)).containsExactly(110, 0, -6);
    }
  }

  /** The oracle is the engine itself, playing through the cues from before the first. */
  @Property(tries = 25, seed = "14")
  void aLateOrResumedStartMatchesARunThatNeverStopped(@ForAll long seed) throws Refusal {
    Random random = new Random(seed);
    StringBuilder scenes = new StringBuilder();
    StringBuilder cues = new StringBuilder();
    for (int i = 0; i < 6; i++) {
      List<String> values =
          new ArrayList<>(
              List.of(
                  "/n/a: " + (100 + random.nextInt(900)),
                  "/n/b: " + random.nextInt(1000),
                  "/n/c: " + -random.nextInt(60)));
      Collections.shuffle(values, random);
      scenes.append(
          "s%d: {%s}, ".formatted(i, String.join(", ", values.subList(0, 1 + random.nextInt(3)))));
      int over = random.nextBoolean() ? 0 : 60 + random.nextInt(60);
      cues.append(
          "{at: '12:00:%02d', days: 2027-05-01, %s}, "
              .formatted(
                  1 + random.nextInt(40),
                  random.nextInt(4) == 0
                      ? "send: /n/b/ramp %d %d".formatted(random.nextInt(1000), over)
                      : "scene: s%d, over: %d".formatted(i, over)));
    }
    String yaml =
        "modules: {n: {type: numbers}}\nscenes: {%s}\nschedule: {zone: UTC, cues: [%s]}"
            .formatted(scenes, cues);
    Instant late = at("12:00:30").plusMillis(500 + 1000L * random.nextInt(15));
    Saved saved;
    double[] expected;
    try (Run all = new Run(yaml, "12:00:00")) {
      all.after(random.nextInt(29) + 0.4);
      saved = all.save();
      all.piece.playUntil(() -> !all.now().isBefore(late));
      expected = all.after(5);
    }
    for (Saved from : Arrays.asList(null, saved)) {
      try (Run run = new Run(yaml, late, from)) {
        double[] got = run.after(5);
        // A cue lands a lookahead after its second, and a frame may be a tenth of a second old.
        assertThat(got[0] / expected[0]).as(yaml).isCloseTo(1, within(0.01));
        assertThat(got[1]).as(yaml).isCloseTo(expected[1], within(4.0));
        assertThat(got[2]).as(yaml).isCloseTo(expected[2], within(0.3));
      }
    }
  }

  @Test
  void anOpeningByOverrideEndsAtTheCurfewEvenIfThePieceWasOff() throws Refusal {
    Saved evening;
    try (Run run = new Run(HOURS, "17:00:00")) {
      run.piece.send("/server/override", "open").play(0.1);
      assertThat(run.setClock(at("21:00:00")).sounds()).isTrue();
      assertThat(run.piece.controller.status()).containsEntry("until", "2027-05-02T00:00:00Z");
      assertThat(run.problems()).isEmpty();
      evening = run.save();
      assertThat(run.setClock(at("2027-05-02T03:00:00")).sounds()).isFalse();
      assertThat(run.piece.ask("/server/override")).isEqualTo("none");
    }
    try (Run run = new Run(HOURS, at("22:00:00"), evening)) {
      assertThat(run.sounds()).isTrue();
    }
    try (Run run = new Run(HOURS, at("2027-05-02T03:00:00"), evening)) {
      assertThat(run.piece.play(1).sound().peak()).isZero();
    }
  }

  @Test
  void aClosingByOverrideLastsForThatOpeningAlone() {
    try (Run run = new Run(HOURS, "15:00:00")) {
      run.piece.send("/server/override", "closed");
      assertThat(run.sounds()).isFalse();
      assertThat(run.problems()).isEmpty();
      assertThat(run.setClock(at("2027-05-02T11:00:00")).sounds()).isTrue();
      run.piece.send("/server/override", "closed").play(0.1).send("/server/open", "yes");
      assertThat(run.sounds()).as("the later of the two decides").isTrue();
    }
  }

  @Test
  void whatLastsIsShownAsHeldByHandWhileItDefiesTheHours() throws Refusal {
    Saved held;
    try (Run run = new Run(HOURS, "19:00:00")) {
      run.piece.send("/server/open", "yes");
      assertThat(run.sounds()).isTrue();
      assertThat(run.problems())
          .containsExactly("it is held open by hand; send /server/open auto to let it go");
      run.piece.send("/server/open", "no");
      assertThat(run.sounds()).isFalse();
      assertThat(run.problems()).isEmpty();
      held = run.save();
    }
    try (Run run = new Run(HOURS, at("2027-05-02T11:00:00"), held)) {
      assertThat(run.problems()).singleElement().asString().contains("held closed by hand");
      run.piece.send("/server/open", "auto");
      assertThat(run.sounds()).isTrue();
      assertThat(run.problems()).isEmpty();
    }
    try (Run run = new Run(HOURS.replace("open: 10:00-18:00,", ""), "15:00:00")) {
      run.piece.send("/server/override", "closed").play(1.2);
      assertThat(run.problems()).singleElement().asString().contains("/server/override none");
    }
    try (Run run =
        new Run(
            HOURS.replace("fade:", "cues: [{at: 14:00, send: /server/open no}], fade:"),
            "15:00:00")) {
      assertThat(run.piece.play(1.2).sound().peak()).isZero();
      assertThat(run.problems()).as("the patch itself has closed it").isEmpty();
    }
  }
}
