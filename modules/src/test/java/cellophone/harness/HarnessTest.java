package cellophone.harness;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.tuple;

import cellophone.api.Dice;
import cellophone.api.Grid;
import cellophone.api.In;
import cellophone.api.LongState;
import cellophone.api.Notes;
import cellophone.api.NumberType;
import cellophone.api.Out;
import cellophone.api.Param;
import cellophone.api.Processor;
import cellophone.api.Range;
import cellophone.api.Setup;
import cellophone.api.Shape;
import cellophone.api.Tick;
import cellophone.api.Types;
import cellophone.api.Unit;
import cellophone.api.Values;
import cellophone.testing.Probe;
import cellophone.testing.Refusals;
import cellophone.testing.Sound;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Function;
import java.util.function.Supplier;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What the harness offers a test. A test of the server compares its results with the engine's. */
class HarnessTest {
  private final Harness harness = new Harness();

  private ModuleUnderTest add(String settings, Function<Setup, Processor> body) {
    return harness.add(new Probe("probe", body), settings);
  }

  /** Gives one value at its start. */
  private static Processor constant(Setup setup, double value) {
    Out<Values> out = setup.output("out", Shape.values(1), "");
    setup.clock();
    return tick -> out.next(1).set(0, value);
  }

  @Test
  void framesCapturedInOneHarnessFeedAnotherWithTheirStamps() {
    CapturedOutput life = new Harness().add("life", "rate: 7, generations: 3").out();
    harness.feed("cells", life.shape().as(Grid.class), life.frames(Grid.class, 4));
    List<Values> bins = harness.add("histogram", "in: cells").play(1).out().frames(Values.class);
    assertThat(bins)
        .extracting(Values::time, Values::last)
        .containsExactly(
            tuple(0L, false), tuple(6857L, false), tuple(13_714L, false), tuple(20_571L, true));
    assertThat(bins)
        .extracting(Values::span)
        .isEqualTo(life.frames(Grid.class, 4).stream().map(Grid::span).toList());
  }

  @Test
  void aFedFrameThatIsSettledStaysSoThroughAModule() {
    Values resting = Shape.values(1).newFrame();
    resting.markSettled();
    ModuleUnderTest envelope =
        harness.feed("sensor", Shape.values(1), List.of(resting)).into("envelope");
    assertThat(envelope.out().frames(Values.class, 1).get(0).settled()).isTrue();
  }

  @Test
  void notesFromSeveralFeedsAreMerged() {
    Note first = new Note(100, 900, 60, 90, 1);
    Note second = new Note(300, 500, 64.5, 70, 2);
    harness.feedNotes("left", first);
    harness.feedNotes("right", second);
    ModuleUnderTest through =
        add(
            "in: [left, right]",
            setup -> {
              In<Notes> in = setup.input("in", Notes.class, "");
              Out<Notes> out = setup.output("out", Shape.notes(), "");
              return tick -> out.next(0).copy(in.frame());
            });
    assertThat(through.play(0.1).out().notes()).containsExactly(first, second);
  }

  @Test
  void fedSoundPlaysOnceAndSkippingDropsWhatWasCaptured() {
    float[] ramp = Sound.of(600, i -> i).samples;
    CapturedOutput sound = harness.feedAudio("ramp", new float[0], ramp).out();
    harness.play(0.001);
    assertThat(sound.samples(1)).isEqualTo(Arrays.copyOf(ramp, 256));
    harness.skip(0.001).play(0.001);
    assertThat(harness.time()).isEqualTo(768);
    assertThat(sound.samples(1)).isEqualTo(Arrays.copyOfRange(ramp, 512, 768));
    assertThat(sound.samples(0)).containsOnly(0);
  }

