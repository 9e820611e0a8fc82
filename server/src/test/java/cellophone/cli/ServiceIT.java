package cellophone.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import cellophone.testing.Cli;
import cellophone.testing.LivePiece;
import cellophone.testing.Program;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import javax.xml.parsers.DocumentBuilderFactory;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ServiceIT {
  @TempDir Path folder;

  private Path patch() throws IOException {
    Path home = Files.createDirectories(folder.resolve("a \"b\" 100% $HOME & <ü>"));
    return Files.writeString(
        home.resolve("my piece.yaml"),
        "osc: {port: 0}\naudio: {device: none}\nmodules: {tone: {type: oscillator}, out: {type: output, in: tone}}");
  }

  @Test
  void systemdReadsTheUnitAsItWasMeant() throws Exception {
    Path patch = patch();
    Path unit =
        Files.writeString(
            folder.resolve("piece.service"),
            Program.run(
                    folder,
                    Program.CELLOPHONE,
                    "service",
                    patch,
                    "--for",
                    "systemd",
                    "--seed",
                    3,
                    "--",
                    "--threads",
                    1)
                .out());
    try (Program check =
        new Program(
            folder, Map.of("SYSTEMD_LOG_LEVEL", "debug"), "systemd-analyze", "verify", unit)) {
      assertThat(check.status()).as(check.err()).isZero();
      assertThat(check.err()).doesNotContainPattern("piece.service:\\d");
      assertThat(check.out())
          .contains(
              "Restart: always",
              "Type: notify",
              "a \\\"b\\\" 100% \\$\\$HOME & <ü>/my piece.yaml",
              "--seed=3 --threads 1");
    }
    assertThat(Cli.run("service", patch, "--", "--lisen", "x").status()).isEqualTo(2);
  }

  @ParameterizedTest
  @ValueSource(strings = {"launchd", "windows"})
  void theOthersAreXmlThatKeepsTheName(String system) throws Exception {
    byte[] xml = Cli.succeed("service", patch(), "--for", system).out().getBytes(UTF_8);
    assertThat(
            DocumentBuilderFactory.newInstance()
                .newDocumentBuilder()
                .parse(new ByteArrayInputStream(xml))
                .getDocumentElement()
                .getTextContent())
        .contains("100% $HOME & <ü>/my piece.yaml", "--state", "--log");
  }

  @Test
  void theWatchdogHearsFromAPieceThatPlays() throws Exception {
    Path socket = folder.resolve("notify");
    try (Program systemd =
        new Program(folder, Map.of(), "socat", "-u", "UNIX-RECV:" + socket, "-")) {
      LivePiece.soon().until(() -> Files.exists(socket));
      try (Program server =
          new Program(
              folder,
              Map.of("NOTIFY_SOCKET", socket.toString()),
              Program.CELLOPHONE,
              "run",
              patch(),
              "--log",
              "logs/100%(1).txt")) {
        LivePiece.soon()
            .until(() -> systemd.out().startsWith("READY=1WATCHDOG=1\nSTATUS=playingWATCHDOG=1"));
        server.signal("TERM");
        assertThat(server.status()).isEqualTo(143);
        assertThat(folder.resolve("logs/100%(1).txt")).exists();
      }
    }
  }
}
