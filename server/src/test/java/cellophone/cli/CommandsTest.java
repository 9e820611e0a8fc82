package cellophone.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import cellophone.engine.Engine;
import cellophone.patch.Patch;
import cellophone.patch.PatchPrinter;
import cellophone.testing.Cli;
import cellophone.testing.Configs;
import cellophone.testing.OscClient;
import cellophone.testing.Piece;
import cellophone.testing.Vectors;
import com.networknt.schema.JsonSchema;
import com.networknt.schema.JsonSchemaFactory;
import com.networknt.schema.SpecVersion;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.yaml.snakeyaml.LoaderOptions;
import org.yaml.snakeyaml.Yaml;
import org.yaml.snakeyaml.constructor.SafeConstructor;
import org.yaml.snakeyaml.nodes.Tag;

class CommandsTest {
  @TempDir Path folder;

  @Test
  void aMistakeExitsWithTwoAndNoStackTrace() throws IOException {
    Path patch = Files.writeString(folder.resolve("bad.yaml"), "modules: {a: {type: lof}}");
    for (Cli result :
        List.of(
            Cli.run("check", patch),
            Cli.run("run", patch),
            Cli.run("render", patch, "--duration", 1))) {
      assertThat(result.status()).isEqualTo(2);
      assertThat(result.err()).startsWith(patch + ":1:21: ").hasLineCount(3);
    }
    assertThat(Cli.run("check", folder.resolve("none.yaml")).err())
        .contains("none.yaml", "no such file");
    assertThat(Cli.run("check", Configs.FIRST, "--set", "/cells/rate=fast").err())
        .startsWith("--set /cells/rate=fast: expected a number");
    assertThat(Cli.run("rendr").err()).contains("render");
  }

  @Test
  void whatIsTooLargeIsRefusedBeforeItIsBuilt() throws IOException {
    Path large = Files.writeString(folder.resolve("large.yaml"), "#".repeat(1 << 20) + "\n");
    assertThat(Cli.run("check", large).err()).contains("limit of 1 MB");
    Files.writeString(
        large,
        IntStream.range(0, 20)
            .mapToObj(i -> "  m" + i + ": {type: hodgepodge, width: 8000, height: 8000}\n")
            .collect(joining("", "modules:\n", "")));
    assertThat(Cli.run("render", large, "--duration", 1).err()).contains("MB of memory", "-Xmx");
  }

  @ParameterizedTest
  @MethodSource("cellophone.testing.Configs#all")
  void thePrintedFormIsTheSamePiece(Path file) throws Exception {
    String printed = Cli.succeed("check", file, "--print").out();
    Patch again = Piece.patch(printed, Configs.FOLDER);
    assertThat(PatchPrinter.print(again)).isEqualTo(printed);
    try (Piece one = new Piece(Configs.read(file), Engine.Options.offline(1));
        Piece other = new Piece(again, Engine.Options.offline(1))) {
      assertThat(one.play(2).sound().firstDifference(other.play(2).sound())).isNegative();
    }
  }

  /** An editor reads YAML 1.2, which has no type for dates. */
  private static final class DatesAsText extends SafeConstructor {
    DatesAsText() {
      super(new LoaderOptions());
      yamlConstructors.put(Tag.TIMESTAMP, new ConstructYamlStr());
    }
  }

  @Test
  void theSchemaTakesEveryPieceAndNoticesMistakes() throws IOException {
    JsonSchema schema =
        JsonSchemaFactory.getInstance(SpecVersion.VersionFlag.V7)
            .getSchema(Cli.succeed("modules", "--schema").out());
    Function<String, Set<?>> errors =
        text ->
            schema.validate(
                Vectors.JSON.valueToTree(new Yaml(new DatesAsText()).<Object>load(text)));
    for (Path file : Configs.all()) {
      assertThat(errors.apply(Files.readString(file))).as(file.toString()).isEmpty();
      assertThat(errors.apply(Cli.succeed("check", file, "--print").out()))
          .as(file.toString())
          .isEmpty();
    }
    for (String keys :
        List.of(
            "type: lof",
            "type: lfo, rat: 1",
            "type: lfo, rate: -1",
            "type: lfo, waveform: x",
            "type: envelope")) {
      assertThat(errors.apply("modules: {a: {" + keys + "}}")).as(keys).isNotEmpty();
    }
    String group =
        "{groups: {g: {takes: {w: saw}, modules: {a: {type: lfo, waveform: w}}}}, modules: {b: {type: g, w: sine}}}";
    assertThat(errors.apply(group)).isEmpty();
    assertThat(errors.apply(group.replace("waveform", "wave"))).isNotEmpty();
    assertThat(errors.apply(group.replace("takes", "take"))).isNotEmpty();
  }

  @Test
  void theReferenceInTheManualIsCurrent() {
    assertThat(Piece.ROOT.resolve("docs/modules.md"))
        .content(UTF_8)
        .as("bin/cellophone modules --markdown > docs/modules.md")
        .isEqualTo(Cli.succeed("modules", "--markdown").out());
    assertThat(Cli.succeed("modules", "hodgepodge").out())
        .contains("k1", "paint", "x y [state] [radius]");
  }

  @Test
  void aPortThatIsTakenIsNamed() throws IOException {
    try (OscClient holder = new OscClient(0, 0)) {
      Cli result =
          Cli.run(
              "run",
              Configs.FIRST,
              "--audio",
              "none",
              "--osc-port",
              holder.port(),
              "--http-port",
              0);
      assertThat(result.status()).isOne();
      assertThat(result.err()).contains("127.0.0.1:" + holder.port(), "--osc-port");
    }
  }
}
