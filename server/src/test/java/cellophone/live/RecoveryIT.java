package cellophone.live;

import static cellophone.testing.LivePiece.soon;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import cellophone.api.ModuleType;
import cellophone.testing.Cli;
import cellophone.testing.OscClient;
import cellophone.testing.Program;
import cellophone.testing.Sound;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.jar.JarEntry;
import java.util.jar.JarOutputStream;
import java.util.stream.Stream;
import javax.tools.ToolProvider;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Real processes that are started on a good state after something has happened to the rest. */
class RecoveryIT {
  private static final String HEAD =
      "audio: {device: none, lookahead: 1s}\nosc: {port: 0}\nmodules:\n";
  private static final String TONE =
      "  tone: {type: oscillator, waveform: sine}\n  out: {type: output, in: tone}\n";

  @TempDir Path folder;

  private Program run(String heap, Object... more) throws IOException {
    return new Program(
        folder,
        Map.of("CELLOPHONE_OPTS", "-Xms32m -Xmx" + heap),
        Stream.concat(
                Stream.of(Program.CELLOPHONE, "run", "p.yaml", "--state", "state"), Stream.of(more))
            .toArray());
  }

  private Path write(String name, String text) throws IOException {
    return Files.writeString(folder.resolve(name), text);
  }

  private static void stop(Program server) throws Exception {
    server.signal("TERM");
    assertThat(server.status()).as(server.err()).isEqualTo(143);
  }

  private static String problems(OscClient client) throws IOException {
    return client.status().get("problems").toString();
  }

  private static void awaitWell(OscClient client) {
    soon()
        .pollInterval(Duration.ofMillis(100))
        .untilAsserted(() -> assertThat(problems(client)).isEqualTo("[]"));
  }

  /** The generation, width and height of the next grid that is streamed. */
  private static List<Integer> grid(OscClient client, String module) {
    OscClient.Received show =
        client.send("/server/subscribe", "/" + module + "/grid").next("/" + module + "/show");
    return List.of(show.whole(0), show.whole(1), show.whole(2));
  }

  @Test
  void aModuleWhoseFileIsGoneComesBackAsItWasAndTheJournalReplays() throws Exception {
    String glider = "x = 3, y = 3\nbob$2bo$3o!";
    Path pattern = write("s.rle", glider);
    write(
        "p.yaml",
        HEAD
            + """
          cells: {type: life, width: 16, height: 16, rate: 200, revive: off, start: s.rle}
          tune:  {type: sweep, in: cells, tick: 0.01, length: 20}
          keys:  {type: voices, in: tune}
          tone:  {type: oscillator, waveform: sine}
          out:   {type: output, in: [tone, keys]}
        """);
    int generation;
    try (Program server = run("256m", "--save-every", "0.5s");
        OscClient client = new OscClient(server.ready(), 0)) {
      client.send("/cells/width", 20).send("/tone/frequency", 333);
      soon().until(() -> grid(client, "cells").get(1) == 20);
      soon().until(() -> grid(client, "cells").get(0) > 300);
      generation = grid(client, "cells").get(0);
      client.send("/cells/rate", 7).send("/server/store", "mine");
      Files.delete(pattern);
      soon().until(() -> problems(client).contains("s.rle"));
      // On a very busy machine the last save may time out, so this waits for one that has the rate.
      Instant landed = Instant.now().plusSeconds(2);
      soon()
          .ignoreExceptions()
          .until(
              () ->
                  Files.getLastModifiedTime(folder.resolve("state/state"))
                      .toInstant()
                      .isAfter(landed));
      stop(server);
    }
    try (Program server = run("256m");
        OscClient client = new OscClient(server.ready(), 0)) {
      assertThat(problems(client)).contains("'cells' is left out", "s.rle", "too: tune");
      client.send("/server/store", "mine").drain();
      stop(server);
    }
    write("s.rle", "x = 3, y = 3\n?!");
    try (Program server = run("256m", "--journal", "j", "--record", "live.wav", "--bits", 32);
        OscClient client = new OscClient(server.ready(), 0)) {
      assertThat(problems(client)).contains("'cells' is left out");
      write("s.rle", glider);
      awaitWell(client);
      List<Integer> back = grid(client, "cells");
      assertThat(back.get(1)).isEqualTo(20);
      assertThat(back.get(0)).isGreaterThanOrEqualTo(generation);
      assertThat(client.ask("/cells/rate")).isEqualTo(7f);
      soon().until(() -> grid(client, "cells").get(0) > back.get(0) + 7);
      assertThat(client.send("/cells/rate", 9).send("/server/scene", "mine").ask("/cells/rate"))
          .isEqualTo(7f);

      stop(server);
      Cli.succeed(
          "render",
          folder.resolve("p.yaml"),
          "--journal",
          folder.resolve("j"),
          "--bits",
          32,
          "--out",
          folder.resolve("again.wav"));
      Sound live = Sound.read(folder.resolve("live.wav"), 0);
      Sound again = Sound.read(folder.resolve("again.wav"), 0);
      double seconds = Math.min(live.seconds(), again.seconds());
      assertThat(live.cut(seconds - 0.5, seconds).share(hertz -> Math.abs(hertz - 333) > 20))
          .as("the cells are heard")
          .isGreaterThan(0.01);
      assertThat(again.cut(0, seconds).firstDifference(live.cut(0, seconds)))
          .as("of %s s\n%s", seconds, server.err())
          .isEqualTo(-1);
    }
    assertThat(folder.resolve("state")).isDirectoryNotContaining("glob:**kept*");
  }