  @Test
  void aRestartZeroesTheStateAndChangesTheDiceAndKeepsTheParameters() {
    harness.feedValues("pace", new double[] {0}, new double[] {0});
    ModuleUnderTest counter =
        add(
            "in: pace",
            setup -> {
              setup.input("in", Values.class, "");
              Out<Values> out = setup.output("out", Shape.values(4), "");
              Param knob = setup.number("knob", Range.SHARE, Unit.NONE, 0, "");
              LongState count = setup.longState("count");
              Supplier<int[]> counts = setup.state("counts", int[].class, 1);
              Dice dice = setup.dice();
              return tick -> {
                counts.get()[0]++;
                out.next(1)
                    .set(
                        new double[] {
                          (double) count.add(1),
                          counts.get()[0],
                          knob.value(),
                          Dice.draw(dice.take(), 0)
                        });
              };
            });
    double[][] frames = counter.set("knob", 7).play(0.1).restart().out().values(3);
    assertThat(frames[1]).containsExactly(2, 2, 1, frames[0][3]);
    assertThat(frames[2]).startsWith(1, 1, 1).doesNotContain(frames[0][3]);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      textBlock =
          """
          lfo       | frequenzy: 1       | frequenzy: unknown key; did you mean 'frequency'?
          lfo       | phase: 9           | phase: expected a number from 0 to 1, but found '9'
          life      | reset: 1           | reset: unknown key
          life      | width: 60000, height: 60000 | 64 million cells
          histogram | ""                 | in: it is missing; name a module that gives grid or values
          crop      | in: levels         | in: it takes grid, but 'levels' gives values
          crop      | in: level          | in: no module 'level' has been added; did you mean 'levels'?
          envelope  | in: levels.raw     | in: 'levels' has no output 'raw'
          envelope  | in: [levels, levels] | in: only audio and notes can come from several modules
          """)
  void settingsThatAPatchCouldNotHaveAreRefused(String type, String settings, String why) {
    harness.feedValues("levels", new double[] {1});
    assertThat(Refusals.of(() -> harness.add(type, settings))).contains(why);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "rate 4",
        "rate:4",
        "start: [[1, 2]",
        "start: [1]]",
        "rate: 4, rate: 5",
        "rate: 4}"
      })
  void malformedSettingsAreRejected(String settings) {
    assertThatIllegalArgumentException()
        .isThrownBy(() -> harness.add("life", settings))
        .withMessageStartingWith("expected");
  }

  @Test
  void aMistakeInTheTestIsNamed() {
    ModuleUnderTest life = harness.add("life", "");
    assertThatThrownBy(() -> harness.add("lief", "")).hasMessageContaining("did you mean 'life'?");
    assertThatThrownBy(() -> harness.add("life", "")).hasMessageContaining("already a module");
    assertThatThrownBy(() -> harness.seed(2)).hasMessageContaining("before adding");
    assertThatThrownBy(() -> life.set("width", 9))
        .hasMessageContaining("no live parameter 'width'");
    assertThatThrownBy(() -> life.set("rule", "/2/3")).hasMessageContaining("would rebuild");
    assertThatThrownBy(() -> life.set("rate", "fast")).hasMessageContaining("found 'fast'");
    assertThatThrownBy(() -> life.fire("stpe")).hasMessageContaining("did you mean 'step'?");
    assertThatThrownBy(() -> life.act("paint", 1)).hasMessageContaining("'paint' takes [x, y");
    assertThatThrownBy(() -> life.out("raw")).hasMessageContaining("no output 'raw'");
    assertThatThrownBy(() -> life.out().values(1)).hasMessageContaining("grid is not values");
    assertThatThrownBy(() -> life.at(0)).hasMessageContaining("already been played");
    assertThatThrownBy(() -> harness.add("lfo", "")).hasMessageContaining("before playing");
  }

  @Test
  void waitingForAFrameThatNeverComesEnds() {
    CapturedOutput once = add("", setup -> constant(setup, 1)).out();
    assertThatIllegalStateException()
        .isThrownBy(() -> once.values(2))
        .withMessageContaining("ten minutes");
  }

  @Test
  void aModuleThatMakesNanFailsTheTest() {
    ModuleUnderTest broken = add("", setup -> constant(setup, Double.NaN));
    assertThatIllegalStateException()
        .isThrownBy(() -> broken.play(0.1))
        .withMessageContaining("not a number");
  }

  @Test
  void aModuleMayNotUseItsHandlesWhileItDeclaresItself() {
    assertThatIllegalStateException()
        .isThrownBy(
            () ->
                add(
                    "",
                    setup ->
                        constant(setup, setup.number("x", Range.SHARE, Unit.NONE, 0, "").value())))
        .withMessageContaining("not declare()");
  }

  @Test
  void aModuleSeesTheOptionsAndIsClosedWithTheHarness() {
    AtomicBoolean closed = new AtomicBoolean();
    harness.sampleRate(8000).blockSize(64).channels(5).inVoice();
    add(
        "",
        setup -> {
          assertThat(List.of(setup.sampleRate(), setup.blockSize(), setup.channels()))
              .containsExactly(8000, 64, 5);
          assertThat(setup.inVoice()).isTrue();
          return new Processor() {
            @Override
            public void process(Tick tick) {}

            @Override
            public void close() {
              closed.set(true);
            }
          };
        });
    harness.close();
    assertThat(closed).isTrue();
  }

  @Test
  void aShapeOrAListTakesBeatsAsInAPatch() {
    NumberType time = new NumberType(Range.linear(0, 60), Unit.SECONDS);
    harness.tempo(60);
    ModuleUnderTest module =
        add(
            "size: 2 bars, gaps: [1/2 beat, 2s]",
            setup -> {
              setup.fixed("size", time, 1.0, "");
              setup.live("gaps", Types.list(time, 1, 4), List.of(1.0), "");
              return constant(setup, 0);
            });
    assertThat(((Number) module.value("size")).doubleValue()).isEqualTo(8);
    assertThat(module.value("gaps")).isEqualTo(List.of(time.write(0.5), time.write(2.0)));
    assertThat(module.set("gaps", "[1 bar]").play(0.01).value("gaps"))
        .isEqualTo(List.of(time.write(4.0)));
  }
}
