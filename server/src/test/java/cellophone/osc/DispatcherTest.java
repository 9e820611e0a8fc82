package cellophone.osc;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import cellophone.patch.PortRef;
import cellophone.testing.LivePiece;
import cellophone.testing.Log;
import cellophone.testing.OscClient;
import cellophone.testing.OscClient.Received;
import cellophone.testing.ShiftedTime;
import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class DispatcherTest {
  private final ShiftedTime time = new ShiftedTime();
  @AutoClose private LivePiece live;
  @AutoClose private OscClient client;
  @AutoClose private OscClient other;
  private Tones tones;

  @BeforeEach
  void start() throws IOException {
    live = new LivePiece(Tones.PATCH, null, time);
    client = live.client();
    other = live.client();
    tones = new Tones(live);
  }

  @Test
  void aModulesOwnAddressIsAnsweredWithItsParameters() throws IOException {
    assertThat((String) client.send("/voice", 1).next("/server/error").get(1))
        .contains("'voice' is a module; after it comes one of ", "gain");
  }

  @Test
  void aMessageSetsAValueOrIsRefusedAndCounted() throws IOException {
    client.send("/tones/fundamental", 300);
    tones.awaitFundamental(300);
    assertThat(client.ask("/tones/fundamental")).isEqualTo(300f);
    assertThat(client.send("/voice/gain", "loud").next("/server/error").arguments())
        .containsExactly(
            "/voice/gain",
            "expected a number from -96 to 24 dB, but found 'loud'; write it like -6dB");
    JsonNode status = client.status();
    assertThat(status.fieldNames())
        .toIterable()
        .contains("time", "load", "xruns", "late", "dropped", "refused", "device", "faults");
    assertThat(status.get("refused").asInt()).isOne();
  }

  @Test
  void aTouchMessageIsNotAValue() {
    assertThat(client.send("/tones/fundamental", 300).send("/tones/fundamental/z", 0).drain())
        .isEmpty();
    client.send("/tones/shift", 12);
    tones.awaitFundamental(600);
  }

  @Test
  void answersGoToTheReplyPort() {
    client.send("/server/reply", (float) other.port()).send("/cells/width");
    assertThat(other.next("/cells/width").arguments()).containsExactly(8);
  }

  @Test
  void aSubscriberGetsCurrentValuesAndOthersChangesButNoEcho() {
    assertThat(client.send("/server/subscribe", "/voice").next("/voice/gain").get(0))
        .isEqualTo(-12f);
    client.next("/voice/spread");
    client.send("/voice/gain", -3f).drain();
    live.play(0.2);
    other.send("/voice/spread", 0.5f);
    assertThat(client.upTo("/voice/spread")).extracting(each -> each.get(0)).containsExactly(0.5f);
    assertThat(client.send("/voice/gain", 99).next("/voice/gain").get(0)).isEqualTo(24f);
    client.send("/server/unsubscribe").drain();
    other.send("/voice/gain", -5).drain();
    live.play(0.2);
    assertThat(client.drain()).isEmpty();
  }

  @Test
  void anAddressThatOnlyTakesMessagesMayBeSubscribedToButAMistakeMayNot() {
    for (String address :
        List.of(
            "/cells/reset",
            "/cells/paint/norm",
            "/cells/rate/ramp",
            "/server/scene",
            "/server/panic")) {
      client.send("/server/subscribe", address);
    }
    client.send("/server/subscribe", "/voice/gain");
    assertThat(client.upTo("/voice/gain")).hasSize(1);
    assertThat(live.health().refused).hasValue(0);
    assertThat(
            (String) client.send("/server/subscribe", "/cells/rest").next("/server/error").get(1))
        .contains("no parameter 'rest'");
    assertThat(
            (String)
                client
                    .send("/server/subscribe", "/tones/weights/norm")
                    .next("/server/error")
                    .get(1))
        .contains("no 0..1 form");
  }

  @Test
  void aSubscriptionLapsesAfterAMinuteOfSilence() {
    client.send("/server/subscribe", "/levels/values").next("/levels/values");
    time.skip(Duration.ofSeconds(50));
    client.drain();
    time.skip(Duration.ofSeconds(50));
    live.play(0.2);
    client.received();
    client.next("/levels/values");
    time.skip(Duration.ofSeconds(61));
    LivePiece.soon()
        .until(
            () -> {
              client.received();
              live.play(0.5);
              return client.received().isEmpty();
            });
  }

  @Test
  void errorsAreRateLimitedOnTheWireAndInTheLog() {
    try (Log log = new Log()) {
      int errors = 0;
      long began = System.nanoTime();
      for (int burst = 0; burst < 50; burst++) {
        IntStream.range(0, 40).forEach(i -> client.send("/nowhere/x"));
        errors += client.drain().size();
      }
      assertThat(errors).isBetween(50, 51 + (int) ((System.nanoTime() - began) / 100_000_000));
      assertThat(live.health().refused).hasValue(2000);
      assertThat(log.lines).hasSize(1);
    }
  }

  @Test
  void tagsOfNowOrOfLongAgoApplyAtOnceAndOneFarAheadIsReported() {
    client.bundle(1, OscClient.message("/tones/fundamental", 301));
    tones.awaitFundamental(301);
    client.bundle(
        OscClient.tag(Instant.parse("2001-01-01T00:00:00Z")),
        OscClient.message("/tones/fundamental", 302));
    tones.awaitFundamental(302);
    client.bundle(
        OscClient.tag(time.wall().plusSeconds(3600)), OscClient.message("/tones/fundamental", 303));
    assertThat((String) client.next("/server/error").get(1)).contains("60 minutes ahead");
    client.send("/tones/shift", 12);
    tones.awaitFundamental(604);
  }

  @Test
  void timedBundlesKeepTheirDistanceAcrossTheRolloverOf2036() {
    List<Long> times = new CopyOnWriteArrayList<>();
    live.engine()
        .taps()
        .attach(new PortRef("cells", "out"), shape -> frame -> times.add(frame.time()));
    // A stall of the machine moves the playback clock, so this may take another try.
    LivePiece.soon()
        .untilAsserted(
            () -> {
              Instant now = time.set(Instant.parse("2036-02-07T06:28:15Z")).wall();
              long sent = live.engine().time();
              times.clear();
              client.bundle(OscClient.tag(now.plusSeconds(2)), OscClient.message("/cells/step"));
              client.bundle(OscClient.tag(now.plusMillis(750)), OscClient.message("/cells/step"));
              LivePiece.soon().until(() -> times.size() == 2);
              assertThat(times.get(1) - times.get(0)).isEqualTo(60_000);
              assertThat(times.get(1) - sent).isCloseTo(96_000, within(1000L));
            });
  }

  @Test
  void aPatternInThePatchIsAProblemUntilAReloadAddsWhatItNames(@TempDir Path folder)
      throws Exception {
    String patch =
        "osc: {clients: [{to: %d, subscribe: [/wave]}]}\n".formatted(other.port()) + Tones.PATCH;
    Path file = Files.writeString(folder.resolve("piece.yaml"), patch);
    try (LivePiece reloading = LivePiece.ofFile(file, options -> {})) {
      reloading.awaitProblem("gets nothing for /wave");
      Files.writeString(file, patch + "  wave: {type: lfo}\n");
      other.next("/wave/values");
      reloading.awaitWell();
    }
  }

  @Test
  void onlyAllowedNetworksGetIn() throws IOException {
    try (LivePiece guarded = LivePiece.of("osc: {port: 0, allow: [10.0.0.0/8]}\n" + Tones.PATCH);
        OscClient outsider = guarded.client()) {
      outsider.send("/server/ping");
      LivePiece.soon().until(() -> guarded.health().refused.get() == 1);
      guarded.play(0.1);
      assertThat(outsider.received()).isEmpty();
      assertThat(guarded.session.oscAddress().getAddress().isLoopbackAddress()).isTrue();
    }
  }

  @Test
  void aClientInThePatchGetsValuesWithoutSubscribing() throws IOException {
    try (LivePiece named =
            LivePiece.of("osc: {port: 0, clients: [%d]}\n".formatted(other.port()) + Tones.PATCH);
        OscClient player = named.client()) {
      assertThat(other.upTo("/server/mute"))
          .extracting(Received::address)
          .contains("/cells/rate", "/voice/gain");
      player.send("/voice/gain", -7);
      assertThat(other.next("/voice/gain").get(0)).isEqualTo(-7f);
    }
  }
}
