package cellophone.osc;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import cellophone.control.AddressSpace;
import cellophone.control.BadMessage;
import cellophone.control.Controller;
import cellophone.control.Message;
import cellophone.engine.Engine;
import cellophone.patch.BadPatch;
import cellophone.patch.Parameter;
import cellophone.testing.Configs;
import cellophone.testing.Damage;
import cellophone.testing.LivePiece;
import cellophone.testing.OscClient;
import cellophone.testing.Piece;
import cellophone.testing.Vectors;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.illposed.osc.OSCBundle;
import com.illposed.osc.OSCPacket;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Random;
import java.util.TimeZone;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

class OscDecoderTest {
  static List<JsonNode> vectors() {
    return Vectors.list(Vectors.read("osc-packets").get("packets"));
  }

  private static byte[] bytes(JsonNode vector) {
    return HexFormat.of().parseHex(vector.get("hex").asText());
  }

  private static Object plain(Object decoded) {
    if (decoded instanceof Packet.Bundle bundle) {
      return Map.of(
          "timetag", "%016x".formatted(bundle.timeTag()), "elements", plain(bundle.elements()));
    } else if (decoded instanceof Packet.Single single) {
      return Map.of(
          "address", single.message().address(), "args", plain(single.message().arguments()));
    } else if (decoded instanceof List<?> list) {
      return list.stream().map(OscDecoderTest::plain).toList();
    } else if (decoded instanceof Float real) {
      return real.isNaN() ? "NaN" : (Object) real.doubleValue();
    } else if (decoded instanceof byte[] blob) {
      return HexFormat.of().formatHex(blob);
    }
    return decoded instanceof Long || decoded instanceof Message.Blank
        ? decoded.toString().toLowerCase(Locale.ROOT)
        : decoded;
  }

  @ParameterizedTest
  @MethodSource("vectors")
  void eachSampleIsDecodedOrRefused(JsonNode vector) throws BadMessage {
    ByteBuffer packet = ByteBuffer.wrap(bytes(vector));
    JsonNode expected = vector.get("expect").deepCopy();
    if (expected.isTextual()) {
      assertThatThrownBy(() -> OscDecoder.decode(packet)).isInstanceOf(BadMessage.class);
    } else {
      expected.findParents("types").forEach(each -> ((ObjectNode) each).remove("types"));
      assertThat(Vectors.JSON.<JsonNode>valueToTree(plain(OscDecoder.decode(packet))))
          .isEqualTo(expected);
    }
  }

  @Test
  void theServerAnswersAfterEachSample() throws IOException {
    try (LivePiece live = LivePiece.of("modules: {life: {type: hodgepodge}}");
        OscClient client = live.client()) {
      for (JsonNode vector : vectors()) {
        long before = live.health().refused.get();
        client.raw(bytes(vector)).drain();
        if (vector.get("expect").isTextual()) {
          assertThat(live.health().refused).as(vector.get("id").asText()).hasValue(before + 1);
        }
      }
      assertThat(client.ask("/life/rate")).isEqualTo(8f);
    }
  }

  @Test
  void bundlesNestSixteenDeep() throws BadMessage {
    OSCPacket packet = OscClient.message("/a");
    for (int depth = 0; depth < 16; depth++) {
      packet = new OSCBundle(List.of(packet));
    }
    assertThat(OscDecoder.decode(ByteBuffer.wrap(OscClient.encode(packet))))
        .isInstanceOf(Packet.Bundle.class);
    byte[] deeper = OscClient.encode(new OSCBundle(List.of(packet)));
    assertThatThrownBy(() -> OscDecoder.decode(ByteBuffer.wrap(deeper)))
        .hasMessageContaining("limit of 16");
  }

  @Test
  void damagedPacketsGetOnlyClearRefusals() throws BadPatch {
    Random random = new Random(5);
    List<byte[]> whole = new ArrayList<>(vectors().stream().map(OscDecoderTest::bytes).toList());
    int applied = 0;
    try (Piece piece = new Piece(Configs.read(Configs.FIRST), Engine.Options.offline(1))) {
      for (AddressSpace.ParameterAddress target : piece.controller.addresses().parameters()) {
        if (!(target.parameter() instanceof Parameter.Settable settable && settable.isShape())) {
          for (String form : List.of("", "/norm", "/ramp")) {
            whole.add(OscClient.encode(OscClient.message(target.address() + form, 0.5f)));
            whole.add(OscClient.encode(OscClient.message(target.address() + form, 3, "[1, 2]")));
          }
        }
      }
      for (int round = 0; round < 60_000; round++) {
        byte[] damaged =
            Damage.of(
                whole.get(random.nextInt(whole.size())),
                random,
                "\0\0\0\0",
                "\377\377\377\377",
                "\177\200\0\0",
                "[",
                "{",
                "b",
                "#bundle\0");
        try {
          if (OscDecoder.decode(ByteBuffer.wrap(damaged)) instanceof Packet.Single single) {
            piece.controller.handle(List.of(single.message()), Controller.NOW, (key, value) -> {});
            applied++;
            assertThat(piece.engine.next().channel(0)[0]).isBetween(-1f, 1f);
          }
        } catch (BadMessage e) {
          assertThat(e.why()).isNotBlank().doesNotContain("Exception", "null");
        }
      }
      assertThat(applied).isGreaterThan(300);
      assertThat(piece.engine.health().faults()).isEmpty();
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"UTC", "Europe/Berlin", "Pacific/Auckland"})
  void timeTagsCountFrom1900InEveryZone(String zone) {
    TimeZone before = TimeZone.getDefault();
    TimeZone.setDefault(TimeZone.getTimeZone(zone));
    try {
      assertThat(TimeTags.of(Instant.ofEpochMilli(500))).isEqualTo(2_208_988_800L << 32 | 1L << 31);
    } finally {
      TimeZone.setDefault(before);
    }
  }
}
