package cellophone.explore;

import static org.assertj.core.api.Assertions.assertThat;

import cellophone.api.ModuleType;
import cellophone.api.Processor;
import cellophone.api.Setup;
import cellophone.api.Types;
import cellophone.takes.TakePool;
import cellophone.testing.Cli;
import cellophone.testing.Piece;
import cellophone.testing.Sound;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.Stream;
import javax.imageio.ImageIO;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ExploreTest {
  private static final String HODGE_PODGE =
      """
      audio: {rate: 22050, channels: 1}
      modules:
        cells: {type: hodgepodge, width: 40, height: 40, rate: 30}
        voice: {type: histogram-synth, in: cells, channels: 1}
        out:   {type: output, in: voice}
      """;

  @TempDir Path folder;

  private Cli explore(String yaml, Object... flags) throws IOException {
    Path patch = Files.writeString(folder.resolve("it's a piece.yaml"), yaml);
    return Cli.run(
        Stream.concat(Stream.of("explore", patch, "--out", folder.resolve("out")), Stream.of(flags))
            .toArray());
  }

  private List<JsonNode> takes() throws IOException {
    List<JsonNode> takes = new ArrayList<>();
    new ObjectMapper().readTree(folder.resolve("out/takes.json").toFile()).forEach(takes::add);
    return takes;
  }

  private String[] media() {
    return folder.resolve("out/media").toFile().list();
  }

  /** Told by the cells alone: with `revive` off, a dead grid stays all healthy. */
  private boolean dies(JsonNode take) throws IOException {
    StringBuilder rule = new StringBuilder("rate: 1000, revive: off");
    take.get("set")
        .properties()
        .forEach(each -> rule.append(", " + each.getKey().substring(7) + ": " + each.getValue()));
    Path dump = folder.resolve("last.png");
    Cli.succeed(
        "render",
        Files.writeString(
            folder.resolve("bare.yaml"),
            "modules: {cells: {type: hodgepodge, width: 40, height: 40, %s}}".formatted(rule)),
        "--duration",
        "0.1",
        "--dump",
        "cells=" + dump);
    int[] pixels = ImageIO.read(dump.toFile()).getRGB(0, 0, 40, 40, null, 0, 40);
    return Arrays.stream(pixels).distinct().count() == 1;
  }

  @Test
  void livelyRulesComeFirstAndThoseThatDieLastThoughTheyAreRevived() throws IOException {
    explore(
        HODGE_PODGE,
        "--vary=/cells/g",
        "--vary=/cells/k1",
        "--vary=/cells/k2",
        "--takes=24",
        "--duration=4");
    List<JsonNode> takes = takes();
    assertThat(takes)
        .hasSize(24)
        .isSortedAccordingTo(Comparator.comparingDouble(take -> -take.get("score").asDouble()));
    List<Boolean> deaths = new ArrayList<>();
    for (JsonNode take : takes) {
      deaths.add(dies(take));
    }
    assertThat(deaths).isSorted().startsWith(false, false, false, false).endsWith(true, true);
    assertThat(takes.get(0).at("/measures/change").asDouble()).isGreaterThan(3);
    assertThat(takes.get(23).at("/cells/cells/restarts").asInt()).isGreaterThan(3);
  }

  @Test
  void aFrozenGridRanksBelowASilentOneAndADeadOneLast() throws IOException {
    explore(
        HODGE_PODGE.replace("rate: 30", "revive: off"),
        "--vary=/cells/density=0,0.9",
        "--vary=/cells/running",
        "--vary=/voice/gain=-96dB,0dB",
        "--duration=2");
    assertThat(takes())
        .extracting(take -> take.at("/cells/cells/state").asText())
        .startsWith("alive", "alive", "frozen")
        .endsWith("dead", "dead");
    assertThat(takes().get(1).at("/set/~1voice~1gain").asText()).isEqualTo("-96dB");
  }

  @Test
  void anOpeningThatFadesEarnsLessThanASoundThatKeepsMoving() throws IOException {
    explore(
        """
        audio: {rate: 22050, channels: 1}
        modules:
          slow: {type: lfo, frequency: 0.25}
          rise: {type: lfo, waveform: saw, frequency: 0.01}
          hum:  {type: oscillator}
          out:  {type: output, in: hum}
        """,
        "--vary=/hum/gain={from: rise, input: [0, 0.04], range: [0, -35]},{from: slow, range: [-14, -10]}");
    assertThat(takes().get(0).get("set").toString()).contains("slow");
    assertThat(takes().get(1).at("/measures/change").asDouble())
        .isGreaterThan(takes().get(0).at("/measures/change").asDouble());
  }

  @Test
  void threadsChangeNothingAndASecondRunReplacesTheFirst() throws IOException {
    List<String> reports = new ArrayList<>();
    for (int threads : List.of(1, 5)) {
      explore(
          HODGE_PODGE,
          "--vary=/cells/g",
          "--vary=seed",
          "--takes=10",
          "--duration=2",
          "--threads=" + threads);
      reports.add(takes() + Files.readString(folder.resolve("out/index.html")));
    }
    assertThat(reports.get(1)).isEqualTo(reports.get(0));

    assertThat(explore(HODGE_PODGE, "--vary=/cells/gg=1..9").status()).isEqualTo(2);
    assertThat(takes()).hasSize(10);

    explore(HODGE_PODGE, "--takes=2", "--duration=0.1");
    assertThat(takes()).extracting(take -> take.get("seed").asInt()).containsOnly(1, 2);
    assertThat(media()).hasSize(6);
  }

  @Test
  void theLineOfATakeRepeatsItsClip() throws Exception {
    Cli run =
        explore(
            """
            seed: random
            audio: {rate: 22050}
            modules:
              drift: {type: lfo}
              cells: {type: hodgepodge, rate: 30, g: {from: drift, range: [200, 300]}}
              wood:  {type: histogram-synth, copies: 2, in: cells}
              out:   {type: output, in: wood}
            scenes: {soft: {/out/gain: -9dB}}
            form: {one: {lasts: 1min}, two: {lasts: 1min, scene: soft}}
            """,
            "--vary=/cells/g=100..300",
            "--vary=/cells/{width,height}=20..40",
            "--vary=/wood2/fundamental=A2..A3",
            "--vary=/cells/rate=1/16 beat..1/8 beat",
            "--set=/wood/gain== -3 * n",
            "--section=two",
            "--takes=2",
            "--duration=5.5");
    assertThat(run.status()).as(run.err()).isZero();
    JsonNode best = takes().get(0);
    assertThat(best.get("command").asText()).endsWith(" " + run.out().strip());
    Cli.repeat(
        best.get("command").asText() + " --bits 16 --out again.wav", folder.resolve("again.wav"));
    for (int channel = 0; channel < 2; channel++) {
      Sound clip =
          Sound.read(folder.resolve("out/media/take" + best.get("take") + "-clip.wav"), channel);
      float[] again = Sound.read(folder.resolve("again.wav"), channel).samples;
      assertThat(clip.level()).isGreaterThan(-50);
      assertThat(Arrays.mismatch(clip.samples, Arrays.copyOfRange(again, 11_025, again.length)))
          .isEqualTo(-1);
    }
  }

  /** Fails or hangs, as it is told to. */
  private static final class Moody implements ModuleType {
    @Override
    public String name() {
      return "moody";
    }

    @Override
    public String help() {
      return "For a test.";
    }

    @Override
    public Processor declare(Setup setup) {
      int mood = setup.fixed("mood", Types.whole(1, 4), 1, "");
      setup.clock();
      return tick -> {
        if (mood == 2) {
          throw new IllegalStateException("<b>sulks</b>");
        } else if (mood == 3) {
          LockSupport.parkNanos(Duration.ofSeconds(20).toNanos());
        }
      };
    }
  }

  private static Exploration moods(String values) throws Exception {
    return new Exploration(
        new Plan(
            Piece.patch("modules: {it: {type: moody}}", new Moody()),
            List.of("/it/mood=" + values),
            64,
            0.01,
            null,
            null,
            "cellophone",
            List.of()));
  }

  @Test
  void takesThatFailAreListedAndTheRestGoOn() throws Exception {
    try (TakePool pool = new TakePool(1, Duration.ofSeconds(3))) {
      moods("0..4").run(pool, folder.resolve("out"), ended -> {});
    }
    assertThat(takes())
        .extracting(take -> take.at("/set/~1it~1mood") + " " + take.path("failed").asText())
        .containsExactly("1 ", "4 ", "0 refused", "2 fault", "3 too-long");
    assertThat(folder.resolve("out/index.html"))
        .content()
        .contains("3 did not play", "from 1 to 4", "&lt;b&gt;sulks", "given up after 3 s");
    assertThat(media()).allMatch(name -> name.matches("take[25]-.*"));
  }

  @Test
  void ifEveryTakeIsRefusedTheFlagsAreAtFault() throws IOException {
    Cli run = explore(HODGE_PODGE, "--vary=/cells/k1=20..22");
    assertThat(run.status()).isEqualTo(2);
    assertThat(run.err()).contains("3 did not play", "from 1 to 8");
  }

  @Test
  void onlyTheTakesOnTheSheetKeepTheirFiles() throws IOException {
    explore("modules: {hum: {type: oscillator}}", "--takes=260", "--duration=1ms");
    assertThat(takes()).hasSize(260);
    assertThat(media()).hasSize(2 * ContactSheet.SHOWN);
    assertThat(folder.resolve("out/index.html"))
        .content()
        .contains("take256-clip")
        .doesNotContain("id=\"take257");
  }
}
