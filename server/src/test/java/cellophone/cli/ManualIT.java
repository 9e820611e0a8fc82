package cellophone.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import cellophone.testing.Cli;
import cellophone.testing.ClusterMachine;
import cellophone.testing.LivePiece;
import cellophone.testing.OscClient;
import cellophone.testing.Piece;
import cellophone.testing.Program;
import cellophone.testing.Release;
import cellophone.testing.Sound;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.Supplier;
import java.util.regex.MatchResult;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * Follows each page of the manual in an unpacked release. A block whose first line is a file's name
 * is saved as that; any other patch is rendered; and each command is run. Only ports are changed.
 */
class ManualIT {
  private static final Pattern BLOCK = Pattern.compile("(?ms)^```(\\w+)\n(.*?)^```");
  private static final Pattern FILE_NAME =
      Pattern.compile("(?:#|//) ([\\w/.-]+\\.(?:yaml|java))\n");

  /** These run the tests themselves, take minutes, or would change the machine. */
  private static final Pattern NOT_HERE =
      Pattern.compile("(mvn|npm|\\.ci/run|bench/run|sudo|systemctl) ?.*");

  private static final Pattern CLIENT = Pattern.compile("cellophone (send|watch)");

  @TempDir Path folder;

  private Path home;
  private final List<Program> servers = new ArrayList<>();

  static List<Path> pages() throws IOException {
    try (Stream<Path> docs = Files.list(Piece.ROOT.resolve("docs"))) {
      return Stream.concat(
              Stream.of("README.md", "CONTRIBUTING.md").map(Piece.ROOT::resolve),
              docs.filter(each -> each.toString().endsWith(".md")).sorted())
          .toList();
    }
  }

  @AfterEach
  void endTheServers() {
    servers.forEach(Program::close);
  }

  @ParameterizedTest
  @MethodSource("pages")
  void everyLinkLeadsSomewhere(Path page) throws IOException {
    for (MatchResult link :
        Pattern.compile("]\\(([^)#:]*)(?:#([^)]*))?\\)")
            .matcher(Files.readString(page))
            .results()
            .toList()) {
      Path target = link.group(1).isEmpty() ? page : page.resolveSibling(link.group(1));
      assertThat(target).exists();
      if (link.group(2) != null) {
        assertThat(
                Files.readAllLines(target).stream()
                    .filter(line -> line.startsWith("#"))
                    .map(
                        line ->
                            line.replaceAll("^#+ |[^\\w -]", "")
                                .replace(' ', '-')
                                .toLowerCase(Locale.ROOT)))
            .contains(link.group(2));
      }
    }
  }

  @ParameterizedTest
  @MethodSource("pages")
  void everyPatchAndCommandWorks(Path page) throws Exception {
    String text = Files.readString(page);
    List<MatchResult> blocks = BLOCK.matcher(text).results().toList();
    home = blocks.isEmpty() ? folder : Release.unpack(folder, "tar.gz");
    if (text.contains("choir.mp3")) {
      Program.run(home, "ffmpeg", "-f", "lavfi", "-i", "anoisesrc=d=2", "rain.wav");
      Program.run(home, "ffmpeg", "-f", "lavfi", "-i", "sine=d=3", "choir.mp3");
    } else if (text.contains("--node hall")) {
      Path rooms = home.resolve("configs/three-rooms.yaml");
      Files.writeString(
          rooms,
          Files.readString(rooms)
              .replaceFirst(
                  "(?s)cluster:.*?}\n", ClusterMachine.cluster("1s", "hall", "stairs", "attic")));
    }
    for (MatchResult block : blocks) {
      Matcher name = FILE_NAME.matcher(block.group(2));
      if (name.lookingAt()) {
        assertThat(text.substring(block.end()))
            .as("a command that uses it")
            .contains(name.group(1));
        Files.createDirectories(home.resolve(name.group(1)).getParent());
        Files.writeString(home.resolve(name.group(1)), block.group(2));
      } else if (block.group(1).equals("yaml")) {
        assertThat(
                Cli.succeed(
                        "render",
                        Files.writeString(home.resolve("example.yaml"), block.group(2)),
                        "--duration",
                        1)
                    .err())
            .doesNotContain("warning");
      } else if (block.group(1).equals("sh")) {
        for (String line :
            block.group(2).lines().filter(NOT_HERE.asMatchPredicate().negate()).toList()) {
          run(line.replaceFirst(" +#.*", ""));
        }
      }
    }
    for (Program server : servers) {
      assertThat(server.process.isAlive()).isTrue();
      assertThat(server.err()).doesNotContain("refused", "not reloaded");
    }
    if (page.endsWith("writing-a-module.md")) {
      assertThePluginIsEverywhere(blocks.get(0).group(2));
      assertTheExampleTestFindsAFault(blocks.get(0).group(2));
    }
  }

