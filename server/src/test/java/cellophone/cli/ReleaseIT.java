package cellophone.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import cellophone.testing.Cli;
import cellophone.testing.Piece;
import cellophone.testing.Program;
import cellophone.testing.Release;
import cellophone.testing.Sound;
import java.io.InputStream;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ReleaseIT {
  @TempDir Path folder;

  @ParameterizedTest
  @ValueSource(strings = {"zip", "tar.gz"})
  void theArchivePlaysFromAPathWithSpaces(String kind) throws Exception {
    Path home = Release.unpack(folder, kind);
    Path launcher = home.resolve("bin/cellophone");
    assertThat(Program.run(folder, launcher, "--version").out())
        .isEqualTo("cellophone " + System.getProperty("release") + "\n");
    Program render =
        Program.run(
            folder,
            launcher,
            "render",
            home.resolve("configs/hodgepodge.yaml"),
            "--duration",
            2,
            "--out",
            "a.wav",
            "--picture",
            "a.png");
    assertThat(render.err()).startsWith("Rendered").hasLineCount(1);
    assertSoundsAsInTheSourceTree(folder.resolve("a.wav"));
    assertThat(home.resolve("bin/cellophone.cmd"))
        .content(UTF_8)
        .contains("\r\n")
        .doesNotContainPattern("[^\r]\n");
    assertThat(
            Stream.of(
                    "max-patches/demo.maxpat",
                    "clients/pd/demo.pd",
                    "docs/page.png",
                    "configs/README.md",
                    "configs/works/wall.yaml")
                .map(home::resolve))
        .allMatch(Files::isRegularFile);
    try (Stream<Path> jars = Files.list(home.resolve("lib"))) {
      String credits = Files.readString(home.resolve("licenses/README.md"));
      assertThat(jars.map(jar -> jar.getFileName().toString().replaceFirst("-.*", "")))
          .allMatch(
              name -> name.equals("cellophone") || credits.matches("(?s).*`" + name + "[`-].*"));
    }
    for (String script : List.of("view", "lr", "crelt", "dagre")) {
      assertThat(home.resolve("licenses/" + script))
          .isDirectoryRecursivelyContaining("glob:**/LICENSE");
    }
    assertThat(home.resolve("LICENSE")).content(UTF_8).contains("Apache License");
    Map.of(
            "bsd_2", "Redistributions in binary form",
            "bsd_3", "Neither the name of the copyright holder",
            "epl_only_v1", "Eclipse Public License -v 1.0",
            "epl_only_v2", "Eclipse Public License - v 2.0",
            "lgpl_v2_1", "Version 2.1, February 1999",
            "mit", "Permission is hereby granted")
        .forEach(
            (licence, words) ->
                assertThat(home.resolve("licenses/" + licence + ".txt"))
                    .content(UTF_8)
                    .contains(words)
                    .doesNotContain("${"));
  }

  @Test
  void theArchiveWithARuntimePlaysWithNoOtherJava() throws Exception {
    Path home = Release.unpackWithRuntime(folder);
    Path tools = Files.createDirectory(folder.resolve("tools"));
    for (String tool : List.of("dirname", "grep", "locale", "readlink", "uname")) {
      Files.createSymbolicLink(tools.resolve(tool), Program.require(tool));
    }
    Map<String, String> noJava =
        Map.of("PATH", tools.toString(), "JAVA_HOME", folder.resolve("gone").toString());
    try (Program run =
        new Program(
            folder,
            noJava,
            home.resolve("bin/cellophone"),
            "run",
            home.resolve("configs/works/wall.yaml"),
            "--audio=none",
            "--osc-port=0",
            "--http-port=0",
            "--state=state")) {
      Cli.succeed("send", "--to", run.ready(), "/server/gain", "-3dB");
      assertTheEditorsLibrariesAreServed(run.url());
      run.signal("TERM");
      run.status();
      assertThat(run.err()).contains("stopped").doesNotContain("Exception", "Error", "no vector");
    }
    assertThat(folder.resolve("state/state")).isNotEmptyFile();
    try (Program render =
        new Program(
            folder,
            noJava,
            home.resolve("bin/cellophone"),
            "render",
            home.resolve("configs/hodgepodge.yaml"),
            "--duration=2s",
            "--out=a.wav",
            "--picture=a.png")) {
      assertThat(render.status()).as(render.err()).isZero();
    }
    assertSoundsAsInTheSourceTree(folder.resolve("a.wav"));
    assertThat(home.resolve("runtime/legal/java.base/LICENSE")).isNotEmptyFile();
  }

  private void assertSoundsAsInTheSourceTree(Path wav) throws Exception {
    Path expected = folder.resolve("expected.wav");
    Cli.succeed(
        "render",
        Piece.ROOT.resolve("configs/hodgepodge.yaml"),
        "--duration=2s",
        "--out=" + expected);
    assertThat(Sound.read(wav, 0).errorAgainst(Sound.read(expected, 0))).isLessThan(-90);
  }

  /** Follows the imports from the editor's own script, as a browser does. */
  private static void assertTheEditorsLibrariesAreServed(String url) throws Exception {
    Pattern imports = Pattern.compile("(?m)^(?:import|export|}).* from \"([^\"]+)\"");
    URI page = URI.create(url).resolve("/.page/");
    List<URI> scripts =
        new ArrayList<>(List.of(page.resolve("editor-view.js"), page.resolve("lib/dagre.js")));
    for (int i = 0; i < scripts.size(); i++) {
      URI script = scripts.get(i);
      try (InputStream in = script.toURL().openStream()) {
        imports
            .matcher(new String(in.readAllBytes(), UTF_8))
            .results()
            .map(found -> script.resolve(found.group(1)))
            .filter(each -> !scripts.contains(each))
            .forEach(scripts::add);
      }
    }
    assertThat(scripts).contains(page.resolve("lib/view.js"), page.resolve("lib/lr.js"));
  }

  @Test
  void aJavaThatIsTooOldIsNamed() throws Exception {
    Path old = Files.createDirectories(folder.resolve("old/bin"));
    Files.copy(Program.require("true"), old.resolve("java"));
    Files.writeString(folder.resolve("old/release"), "JAVA_VERSION=\"11.0.2\"\n");
    try (Program launcher =
        new Program(
            folder,
            Map.of("JAVA_HOME", old.getParent().toString()),
            Program.CELLOPHONE,
            "--version")) {
      assertThat(launcher.status()).isOne();
      assertThat(launcher.err()).contains("needs Java 17 or newer");
    }
  }

  @Test
  void bashCompletesCommandsFlagsTypesAndFiles() throws Exception {
    Files.writeString(folder.resolve("completion"), Cli.succeed("completion").out());
    Files.createFile(folder.resolve("mine.yaml"));
    String script =
        """
        . ./completion
        try() { COMP_WORDS=(cellophone "$@"); COMP_CWORD=$#; COMP_LINE="cellophone $*"; _complete_cellophone; echo "${COMPREPLY[*]}"; }
        try ren; try run --osc; try modules hodg; try check min
        """;
    assertThat(Program.run(folder, "bash", "-c", script).out().lines().map(String::strip))
        .containsExactly("render", "--osc-port", "hodgepodge", "mine.yaml");
  }
}
