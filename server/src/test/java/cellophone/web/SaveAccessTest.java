package cellophone.web;

import static cellophone.testing.LivePiece.soon;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import cellophone.control.PatchEditor;
import cellophone.store.StateFolder;
import cellophone.testing.Cli;
import cellophone.testing.LivePiece;
import cellophone.testing.OscClient;
import cellophone.testing.Piece;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.net.http.WebSocket;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.regex.Pattern;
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

  private static final HttpClient HTTP =
      HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();

  @TempDir Path folder;
  private Path file;
  private String patch = PATCH;

  @BeforeEach
  void writeThePatch() throws Exception {
    file = Files.writeString(folder.resolve("piece.yaml"), PATCH);
  }

  private void assertUntouched() {
    assertThat(file).content().isEqualTo(patch);
    assertThat(folder.toFile().list()).containsExactly("piece.yaml");
  }

  /** Returns the answer, with one character for each byte. */
  private static String saveOverWebSocket(LivePiece live, String query, String origin)
      throws Exception {
    CompletableFuture<String> answer = new CompletableFuture<>();
    WebSocket socket =
        HTTP.newWebSocketBuilder()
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

  /** The status and the body of one of the editor's requests. */
  private String edit(LivePiece live, String what, String body, String... headers)
      throws Exception {
    String[] words = what.split(" ", -1);
    HttpRequest.Builder request =
        HttpRequest.newBuilder(URI.create(live.url("/.page/editor/" + words[1])))
            .method(
                words[0], HttpRequest.BodyPublishers.ofString(words[0].equals("GET") ? "" : body))
            .header("If-Match", PatchEditor.revision(patch.replace("\r", "")));
    HttpResponse<String> response =
        HTTP.send(
            (headers.length == 0 ? request : request.headers(headers)).build(),
            HttpResponse.BodyHandlers.ofString());
    return response.statusCode() + " " + response.body();
  }

  private void assertEditorIsShut(LivePiece live, String... headers) throws Exception {
    for (String what :
        List.of("GET text", "GET playing", "GET reference", "POST check", "PUT text")) {
      assertThat(edit(live, what, "modules: {other: {type: lfo}}", headers))
          .startsWith("403")
          .doesNotContain("lfo");
    }
    assertUntouched();
  }

  @Test
  void theEditorNeedsTheTokenEvenOnThisMachine() throws Exception {
    String[] right = {"Authorization", "Bearer " + TOKEN};
    try (LivePiece live = LivePiece.ofFile(file, options -> options.editToken = TOKEN)) {
      assertEditorIsShut(live);
      assertEditorIsShut(live, "Authorization", "Bearer " + TOKEN + "0");
      assertEditorIsShut(live, "Cookie", "cellophone" + live.session.httpPort() + "=" + TOKEN);
      assertEditorIsShut(live, right[0], right[1], "Origin", FRIEND);
      assertEditorIsShut(live, right[0], right[1], "Origin", "null");

      assertThat(edit(live, "GET text", "", right)).startsWith("200").contains("# slow");
      assertThat(edit(live, "PUT text", "modules: {a: {type: lof}}", right))
          .startsWith("422")
          .contains("\"line\":1", "did you mean 'lfo'");
      assertThat(edit(live, "PUT text", "#".repeat(1 + (1 << 20)), right))
          .contains("limit of 1 MB");
      assertUntouched();

      String next = "audio: {rate: 44100}\nmodules: {a: {type: lfo}}\n";
      assertThat(edit(live, "POST check", next, right)).contains("only after a restart");
      assertThat(edit(live, "PUT text", next, right)).startsWith("200");
      assertThat(edit(live, "PUT text", PATCH, right)).startsWith("412");
      assertThat(file).content().isEqualTo(next.replace("\n", "\r\n"));
    }
  }

  @Test
  void thePagesLibrariesAreThoseThatItsTypesAreCheckedAgainst() throws Exception {
    String pom = Files.readString(Piece.ROOT.resolve("pom.xml")).replaceAll("\\s", "");
    assertThat(
            Pattern.compile("\"@(?:codemirror|lezer)/(.+)\": \"(.+)\"")
                .matcher(Files.readString(Piece.ROOT.resolve("package.json")))
                .results())
        .isNotEmpty()
        .allMatch(
            each ->
                pom.contains(
                    ">%s</artifactId><version>%s<".formatted(each.group(1), each.group(2))));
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
      assertEditorIsShut(live, "Authorization", "Bearer " + TOKEN);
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
  void theStaffsTokenNeitherEditsNorSaves() throws Exception {
    String staff = "f".repeat(24);
    patch = "staff: {token: " + staff + "}\r\n" + PATCH;
    Files.writeString(file, patch);
    try (LivePiece live = LivePiece.ofFile(file, options -> options.editToken = TOKEN);
        OscClient client = live.client()) {
      client.send("/drift/frequency", 3).drain();
      assertEditorIsShut(live, "Authorization", "Bearer " + staff);
      assertThatThrownBy(() -> saveOverWebSocket(live, "?token=" + staff, live.url("")))
          .hasMessageContaining("WebSocketHandshakeException");
      assertUntouched();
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
