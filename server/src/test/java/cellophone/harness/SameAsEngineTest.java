package cellophone.harness;

import static java.util.Map.entry;
import static org.assertj.core.api.Assertions.assertThat;

import cellophone.api.Audio;
import cellophone.api.Clock;
import cellophone.api.Frame;
import cellophone.api.Grid;
import cellophone.api.In;
import cellophone.api.ModuleType;
import cellophone.api.Notes;
import cellophone.api.Out;
import cellophone.api.Param;
import cellophone.api.Partials;
import cellophone.api.Range;
import cellophone.api.Shape;
import cellophone.api.Trigger;
import cellophone.api.Types;
import cellophone.api.Unit;
import cellophone.api.Values;
import cellophone.engine.Engine;
import cellophone.patch.ModulePlan;
import cellophone.patch.Parameter;
import cellophone.testing.Cli;
import cellophone.testing.Piece;
import cellophone.testing.Probe;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.ServiceLoader;
import java.util.regex.Pattern;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Plays the same modules and commands in a harness and in the engine, and compares the results. */
class SameAsEngineTest {
  private static final int SEED = 7;

  /** Samples that are compared. */
  private static final int LENGTH = 60_000;

  /** A module of a patch. */
  private record Entry(String name, String type, String settings) {}

  /** Each comes after its own sources. A case gets those that it needs. */
  private static final List<Entry> SOURCES =
      List.of(
          new Entry("cells", "hodgepodge", "width: 24, height: 16, states: 40, g: 9, rate: 97"),
          new Entry("still", "life", "width: 9, height: 9, rate: 0"),
          new Entry("spiral", "cyclic", "width: 12, height: 12, rate: 0"),
          new Entry("part", "crop", "in: spiral, width: 9, height: 9"),
          new Entry("row", "elementary", "rate: 31"),
          new Entry("counts", "histogram", "in: cells"),
          new Entry("point", "lorenz", "rate: 61"),
          new Entry("tune", "scale", "in: point"),
          new Entry("echo", "scale", "in: point, tonic: D"),
          new Entry("tones", "partials", "in: counts"),
          new Entry("sensed", "fitful", ""),
          new Entry("smoothed", "envelope", "in: sensed"),
          new Entry("hiss", "noise", "channels: 2"),
          new Entry("saw", "oscillator", "waveform: saw"),
          new Entry("dull", "filter", "in: saw"));

  /** For the types that cannot do with their defaults. */
  private static final Map<String, String> SETTINGS =
      Map.ofEntries(
          entry("activity", "in: cells"),
          entry("additive", "in: tones, channels: 2"),
          entry(
              "affine",
              "in: point, examples: [{in: [0, 0, 0], out: 1}, {in: [1, 0, 0], out: 2}, {in: [0, 1, 0], out: 4}, {in: [0, 0, 1], out: 8}]"),
          entry("alloy", "a: hiss, b: dull, mask: row, mask2: cells"),
          entry("camus", "life: still, demon: part, tick: 7ms, roots: [C3, 'F#3']"),
          entry("chaosynth", "in: cells"),
          entry("crop", "in: cells"),
          entry("delay", "in: saw, time: 7ms, ping-pong: on"),
          entry("envelope", "in: counts"),
          entry("filter", "in: [saw, hiss]"),
          entry("grains", "weights: counts, notes: tune, density: 40"),
          entry("granular", "in: tones"),
          entry("histogram", "in: point.raw"),
          entry("level", "in: hiss, bands: 3"),
          entry("life", "rule: \"B36/S23:T40,30\", disturb: row, generations: 9"),
          entry("mix", "in: [saw, hiss, dull], gains: [0, -20 dB]"),
          entry("morph", "in: point"),
          entry("pan", "in: saw"),
          entry("partials", "in: counts, tuning: random"),
          entry("peaks", "in: counts, count: 3"),
          entry("player", "file: tape.wav"),
          entry("range", "in: smoothed"),
          entry("regions", "in: cells"),
          entry("reverb", "in: saw"),
          entry("sampler", "in: tune"),
          entry("scale", "in: point"),
          entry("smooth", "in: sensed, median: 3, rise: 5ms, fall: 20ms"),
          entry("subtractive", "in: counts"),
          entry("sweep", "in: still, tick: 7ms"),
          entry("tristimulus", "in: point"));

  /** Gives a frame every 700 samples, and marks each fifth as settled. */
  private static final Probe FITFUL =
      new Probe(
          "fitful",
          setup -> {
            Out<Values> out = setup.output("out", Shape.values(1), "");
            Clock clock = setup.clock();
            return tick -> {
              Values frame = out.next(700);
              frame.set(0, tick.time() % 1900 / 1900.0);
              if (tick.time() % 3500 == 0) {
                frame.markSettled();
              }
              clock.wakeAt(tick.time() + 700);
            };
          });

  @TempDir static Path folder;

