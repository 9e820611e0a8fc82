package cellophone.web;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import cellophone.control.AddressSpace;
import cellophone.patch.Catalog;
import cellophone.patch.ModulePlan;
import cellophone.testing.LivePiece;
import cellophone.testing.OscClient;
import cellophone.testing.Piece;
import cellophone.testing.Program;
import cellophone.testing.Samples;
import cellophone.testing.Vectors;
import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.net.InetAddress;
import java.net.Socket;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.WebSocket;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class HttpTest {
  private static final String PATCH =
      "modules: {Cells: {type: hodgepodge, width: 8, height: 8, rate: 12}, keys: {type: voices}}";

  /** Sends a raw HTTP request, and returns the whole response. */
  private static String get(LivePiece live, String target, String... headers) throws IOException {
    try (Socket socket = new Socket(InetAddress.getLoopbackAddress(), live.session.httpPort())) {
      String host =
          Stream.of(headers).anyMatch(each -> each.startsWith("Host"))
              ? ""
              : "Host: 127.0.0.1:80\r\n";
      socket
          .getOutputStream()
          .write(
              ("GET "
                      + target
                      + " HTTP/1.1\r\n"
                      + host
                      + Stream.of(headers).map(each -> each + "\r\n").collect(joining())
                      + "Connection: close\r\n\r\n")
                  .getBytes(UTF_8));
      return new String(socket.getInputStream().readAllBytes(), UTF_8);
    }
  }

  private static JsonNode json(LivePiece live, String target) throws IOException {
    String[] answer = get(live, target).split("\r\n\r\n", 2);
    assertThat(answer[0]).startsWith("HTTP/1.1 200").contains("Content-Length");
    return Vectors.JSON.readTree(answer[1]);
  }

  /** Puts each message into the queue, a binary one with one character for each byte. */
  private static WebSocket openSocket(LivePiece live, BlockingQueue<String> received) {
    StringBuilder pending = new StringBuilder();
    return HttpClient.newHttpClient()
        .newWebSocketBuilder()
        .buildAsync(
            URI.create(live.url("/").replace("http", "ws")),
            new WebSocket.Listener() {
              @Override
              public CompletableFuture<?> onText(WebSocket from, CharSequence text, boolean last) {
                pending.append(text);
                if (last) {
                  received.add(pending.toString());
                  pending.setLength(0);
                }
                from.request(1);
                return null;
              }

              @Override
              public CompletableFuture<?> onBinary(
                  WebSocket from, ByteBuffer packet, boolean last) {
                return onText(from, ISO_8859_1.decode(packet), last);
              }
            })
        .join();
  }

  @Test
  void modulesThatComeAndGoAreAnnouncedWithTheirNodes(@TempDir Path folder) throws Exception {
    String yaml = "modules: {stays: {type: lfo}, %s: {type: lfo}, changes: {type: %s}}";
    Path file = Files.writeString(folder.resolve("p.yaml"), yaml.formatted("goes", "lfo"));
    BlockingQueue<String> received = new LinkedBlockingQueue<>();
    try (LivePiece live = LivePiece.ofFile(file, options -> {})) {
      assertThat(json(live, "/?HOST_INFO").get("EXTENSIONS").toString())
          .contains("PATH_ADDED", "PATH_REMOVED");
      WebSocket socket = openSocket(live, received);
      socket
          .sendBinary(ByteBuffer.wrap(OscClient.encode(OscClient.message("/server/ping"))), true)
          .join();
      assertThat(received.take()).startsWith("/server/pong");
      Files.writeString(file, yaml.formatted("Comes", "life"));
      List<JsonNode> commands = new ArrayList<>();
      while (commands.size() < 4) {
        commands.add(Vectors.JSON.readTree(received.take()));
      }
      assertThat(commands)
          .extracting(each -> each.get("COMMAND").asText() + " " + each.get("DATA").asText())
          .containsExactly(
              "PATH_CHANGED /", "PATH_REMOVED /goes", "PATH_ADDED /Comes", "PATH_ADDED /changes");
      assertThat(commands.get(2).get("CONTENTS")).isEqualTo(json(live, "/comes").get("CONTENTS"));
      socket.abort();
    }
  }

  @Test
  void modulesOfOneTypeHaveDifferentDescriptions() throws IOException {
    try (LivePiece live = LivePiece.of("modules: {one: {type: lfo}, two: {type: lfo}}")) {
      assertThat(json(live, "/one").get("DESCRIPTION").asText()).startsWith("one: A slow wave");
      assertThat(json(live, "/two").get("DESCRIPTION").asText()).startsWith("two: A slow wave");
    }
  }

  @Test
  void aHostNameMayEndInADot() throws IOException {
    try (LivePiece live = LivePiece.of("http: {hosts: [piece.example]}\n" + PATCH)) {
      for (String host : List.of("x.local.", "X.local.:80", "localhost.", "piece.example.")) {
        assertThat(get(live, "/", "Host: " + host)).as(host).startsWith("HTTP/1.1 200");
      }
      for (String host : List.of("other.example.", "example.", "x.local.example.")) {
        assertThat(get(live, "/", "Host: " + host)).as(host).startsWith("HTTP/1.1 403");
      }
    }
  }

  @Test
  void theTreeHasTypesRangesUnitsAndHelp() throws IOException {
    try (LivePiece live = LivePiece.of(PATCH)) {
      assertThat(json(live, "/").at("/CONTENTS/Cells/CONTENTS/rate"))
          .isEqualTo(json(live, "/cells/rate"))
          .hasToString(
              """
          {"FULL_PATH":"/Cells/rate","DESCRIPTION":"Generations a second. At 0 it moves only on step.","ACCESS":3,"TYPE":"f","VALUE":[12.0],\
          "RANGE":[{"MAX":1000.0,"MIN":0.1}],"CLIPMODE":["none"],"UNIT":["time.hz"]}""");
      assertThat(json(live, "/cells/edges?RANGE"))
          .hasToString("{\"RANGE\":[{\"VALS\":[\"wrap\",\"dead\"]}]}");
      assertThat(json(live, "/keys/tones/normalize?VALUE")).hasToString("{\"VALUE\":[false]}");
      assertThat(json(live, "/cells?VALUE")).isEmpty();
      for (String target : List.of("/?HOST_INFO", "/cells?HOST_INFO=1", "?HOST_INFO")) {
        assertThat(json(live, target).get("OSC_PORT").asInt())
            .isEqualTo(live.session.oscAddress().getPort());
      }
      assertThat(
              List.of(
                  get(live, "/nothing"),
                  get(live, "/cells?WHAT"),
                  get(live, "/cells/reset?VALUE"),
                  get(live, "/.page/../pom.xml")))
          .extracting(answer -> answer.substring(9, 12))
          .containsExactly("404", "400", "204", "404");
    }
  }

  @Test
  void npmsClientReadsTheWholeTree(@TempDir Path folder) throws Exception {
    Path client =
        Samples.installed(Piece.ROOT.resolve("node_modules/oscquery"), "what npm ci installs");
    String all =
        Catalog.load().types().stream()
            .filter(
                type ->
                    !type.name().matches("jsyn|artnet|midi-.*")
                        && Catalog.load().describe(type).inputs().stream()
                            .noneMatch(ModulePlan.Input::required))
            .map(type -> "a-%s: {type: %s}".formatted(type.name(), type.name()))
            .collect(joining(", ", "modules: {", "}"));
    try (LivePiece live = LivePiece.of("audio: {device: none}\n" + all)) {
      Program node =
          Program.run(
              folder,
              "node",
              "-e",
              """
          new (require(process.argv[1]).OSCQueryDiscovery)().queryNewService('127.0.0.1', process.argv[2]).then((service) => {
            service.flat().forEach((method) => method.arguments && console.log(method.full_path));
            process.exit();
          });""",
              client,
              live.session.httpPort());
      assertThat(node.out().lines())
          .containsAll(
              new AddressSpace(live.engine().patch())
                  .parameters().stream().map(AddressSpace.ParameterAddress::address).toList())
          .hasSizeGreaterThan(200);
    }
  }

  @Test
  void listenGivesValuesUntilIgnoreAndAChangeOfShapeIsAnnounced() throws Exception {
    BlockingQueue<String> received = new LinkedBlockingQueue<>();
    try (LivePiece live = LivePiece.of(PATCH);
        OscClient client = live.client()) {
      WebSocket socket = openSocket(live, received);
      Function<Float, String> rate =
          value ->
              new String(OscClient.encode(OscClient.message("/Cells/rate", value)), ISO_8859_1);
      socket.sendText("{\"COMMAND\": \"LISTEN\", \"DATA\": \"/Cells/rate\"}", true).join();
      assertThat(received.poll(1, TimeUnit.MINUTES)).isEqualTo(rate.apply(12f));
      client.send("/cells/k1", 5).send("/cells/rate", 7);
      assertThat(received.poll(1, TimeUnit.MINUTES)).isEqualTo(rate.apply(7f));
      socket.sendText("{\"COMMAND\": \"IGNORE\", \"DATA\": \"/Cells/rate\"}", true).join();
      client.send("/server/subscribe", "/keys/meter");
      socket
          .sendBinary(ByteBuffer.wrap(OscClient.encode(OscClient.message("/keys/note", 69))), true)
          .join();
      // The first peak comes after the offset and 64 bands.
      LivePiece.soon().until(() -> (float) client.next("/keys/meter").get(65) > -40);
      live.health().supervisor().threads().stream()
          .filter(thread -> thread.name().equals("websockets"))
          .findFirst()
          .orElseThrow()
          .inject(
              () -> {
                throw new OutOfMemoryError("injected");
              });
      live.awaitProblem("the thread 'websockets' has failed");
      client.send("/cells/rate", 8).send("/cells/width", 9);
      assertThat(received.poll(1, TimeUnit.MINUTES))
          .isEqualTo("{\"COMMAND\":\"PATH_CHANGED\",\"DATA\":\"/\"}");
      socket.abort();
    }
  }

  @Test
  void foreignOriginsHostsTokensAndNetworksAreRejected() throws IOException {
    try (LivePiece live =
        LivePiece.of(
            "http: {token: sesame, hosts: [piece.example], origins: ['http://wall.example']}\n"
                + PATCH)) {
      String token = "Authorization: Bearer sesame";
      String[] upgrade = {
        token,
        "Origin: http://evil.example",
        "Upgrade: websocket",
        "Connection: Upgrade",
        "Sec-WebSocket-Version: 13",
        "Sec-WebSocket-Key: AAAAAAAAAAAAAAAAAAAAAA=="
      };
      String cookie =
          get(live, "/?token=sesame").replaceFirst("(?s).*Set-(Cookie: [^;]*);.*", "$1");
      assertThat(
              List.of(
                  get(live, "/", token),
                  get(live, "/", cookie),
                  get(live, "/", token, "Host: piece.example"),
                  get(live, "/", token, "Origin: http://127.0.0.1:80"),
                  get(live, "/", token, "Origin: http://wall.example")))
          .allMatch(answer -> answer.startsWith("HTTP/1.1 200"));
      assertThat(
              List.of(
                  get(live, "/"),
                  get(live, "/?token=sesam"),
                  get(live, "/view/cells", token + "x")))
          .allMatch(answer -> answer.startsWith("HTTP/1.1 401"));
      assertThat(
              List.of(
                  get(live, "/", token, "Host: evil.example"),
                  get(live, "/", token, "Origin: null"),
                  get(live, "/", upgrade)))
          .allMatch(answer -> answer.startsWith("HTTP/1.1 403"));
    }
    try (LivePiece live = LivePiece.of("osc: {port: 0, allow: [10.0.0.0/8]}\n" + PATCH);
        Socket tcp =
            new Socket(InetAddress.getLoopbackAddress(), live.session.oscAddress().getPort())) {
      assertThat(get(live, "/")).startsWith("HTTP/1.1 403").contains("osc.allow");
      assertThat(tcp.getInputStream().read()).isEqualTo(-1);
      assertThat(Thread.getAllStackTraces().keySet())
          .as("nothing is announced on loopback")
          .noneMatch(thread -> thread.getName().matches("(?i).*mdns.*"));
    }
  }
}
