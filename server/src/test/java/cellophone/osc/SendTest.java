package cellophone.osc;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import cellophone.api.Audio;
import cellophone.control.Message;
import cellophone.patch.PortRef;
import cellophone.testing.Cli;
import cellophone.testing.LivePiece;
import cellophone.testing.OscClient;
import cellophone.testing.Probe;
import cellophone.testing.Vectors;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.util.List;
import java.util.concurrent.atomic.AtomicReference;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** The command {@code send}. */
class SendTest {
  @AutoClose private LivePiece live;
  private Tones tones;

  @BeforeEach
  void start() throws IOException {
    live =
        LivePiece.of(
            Tones.PATCH + "  dc: {type: steady}\n  out: {type: output, in: dc}", Probe.STEADY);
    tones = new Tones(live);
  }

  private static Cli sendTo(int port, String... words) {
    return Cli.run(
        Stream.concat(Stream.of("send", "--to", "127.0.0.1:" + port), Stream.of(words)).toArray());
  }

  private Cli send(String... words) {
    return sendTo(live.session.oscAddress().getPort(), words);
  }

  private static void assertPrints(Cli result, String... lines) {
    assertThat(result.err()).isEmpty();
    assertThat(result.status()).isZero();
    assertThat(result.out().lines()).containsExactly(lines);
  }

  @Test
  void numbersUnitsAndListsTakeEffect() {
    assertPrints(send("/tones/fundamental", "330"));
    tones.awaitFundamental(330);
    assertPrints(send("/tones/fundamental/ramp", "82.4", "50ms"));
    tones.awaitFundamental(82.4);
    assertPrints(send("/tones/fundamental", "0.44kHz"));
    tones.awaitFundamental(440);
    assertPrints(send("/tones/weights", "0.5", "1"));
    tones.awaitFirstAmplitude(0.25);
    assertPrints(send("/tones/weights", "[0.2,", "1]"));
    tones.awaitFirstAmplitude(0.1);
  }

  @Test
  void negativeArgumentsAreNotFlags() {
    AtomicReference<Float> sample = new AtomicReference<>(0f);
    live.engine()
        .taps()
        .attach(
            new PortRef("dc", "out"), shape -> frame -> sample.set(((Audio) frame).channel(0)[0]));
    assertPrints(send("/dc/level", "-.25"));
    LivePiece.soon().untilAsserted(() -> assertThat(sample.get()).isCloseTo(-0.25f, within(1e-6f)));
    assertPrints(send("/tones/shift", "-12semitones"));
    tones.awaitFundamental(110);
  }

  @Test
  void wordsBecomeTheTypesThatTheServerExpects() {
    assertThat(
            MessageText.parse(
                    "/a",
                    List.of("-3", "5000000000", "1e3", "007", "-6dB", "{a:", "[1]}", "", "x y"))
                .arguments())
        .containsExactly(-3, 5_000_000_000L, 1000.0, "007", "-6dB", "{a: [1]}", "", "x y");
  }

  @Test
  void printedTextIsOneSafeLineThatAShellReadsBack() {
    assertThat(MessageText.format(Message.of("/a", 12f, 1e-5f, "dead", "", "it's\n\033[2J\u202e")))
        .isEqualTo("/a 12 0.00001 dead '' 'it'\\''s\ufffd\ufffd[2J\ufffd'");
  }

  @Test
  void everyAnswerIsPrinted() throws IOException {
    assertPrints(send("/cells/{width,edges}"), "/cells/width 8", "/cells/edges wrap");
    assertPrints(send("/server/ping"), "/server/pong");
    assertThat(Vectors.JSON.readTree(send("/server/status").out()).get("rate").asInt())
        .isEqualTo(48_000);
  }

  @Test
  void aRefusalIsPrintedWhileAnotherProgramRedirectsAnswersAndCausesErrors() throws IOException {
    try (OscClient max = live.client()) {
      max.send("/server/reply", max.port());
      IntStream.range(0, 100).forEach(i -> max.send("/nowhere/x"));
      max.drain();
      for (int i = 0; i < 5; i++) {
        IntStream.range(0, 10).forEach(j -> max.send("/nowhere/x"));
        Cli result = send("/voice/gain", "loud");
        assertThat(result.status()).isOne();
        assertThat(result.out()).isEmpty();
        assertThat(result.err()).startsWith("/voice/gain: expected a number").hasLineCount(1);
      }
      assertPrints(send("/cells/width"), "/cells/width 8");
    }
  }

  @Test
  void aMisspeltFlagIsNotSent() {
    Cli result = send("/server/store", "--tto");
    assertThat(result.status()).isEqualTo(2);
    assertThat(result.err()).contains("--tto");
    assertPrints(send("/server/store", "--", "--odd"));
    assertThat(send("/server/status").out()).contains("\"scenes\":[\"--odd\"]");
  }

  @Test
  void withoutAServerItSaysWhatIsThereInstead() throws IOException {
    try (Socket notListening = new Socket();
        LivePiece guarded = LivePiece.of("osc: {port: 0, allow: [10.0.0.0/8]}\n" + Tones.PATCH)) {
      notListening.bind(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0));
      List<Cli> results =
          Stream.of(
                  notListening.getLocalPort(),
                  live.session.httpPort(),
                  guarded.session.oscAddress().getPort())
              .map(port -> sendTo(port, "/cells/width"))
              .toList();
      assertThat(results).allMatch(each -> each.status() == 1 && each.out().isEmpty());
      assertThat(results.get(0).err()).startsWith("there is no server at 127.0.0.1:");
      assertThat(results.get(1).err()).contains("does not answer in OSC");
      assertThat(results.get(2).err()).contains("osc.allow");
    }
  }
}