  @BeforeAll
  static void writeASoundFile() throws IOException {
    Path patch =
        Files.writeString(
            folder.resolve("tape.yaml"),
            "modules: {hiss: {type: noise}, out: {type: output, in: hiss}}");
    Cli.succeed("render", patch, "--duration", 0.3, "--out", folder.resolve("tape.wav"));
  }

  static List<String> types() {
    List<String> types =
        ServiceLoader.load(ModuleType.class).stream()
            .filter(
                each ->
                    each.type().getProtectionDomain().equals(Harness.class.getProtectionDomain()))
            .map(each -> each.get().name())
            .toList();
    assertThat(types).containsAll(SETTINGS.keySet());
    return types;
  }

  /** One module, called {@code subject}, with its sources, in both a harness and an engine. */
  private static final class Pair implements AutoCloseable {
    final Harness harness;
    final List<ModuleUnderTest> modules = new ArrayList<>();
    final ModuleUnderTest subject;
    final Piece piece;
    final Map<String, List<? extends Frame>> engineFrames = new LinkedHashMap<>();

    /** A probe gives the subject's type for the harness, and another one for the engine. */
    Pair(int rate, int block, String type, String settings, Probe... probes) {
      harness = new Harness().seed(SEED).sampleRate(rate).blockSize(block).folder(folder);
      List<Entry> entries = new ArrayList<>(List.of(new Entry("subject", type, settings)));
      for (int i = SOURCES.size() - 1; i >= 0; i--) {
        Pattern use = Pattern.compile("\\b" + SOURCES.get(i).name + "\\b(?!:)");
        if (entries.stream().anyMatch(each -> use.matcher(each.settings).find())) {
          entries.add(0, SOURCES.get(i));
        }
      }
      StringBuilder yaml =
          new StringBuilder(
              "seed: %d\naudio: {rate: %d, block: %d}\nmodules:\n".formatted(SEED, rate, block));
      for (Entry each : entries) {
        yaml.append("  %s: {type: %s, %s}\n".formatted(each.name, each.type, each.settings));
        modules.add(
            switch (each.type) {
              case "probe" -> harness.add(each.name, probes[0], each.settings);
              case "fitful" -> harness.add(each.name, FITFUL, each.settings);
              default -> harness.add(each.name, each.type, each.settings);
            });
      }
      subject = modules.get(modules.size() - 1);
      piece =
          new Piece(
              Piece.patch(
                  yaml.toString(),
                  folder,
                  Stream.concat(Stream.of(FITFUL), Stream.of(probes).skip(1))
                      .toArray(ModuleType[]::new)),
              Engine.Options.offline(1));
      plan()
          .outputs()
          .forEach(
              output ->
                  engineFrames.put(
                      output.name(),
                      piece.watch("subject." + output.name(), output.shape().kind())));
    }

    ModulePlan plan() {
      return piece.engine.patch().module("subject");
    }

    void set(long time, String name, Object value) {
      subject.at(time).set(name, value);
      piece.at(time, "/subject/" + name, value.toString());
    }

    void ramp(long time, String name, double value, double seconds) {
      subject.at(time).ramp(name, value, seconds);
      piece.at(time, "/subject/" + name + "/ramp", "" + value, "" + seconds);
    }

    void fire(long time, String name) {
      subject.at(time).fire(name);
      piece.at(time, "/subject/" + name);
    }

    void act(long time, String name, double... arguments) {
      subject.at(time).act(name, arguments);
      piece.at(time, "/subject/" + name, DoubleStream.of(arguments).boxed().toArray());
    }

    /** Changes each live number, switch and choice, fires each trigger, and sends each action. */
    void sendEveryCommand() {
      long time = 10_000;
      for (Parameter parameter : plan().parameters()) {
        time += 1237;
        String name = parameter.name();
        if (parameter instanceof Parameter.Numeric number) {
          Range range = number.type().range();
          double fader = range.toFader(number.value());
          set(time, name, range.fromFader(0.9 * fader + 0.03));
          ramp(time + 3001, name, number.value(), 0.07);
        } else if (parameter instanceof Parameter.Settable setting && !setting.isShape()) {
          List<String> options =
              setting.type().equals(Types.SWITCH) ? List.of("on", "off") : setting.type().options();
          for (int i = 0; i < options.size(); i++) {
            set(time + 500L * i, name, options.get(i));
          }
          if (!options.isEmpty()) {
            set(time + 500L * options.size(), name, setting.writtenValue());
          }
        } else if (parameter instanceof Parameter.Trigger) {
          fire(time, name);
          fire(time, name);
        } else if (parameter instanceof Parameter.Action action
            // The engine makes notes of this message. In a harness they are fed.
            && !action.equals(Parameter.Action.NOTE)) {
          act(time, name, action.arguments().stream().mapToDouble(each -> 1).toArray());
        }
      }
    }