  private void run(String line) throws Exception {
    if (line.startsWith("bin/cellophone run ")) {
      servers.add(
          new Program(home, Map.of(), "bash", "-c", "exec " + line + " --audio none --osc-port 0"));
      servers.get(servers.size() - 1).ready();
    } else if (servers.isEmpty()) {
      assertThat(line).as("a client with no server").doesNotContainPattern(CLIENT);
      Program.run(home, "bash", "-eo", "pipefail", "-c", line);
    } else {
      Program server = servers.get(servers.size() - 1);
      Program.run(
          home,
          "bash",
          "-eo",
          "pipefail",
          "-c",
          CLIENT
              .matcher(line.replaceAll(" --to \\S+", ""))
              .replaceAll("$0 --to " + server.ready())
              .replace("http://127.0.0.1:9080/", server.url()));
      try (OscClient client = new OscClient(server.ready(), 0)) {
        assertThat(client.status().get("refused").asInt()).as(line).isZero();
      }
    }
  }

  private void assertTheExampleTestFindsAFault(String source) throws Exception {
    Files.writeString(home.resolve("drunk/Drunk.java"), source.replace("home.fired()", "false"));
    Program.run(home, "javac", "-cp", "lib/*", "-d", "faulty", "drunk/Drunk.java");
    try (Program test =
        new Program(home, Map.of(), "java", "-ea", "-cp", "lib/*:faulty", "drunk/DrunkTest.java")) {
      assertThat(test.status()).isOne();
      assertThat(test.err()).contains("java.lang.AssertionError");
    }
  }

  private void assertThePluginIsEverywhere(String source) throws Exception {
    assertThat(source.lines().count()).isLessThan(50);
    Program server = servers.get(0);
    try (OscClient client = new OscClient(server.ready(), 0)) {
      // Only the stride that the manual sends allows a step as long as this.
      client.send("/server/subscribe", "/walk/values");
      Supplier<Float> place = () -> (Float) client.next("/walk/values").get(1);
      LivePiece.soon()
          .until(
              () -> {
                float before = place.get();
                return Math.abs(place.get() - before) > 0.11;
              });
    }
    assertThat(
            Program.run(home, "curl", "-sf", server.url() + ".page/patch", server.url() + "walk")
                .out())
        .contains("\"type\":\"drunk\"", "\"/walk/stride\"");
    assertThat(home.resolve("walk.pd")).content(UTF_8).contains("stride");
    assertThat(Sound.read(home.resolve("walk.wav"), 0).level()).isGreaterThan(-40);
    Cli.succeed(
        "export",
        "max",
        home.resolve("walk.yaml"),
        "--plugins",
        home.resolve("plugins"),
        "--out",
        home.resolve("max.maxpat"));
    assertThat(home.resolve("max.maxpat")).content(UTF_8).contains("/walk/stride");
    assertThat(
            Cli.succeed("service", home.resolve("walk.yaml"), "--plugins", home.resolve("plugins"))
                .out())
        .contains("--plugins=" + home);
    assertThat(Cli.run("check", home.resolve("walk.yaml")).err())
        .contains("unknown module type 'drunk'");
  }
}
