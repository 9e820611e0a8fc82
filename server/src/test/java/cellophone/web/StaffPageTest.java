package cellophone.web;

import static cellophone.testing.LivePiece.soon;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import cellophone.testing.Cli;
import cellophone.testing.LivePiece;
import cellophone.testing.OscClient;
import cellophone.testing.ShiftedTime;
import cellophone.testing.Vectors;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.net.http.WebSocket;
import java.net.http.WebSocketHandshakeException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class StaffPageTest {
  static final String PATCH =
      """
      http: {token: artist}
      staff: {volume: [-20dB, 0dB], scenes: [calm], token: desk}
      modules:
        hum: {type: oscillator}
        out: {type: output, in: hum}
      scenes: {calm: {/hum/gain: -30dB}, wild: {/hum/gain: 6dB}}
      schedule: {zone: Asia/Tokyo, open: {tue: 10:00-18:00, fri: 10:00-18:00}, fade: 50ms}
      """;

  private static final HttpClient HTTP = HttpClient.newHttpClient();

  @TempDir Path folder;

  private static int post(LivePiece live, String action, String token, String origin)
      throws Exception {
    return HTTP.send(
            HttpRequest.newBuilder(URI.create(live.url("/server/staff/" + action)))
                .POST(HttpRequest.BodyPublishers.noBody())
                .header("Authorization", "Bearer " + token)
                .header("Origin", origin)
                .build(),
            HttpResponse.BodyHandlers.discarding())
        .statusCode();
  }

  private static int post(LivePiece live, String action) throws Exception {
    return post(live, action, "desk", live.url(""));
  }

  @Test
  void theStaffsTokenOpensTheirPageAndNothingElse() throws Exception {
    Path file = Files.writeString(folder.resolve("piece.yaml"), PATCH);
    try (LivePiece live = LivePiece.ofFile(file, options -> options.editToken = "0a1b");
        OscClient client = live.client()) {
      assertThat(live.get("/server/staff?token=desk")).startsWith("200");
      assertThat(live.get("/server/staff?token=artist")).startsWith("200");
      assertThat(live.get("/server/staff?token=dusk")).startsWith("401").contains("staff.token");
      assertThat(live.get("/server/staff/state")).startsWith("401");
      for (String path :
          List.of(
              "/",
              "/server",
              "/server/gain",
              "/server/staffs",
              "/health",
              "/view/hum",
              "/.page/patch",
              "/.page/unsaved",
              "/.page/editor/text",
              "/server/staff/../../.page/editor/text",
              "/server/staff/main.js")) {
        assertThat(live.get(path + "?token=desk")).as(path).matches("(?s)40[034] .*");
      }
      for (String path : List.of("/", "/.page/sound", "/server/staff")) {
        URI socket = URI.create(live.url(path + "?token=desk").replace("http", "ws"));
        assertThatThrownBy(
                () ->
                    HTTP.newWebSocketBuilder()
                        .buildAsync(socket, new WebSocket.Listener() {})
                        .get())
            .hasCauseInstanceOf(WebSocketHandshakeException.class);
      }

      assertThat(post(live, "volume?to=-5", "dusk", live.url(""))).isEqualTo(401);
      assertThat(post(live, "volume?to=-5", "desk", "http://other.example")).isEqualTo(403);
      assertThat(post(live, "volume?to=NaN")).isEqualTo(400);
      assertThat(post(live, "scene?to=wild")).isEqualTo(403);
      assertThat(post(live, "save")).isEqualTo(404);
      assertThat(client.ask("/server/gain")).isEqualTo(0f);
      assertThat(post(live, "volume?to=-50")).isEqualTo(200);
      assertThat(client.ask("/server/gain")).isEqualTo(-20f);
      assertThat(post(live, "volume?to=12")).isEqualTo(200);
      assertThat(client.ask("/server/gain")).isEqualTo(0f);
      assertThat(folder.toFile().list()).containsExactly("piece.yaml");
    }
  }

  private static void awaitHours(LivePiece live, String expected) {
    soon()
        .untilAsserted(
            () -> {
              var hours =
                  Vectors.JSON
                      .readTree(live.get("/server/staff/state?token=desk").substring(4))
                      .get("hours");
              assertThat(
                      (hours.get("held").asBoolean() ? "held " : "")
                          + (hours.get("open").asBoolean() ? "open" : "closed")
                          + " until "
                          + hours.get("next").asText())
                  .isEqualTo(expected + ":00+09:00");
            });
  }

  @Test
  void theNextChangeIsRightThroughOverrides() throws Exception {
    ShiftedTime time = new ShiftedTime().set(Instant.parse("2027-03-02T09:00:00+09:00"));
    try (LivePiece live = new LivePiece(PATCH, null, time)) {
      awaitHours(live, "closed until 2027-03-02T10:00");
      post(live, "open");
      awaitHours(live, "held open until 2027-03-02T18:00");
      post(live, "close");
      awaitHours(live, "closed until 2027-03-02T10:00");
      time.set(Instant.parse("2027-03-02T17:00:00+09:00"));
      awaitHours(live, "open until 2027-03-02T18:00");
      post(live, "close");
      awaitHours(live, "held closed until 2027-03-05T10:00");
      time.set(Instant.parse("2027-03-02T19:00:00+09:00"));
      awaitHours(live, "closed until 2027-03-05T10:00");
      post(live, "open");
      awaitHours(live, "held open until 2027-03-03T00:00");
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "[-20dB, 0dB] | [0dB, -20dB] | the quietest level comes first",
        "[calm]       | [clam]       | 'calm'",
        "token: desk  | token: artist | the same as http.token",
        "{token: artist} | {}        | the main page is open to anyone"
      },
      quoteCharacter = '"')
  void mistakesAreNamed(String right, String wrong, String why) throws Exception {
    Path file = Files.writeString(folder.resolve("piece.yaml"), PATCH.replace(right, wrong));
    assertThat(Cli.run("check", file).err()).contains("piece.yaml:2:", why);
  }
}