    void assertSameFrames() {
      harness.playUntil(() -> harness.time() >= LENGTH);
      piece.playUntil(() -> piece.engine.time() >= LENGTH);
      engineFrames.forEach(
          (port, frames) -> {
            CapturedOutput captured = subject.out(port);
            List<List<?>> ours = contents(captured.frames(captured.shape().kind()));
            List<List<?>> theirs = contents(List.copyOf(frames));
            assertThat(theirs.stream().map(frame -> frame.get(3)).distinct().count())
                .as("different frames of " + port)
                .isGreaterThan(2);
            for (int i = 0; i < Math.min(ours.size(), theirs.size()); i++) {
              assertThat(ours.get(i)).as("frame %d of %s", i, port).isEqualTo(theirs.get(i));
            }
            assertThat(ours.size()).as("frames of " + port).isEqualTo(theirs.size());
          });
    }

    @Override
    public void close() {
      harness.close();
      piece.close();
    }
  }

  private static List<List<?>> contents(List<? extends Frame> frames) {
    return frames.stream()
        .filter(frame -> frame.time() < LENGTH)
        .<List<?>>map(
            frame ->
                List.of(frame.time(), frame.span(), frame.last(), contents(frame), frame.settled()))
        .toList();
  }

  private static String contents(Frame frame) {
    if (frame instanceof Grid grid) {
      return grid.generation() + Arrays.deepToString(Piece.cells(grid));
    } else if (frame instanceof Values values) {
      return Arrays.toString(values.array());
    } else if (frame instanceof Partials partials) {
      return Arrays.deepToString(
          new double[][] {partials.frequencies(), partials.amplitudes(), partials.phases()});
    } else if (frame instanceof Notes notes) {
      return IntStream.range(0, notes.size())
          .mapToObj(
              i -> List.of(notes.event(i), notes.channel(i), notes.pitch(i), notes.velocity(i)))
          .toList()
          .toString();
    }
    Audio audio = (Audio) frame;
    return Arrays.deepToString(
        IntStream.range(0, audio.channels()).mapToObj(audio::channel).toArray());
  }

  @ParameterizedTest
  @MethodSource("types")
  void everyTypeGivesTheSameFramesUnderEveryCommand(String type) {
    try (Pair pair = new Pair(44_100, 192, type, SETTINGS.getOrDefault(type, ""))) {
      pair.sendEveryCommand();
      pair.assertSameFrames();
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"noise", "lasy", "subtractive", "additive"})
  void aRestartIsWhatAPanicDoes(String type) {
    try (Pair pair = new Pair(48_000, 256, type, SETTINGS.getOrDefault(type, ""))) {
      long before = pair.piece.engine.silenceChanges();
      pair.piece
          .at(20_000, "/server/panic")
          .playUntil(() -> pair.piece.engine.silenceChanges() > before);
      pair.harness.playUntil(() -> pair.harness.time() == pair.piece.engine.time());
      pair.subject.restart();
      pair.assertSameFrames();
    }
  }

  /** Writes down all that it can see at each tick. */
  private static Probe witness(List<String> ticks, boolean hasClock) {
    return new Probe(
        "probe",
        setup -> {
          In<Values> values = setup.input("in", Values.class, "");
          In<Notes> notes = setup.input("notes", Notes.class, "");
          setup.optionalInput("sound", Audio.class, "");
          Param gain = setup.number("gain", Range.GAIN, Unit.DECIBELS, 0, "");
          Trigger button = setup.trigger("button", "");
          Clock clock = hasClock ? setup.clock() : time -> {};
          return tick -> {
            if (tick.time() < LENGTH) {
              ticks.add(
                  List.of(
                          tick.time(),
                          tick.offset(),
                          tick.length(),
                          values.fresh(),
                          values.frame().get(0),
                          notes.fresh(),
                          contents(notes.frame()),
                          gain.value(),
                          button.fired())
                      .toString());
            }
            clock.wakeAt(tick.time() / 333 * 333 + 333);
          };
        });
  }

  @ParameterizedTest
  @CsvSource({"false, false", "false, true", "true, false", "true, true"})
  void aModuleGetsTheSameTicks(boolean hasAudio, boolean hasClock) {
    List<String> ours = new ArrayList<>();
    List<String> theirs = Collections.synchronizedList(new ArrayList<>());
    String settings = "in: point, notes: [tune, echo]" + (hasAudio ? ", sound: saw" : "");
    try (Pair pair =
        new Pair(
            48_000, 256, "probe", settings, witness(ours, hasClock), witness(theirs, hasClock))) {
      pair.set(10_001, "gain", -12);
      pair.ramp(20_002, "gain", -40, 0.1);
      pair.fire(30_003, "button");
      pair.fire(30_003, "button");
      pair.set(30_003, "gain", 3);
      pair.assertSameFrames();
      assertThat(ours).hasSizeGreaterThan(70).isEqualTo(theirs);
    }
  }
}
