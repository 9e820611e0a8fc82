package cellophone.patch;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import cellophone.api.Audio;
import cellophone.engine.Engine;
import cellophone.testing.Cli;
import cellophone.testing.Configs;
import cellophone.testing.Piece;
import cellophone.testing.Sound;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class PlacementTest {
  private static final String NODES = "cluster: {nodes: {Hall: 7801, stairs: 7802, attic: 7803}}\n";

  private static final String ROOMS =
      NODES
          + """
          modules:
            low:   {type: oscillator, waveform: sine, frequency: 200}
            high:  {type: oscillator, waveform: sine, frequency: 700}
            mic:   {type: input, node: attic}
            loud:  {type: level, in: mic}
            heard: {type: level, in: high}
            cells: {type: life, rate: {from: loud}}
            soft:  {type: filter, in: low, resonance: {from: heard, range: [0.7, 0.8]}}
            one:   {type: output, in: soft, node: hall}
            two:   {type: output, in: high, node: [stairs, attic]}
          streams: [{from: cells, to: 9001, node: hall}]
          """;

  @Test
  void aMachineRunsOnlyWhatItsOwnOutputsNeed() {
    Patch hall = Piece.patchOn("HALL", ROOMS);
    assertThat(hall.placement().idle())
        .containsExactlyInAnyOrder("high", "mic", "loud", "heard", "two");
    assertThat(hall.streams()).hasSize(1);
    assertThat(Piece.patchOn("stairs", ROOMS).streams()).isEmpty();
    assertThat(hall.placement().relays())
        .extracting(each -> each.from().module() + " " + each.senders())
        .containsExactlyInAnyOrder("loud [attic]", "heard [attic, stairs]");
    try (Piece piece = new Piece(hall, Engine.Options.offline(1))) {
      List<Audio> unneeded = piece.watch("high", Audio.class);
      Sound sound = piece.play(0.5).sound();
      assertThat(sound.amplitude(200)).isGreaterThan(0.1);
      assertThat(sound.amplitude(700)).isLessThan(1e-4);
      assertThat(unneeded).isNotEmpty().allMatch(block -> block.peak(0, block.length()) == 0);
    }
    assertThat(Piece.sound(ROOMS, 0.5).amplitude(700))
        .as("without a name, all rooms")
        .isGreaterThan(0.1);
  }

  @Test
  void anOutputMovesToAnotherMachineWithoutAClick() {
    try (Piece piece = new Piece(Piece.patchOn("stairs", ROOMS), Engine.Options.offline(1))) {
      piece.play(0.3).send("/two/node", "attic").settle().send("/one/node", "stairs").settle();
      Sound sound = piece.play(0.3).sound();
      assertThat(sound.cut(0.1, sound.seconds()).click()).isLessThan(-70);
      assertThat(sound.cut(sound.seconds() - 0.2, sound.seconds()).strongest(100, 1000))
          .isCloseTo(200, within(1.0));
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          o: {type: output, in: n, node: hal}                                          | did you mean 'hall'
          m: {type: input, node: hall}, o: {type: output, in: m, node: attic}          | sound does not cross
          a: {type: input, node: hall}, b: {type: input, node: attic}, l: {type: level, in: [a, b]}, f: {type: lfo, phase: {from: l}} | inputs of different machines
          v: {type: voices}, e: {type: additive, in: v.tones}, h: {type: histogram, in: v.levels}, w: {type: voices, modules: {c: {type: life}, o: {type: noise}}}, g: {type: histogram, in: w.c} | only values can come back from 'w'
          f: {type: filter, in: n, node: hall}                                         | unknown key 'node'
          """)
  void impossiblePlacementsAreRefused(String modules, String why) {
    assertThat(Piece.refusal(NODES + "modules: {n: {type: noise}, " + modules + "}"))
        .contains(why)
        .hasLineCount(3);
  }

  @Test
  void mistakesInTheClusterKeyAreNamed() {
    String modules = "\nmodules: {n: {type: noise}, o: {type: output, in: n, node: a}}";
    assertThat(Piece.refusal(modules)).contains("the patch has no 'cluster'");
    assertThat(Piece.refusal("cluster: {nodes: {a: hall.local, b: 'hall.local:7800'}}" + modules))
        .contains("another machine has this host and port");
    assertThat(Piece.refusal("cluster: {nodes: [a, b]}" + modules))
        .contains("expected names and hosts");
    Path rooms = Configs.FOLDER.resolve("three-rooms.yaml");
    assertThat(Cli.run("run", rooms, "--node", "atic").err()).contains("did you mean 'attic'");
  }

  @Test
  void beyondLoopbackThereIsNoStartWithoutASecret(@TempDir Path folder) throws IOException {
    Path patch =
        Files.writeString(
            folder.resolve("p.yaml"),
            "cluster: {nodes: {a: a.invalid}}\nmodules: {n: {type: noise}}");
    assertThat(Cli.run("run", patch, "--node", "a").err())
        .contains("need a secret", "--secret FILE");
    Path secret = Files.writeString(folder.resolve("secret"), "short\n");
    assertThat(Cli.run("run", patch, "--node", "a", "--secret", secret).err())
        .contains("at least 12 characters");
  }
}
