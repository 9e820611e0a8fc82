package cellophone.web;

import static cellophone.testing.LivePiece.soon;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import cellophone.store.StateFolder;
import cellophone.testing.Cli;
import cellophone.testing.LivePiece;
import cellophone.testing.OscClient;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.WebSocket;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class SaveAccessTest {
  private static final String TOKEN = "0123abcd";
  private static final String FRIEND = "http://wall.local:8000";
  private static final String PATCH =
      "http: {origins: ['"
          + FRIEND
          + "']}\r\nmodules: {drift: {type: lfo, frequency: 2}} # slow\r\n";

  @TempDir Path folder;
  private Path file;

  @BeforeEach
  void writeThePatch() throws Exception {
    file = Files.writeString(folder.resolve("piece.yaml"), PATCH);
  }

  private void assertUntouched() {
    assertThat(file).content().isEqualTo(PATCH);
    assertThat(folder.toFile().list()).containsExactly("piece.yaml");
  }

  /** Returns the answer, with one character for each byte. */
  private static String saveOverWebSocket(LivePiece live, String query, String origin)
      throws Exception {
    CompletableFuture<String> answer = new CompletableFuture<>();
    WebSocket socket =
        HttpClient.newHttpClient()
            .newWebSocketBuilder()
            .header("Origin", origin)
            .buildAsync(
                URI.create(live.url("/" + query).replace("http", "ws")),
                new WebSocket.Listener() {
                  @Override
                  public CompletableFuture<?> onBinary(
                      WebSocket from, ByteBuffer data, boolean last) {
                    answer.complete(ISO_8859_1.decode(data).toString());
                    return null;
                  }
                })
            .get();
    socket
        .sendBinary(ByteBuffer.wrap(OscClient.encode(OscClient.message("/server/save"))), true)
        .get();
    String text = answer.get(60, TimeUnit.SECONDS);
    socket.abort();
    return text;
  }

  @Test
  void withoutTheFlagNothingIsWritten() throws Exception {
    try (LivePiece live = LivePiece.ofFile(file, options -> {});
        OscClient client = live.client()) {
      client.send("/drift/frequency", 3).send("/server/save");
      assertThat(client.next("/server/error").get(1)).asString().contains("--edit");
      assertThat(saveOverWebSocket(live, "?token=", live.url(""))).contains("--edit");
      assertThat(live.get("/.page/unsaved"))
          .contains("\"/drift/frequency\":2", "\"maySave\":false");
      assertUntouched();
    }
  }

  @Test
  void aWrongTokenOrAnotherSiteCannotSave() throws Exception {
    try (LivePiece live = LivePiece.ofFile(file, options -> options.editToken = TOKEN);
        OscClient client = live.client()) {
      client.send("/drift/frequency", 3).drain();
      assertThat(saveOverWebSocket(live, "?token=wrong", live.url("")))
          .contains("only this machine");
      assertThat(saveOverWebSocket(live, "?token=" + TOKEN, FRIEND)).contains("only this machine");
      assertThat(saveOverWebSocket(live, "", FRIEND)).contains("only this machine");
      assertThatThrownBy(() -> saveOverWebSocket(live, "?token=" + TOKEN, "http://other.example"))
          .hasMessageContaining("WebSocketHandshakeException");
      assertUntouched();

      assertThat(saveOverWebSocket(live, "?token=" + TOKEN, live.url("")))
          .contains("/server/saved");
      assertThat(file).content().isEqualTo(PATCH.replace(": 2", ": 3"));

      client.bundle(1, OscClient.message("/server/save"), OscClient.message("/drift/frequency", 4));
      assertThat(client.next("/server/saved").arguments()).containsExactly(1, 0, 0);
      assertThat(file).content().isEqualTo(PATCH.replace(": 2", ": 4"));
    }
  }

  @Test
  void thePatchsOwnAddressWins() throws Exception {
    Files.writeString(file, "modules: {door: {type: sensor, address: /server/save}}");
    try (LivePiece live = LivePiece.ofFile(file, options -> options.editToken = TOKEN);
        OscClient client = live.client()) {
      assertThat(client.send("/server/gain", -3).send("/server/save", 1).drain()).isEmpty();
      assertThat(file).content().doesNotContain("gain");
    }
  }

  @Test
  void checkPrintsWhatASaveWrites(@TempDir Path states) throws Exception {
    try (StateFolder state = new StateFolder(states);
        LivePiece live =
            LivePiece.ofFile(
                file,
                options -> {
                  options.editToken = TOKEN;
                  options.state = state;
                  options.saveEvery = 0.05;
                });
        OscClient client = live.client()) {
      client.send("/drift/waveform", "drift").send("/server/store", "calm");
      client.send("/drift/frequency/ramp", "1/4 beat", 1000).send("/server/gain", -3);
      soon()
          .ignoreExceptions()
          .until(
              () -> Cli.run("check", file, "--state", states, "--print").out(),
              out -> out.contains("-3dB") && out.contains("beat"));
      String printed = Cli.succeed("check", file, "--state", states, "--print").out();
      assertUntouched();
      client.send("/server/save").next("/server/saved");
      assertThat(file).content().isEqualTo(printed).contains("calm", "waveform: drift");
    }
    assertThat(Cli.run("check", file, "--state", folder, "--print").err())
        .contains("cannot read the state");
  }
}
