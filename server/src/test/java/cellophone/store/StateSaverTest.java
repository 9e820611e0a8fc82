package cellophone.store;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import cellophone.patch.PatchSource;
import cellophone.state.SavedState;
import cellophone.testing.Cli;
import cellophone.testing.LivePiece;
import cellophone.testing.OscClient;
import cellophone.testing.Piece;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.zip.CRC32C;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class StateSaverTest {
  @TempDir Path folder;
  private Path patch;
  private Path state;

  @BeforeEach
  void savePatch() throws IOException {
    patch =
        Files.writeString(
            folder.resolve("p.yaml"),
            "audio: {device: none}\nosc: {port: 0}\nmodules: {cells: {type: life, rule: B36/S23}}");
    state = folder.resolve("state");
  }

  private SavedState saved() throws IOException {
    return SavedState.read(Files.readAllBytes(state), PatchSource.originOf(patch));
  }

  @Test
  void aLifeWithARuleIsSaved() throws IOException {
    Cli.succeed("run", patch, "--state", folder, "--duration", 0.2);
    assertThat(saved().snapshot().parts().keySet()).anyMatch(name -> name.contains("cells"));
  }

  @Test
  void aStateOfANewerFormatIsRefusedAndLeftAsItIs() throws IOException {
    byte[] bytes = Files.readAllBytes(Path.of("src/test/resources/released/1/state"));
    ByteBuffer.wrap(bytes).putInt("cellophone-state".length(), 99);
    CRC32C sum = new CRC32C();
    sum.update(bytes, 0, bytes.length - 4);
    ByteBuffer.wrap(bytes).putInt(bytes.length - 4, (int) sum.getValue());
    Files.write(state, bytes);
    var run = Cli.run("run", patch, "--state", folder, "--duration", 0.2);
    assertThat(run.status()).isEqualTo(1);
    assertThat(run.err()).contains("format 99", "needs a newer Cellophone");
    assertThat(state).hasBinaryContent(bytes);
  }

  @Test
  void aDamagedStateWithNoEarlierOneIsAProblemUntilItIsRemoved() throws Exception {
    Files.writeString(folder.resolve("state.unusable"), "older damage");
    Files.writeString(state, "damage");
    try (StateFolder states = new StateFolder(folder)) {
      assertThat(states.read(PatchSource.originOf(patch))).isEmpty();
      try (LivePiece live = LivePiece.ofFile(patch, options -> options.state = states)) {
        assertThat(live.get("/health"))
            .startsWith("503")
            .contains("started afresh", "state.unusable.001");
        assertThat(folder.resolve("state.unusable")).hasContent("older damage");
        assertThat(folder.resolve("state.unusable.001")).hasContent("damage");
        Files.delete(folder.resolve("state.unusable.001"));
        live.awaitWell();
      }
    }
  }

  @Test
  void aReplacedStateThatCouldNotBeCopiedIsCopiedBeforeItIsOverwritten() throws IOException {
    Cli.succeed("run", patch, "--state", folder, "--duration", 0.2);
    byte[] own = Files.readAllBytes(state);
    SavedState theirs = saved();
    Path obstacle = Files.createDirectories(folder.resolve("state.replaced.0/in the way"));
    try (StateFolder states = new StateFolder(folder)) {
      states.keepReplaced();
      assertThatThrownBy(() -> states.write(theirs, true))
          .hasMessageContaining("cannot keep a copy");
      Files.delete(obstacle);
      states.write(theirs, true);
      states.write(theirs, true);
    }
    assertThat(folder.resolve("state.replaced.1")).hasBinaryContent(own);
    assertThat(folder.resolve("state.replaced.2")).doesNotExist();
  }

  @ParameterizedTest
  @ValueSource(strings = {"osc: {port: %d}", "osc: {port: 0}\nhttp: {port: %d}"})
  void anEditToAPortThatIsTakenDoesNotStopAStart(String ports) throws IOException {
    Cli.succeed("run", patch, "--state", folder, "--duration", 0.2);
    long before = saved().snapshot().time();
    try (ServerSocket taken = new ServerSocket(0, 0, InetAddress.getLoopbackAddress())) {
      Files.writeString(
          patch,
          Files.readString(patch).replace("osc: {port: 0}", ports.formatted(taken.getLocalPort())));
      var run = Cli.run("run", patch, "--state", folder, "--duration", 0.2);
      assertThat(run.status()).as(run.err()).isZero();
      assertThat(run.err()).contains("cannot listen on 127.0.0.1:" + taken.getLocalPort());
    }
    assertThat(saved().snapshot().time()).isGreaterThan(before);
  }

  @Test
  void shapesThatChangeTooOftenForASnapshotAreAProblem() throws Exception {
    Files.writeString(patch, "audio: {lookahead: 1s}\nmodules: {cells: {type: life}}");
    try (StateFolder states = new StateFolder(folder);
        LivePiece live =
            LivePiece.ofFile(
                patch,
                options -> {
                  options.state = states;
                  options.saveEvery = 0.1;
                });
        OscClient client = live.client()) {
      AtomicInteger width = new AtomicInteger(10);
      LivePiece.soon()
          .pollInterval(Duration.ofMillis(100))
          .untilAsserted(
              () -> {
                client.send("/cells/width", width.incrementAndGet());
                assertThat(live.health().problems().toString()).contains("change too often");
              });
      live.awaitWell();
      LivePiece.soon()
          .ignoreExceptions()
          .until(() -> saved().source().edits().toString().contains("" + width));
    }
  }

  @Test
  void aStateThatHasShrunkIsSavedWithoutTheLongWaitOfALargeOne() throws Exception {
    String yaml =
        "osc: {port: 0}\nmodules: {cells: {type: cyclic, width: 100000, height: 10, rate: 0}}";
    try (LivePiece live = new LivePiece(Piece.patch(yaml));
        OscClient client = live.client();
        StateFolder states = new StateFolder(folder);
        // At this rate the large state is saved once in an hour or so, and the small one in
        // seconds.
        StateSaver saver =
            new StateSaver(
                states, live.engine(), live.session.controller(), Instant::now, 0.5, 100)) {
      saver.start();
      LivePiece.soon().until(() -> Files.exists(state));
      long large = saved().snapshot().time();
      assertThat(Files.size(state)).isGreaterThan(300_000);
      live.play(1.5);
      assertThat(saved().snapshot().time()).isEqualTo(large);
      client.send("/cells/width", 4);
      LivePiece.soon().ignoreExceptions().until(() -> saved().snapshot().bytes() < 10_000);
    }
  }
}