  @Test
  void itPlaysWithoutItsDisksAndItsPatchAndTakesEachBack() throws Exception {
    Path patch = write("p.yaml", HEAD + TONE);
    try (Program server = run("256m");
        OscClient client = new OscClient(server.ready(), 0)) {
      client.send("/tone/frequency", 333).drain();
      stop(server);
    }
    Files.delete(patch);
    Path lock = folder.resolve("state/lock");
    Files.delete(lock);
    Files.createDirectory(lock);
    Path blocker = write("disk", "");
    Object[] flags = {
      "--log", "disk/log", "--journal", "disk/j", "--record", "disk/r.wav", "--save-every", "1s"
    };
    try (Program server = run("256m", flags);
        OscClient client = new OscClient(server.ready(), 0)) {
      soon()
          .untilAsserted(
              () ->
                  assertThat(problems(client))
                      .contains(
                          "state/lock",
                          "disk/log",
                          "disk/j",
                          "disk/r.wav",
                          "cannot read the patch"));
      Files.delete(lock);
      Files.delete(blocker);
      write("p.yaml", HEAD + TONE);
      awaitWell(client);
      soon().until(() -> Files.size(folder.resolve("disk/r.wav")) > 600_000);
      stop(server);
    }
    assertThat(folder.resolve("disk/log")).content().contains("all is well again");
    assertThat(Sound.read(folder.resolve("disk/r.wav"), 0).strongest(100, 1000))
        .isCloseTo(333, within(2.0));
    Cli.succeed(
        "render",
        patch,
        "--journal",
        folder.resolve("disk/j"),
        "--duration",
        1,
        "--out",
        folder.resolve("again.wav"));
    assertThat(Sound.read(folder.resolve("again.wav"), 0).strongest(100, 1000))
        .isCloseTo(333, within(2.0));
  }

  @Test
  void aModuleThatTheHeapHasNoRoomForWaitsOnTheDisk() throws Exception {
    String big = "  big: {type: hodgepodge, width: 3000, height: 3000, rate: 0}\n";
    write("p.yaml", HEAD + TONE + big);
    try (Program server = run("1g");
        OscClient client = new OscClient(server.ready(), 0)) {
      client.send("/big/step").send("/big/step").send("/big/g", 17).send("/tone/frequency", 333);
      soon().until(() -> grid(client, "big").get(0) == 2);
      stop(server);
    }
    write("p.yaml", HEAD + TONE + big + big.replace("big", "more"));
    try (Program server = run("48m");
        OscClient client = new OscClient(server.ready(), 0)) {
      soon()
          .untilAsserted(
              () ->
                  assertThat(problems(client))
                      .contains("'big' is left out", "-Xmx", "not reloaded"));
      assertThat(client.ask("/tone/frequency")).isEqualTo(333f);
      stop(server);
    }
    write("p.yaml", HEAD + TONE + big);
    try (Program server = run("1g");
        OscClient client = new OscClient(server.ready(), 0)) {
      assertThat(client.ask("/big/g")).isEqualTo(17);
      assertThat(grid(client, "big").get(0)).isEqualTo(2);
    }
  }

  @Test
  void aPluginThatIsGoneComesInWhenItsFolderIsBack() throws Exception {
    Path source =
        write(
            "Mine.java",
            """
        import cellophone.api.*;
        public class Mine implements ModuleType {
          public String name() { return "mine"; }
          public String help() { return ""; }
          public Processor declare(Setup setup) { setup.number("level", Range.linear(0, 9), Unit.NONE, 1, ""); return tick -> {}; }
        }
        """);
    assertThat(
            ToolProvider.getSystemJavaCompiler()
                .run(null, null, null, "-proc:none", source.toString()))
        .isZero();
    Path plugins = Files.createDirectory(folder.resolve("plugins"));
    try (JarOutputStream jar =
        new JarOutputStream(Files.newOutputStream(plugins.resolve("mine.jar")))) {
      jar.putNextEntry(new JarEntry("Mine.class"));
      jar.write(Files.readAllBytes(folder.resolve("Mine.class")));
      jar.putNextEntry(new JarEntry("META-INF/services/" + ModuleType.class.getName()));
      jar.write("Mine\n".getBytes(UTF_8));
    }
    write("p.yaml", HEAD + TONE + "  own: {type: mine}\n");
    try (Program server = run("256m", "--plugins", "plugins");
        OscClient client = new OscClient(server.ready(), 0)) {
      client.send("/own/level", 4).drain();
      stop(server);
    }
    Files.move(plugins, folder.resolve("away"));
    try (Program server = run("256m", "--plugins", "plugins");
        OscClient client = new OscClient(server.ready(), 0)) {
      assertThat(problems(client)).contains("--plugins plugins", "'own' is left out");
      Files.move(folder.resolve("away"), plugins);
      awaitWell(client);
      assertThat(client.ask("/own/level")).isEqualTo(4f);
    }
    assertThat(
            Cli.run(
                    "run",
                    folder.resolve("p.yaml"),
                    "--state",
                    folder.resolve("state"),
                    "--set",
                    "/tone/pich=3")
                .status())
        .as("a new flag's mistake")
        .isEqualTo(2);
    assertThat(Cli.run("run", folder.resolve("p.yaml"), "--state", folder.resolve("none")).status())
        .as("without a state")
        .isEqualTo(2);
  }
}
