package cellophone.osc;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.params.provider.Arguments.arguments;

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
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

class OscDecoderTest {
  private final OscDecoder decoder = new OscDecoder();

  static List<JsonNode> vectors() {
    return Vectors.list(Vectors.read("osc-packets").get("packets"));
  }

  private static byte[] bytes(JsonNode vector) {
    return HexFormat.of().parseHex(vector.get("hex").asText());
  }

  /** Converts what was decoded to the form that the vectors expect. */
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
  void eachVectorIsDecodedOrRefused(JsonNode vector) throws BadMessage {
    ByteBuffer packet = ByteBuffer.wrap(bytes(vector));
    JsonNode expected = vector.get("expect").deepCopy();
    if (expected.isTextual()) {
      assertThatThrownBy(() -> decoder.decode(packet)).isInstanceOf(BadMessage.class);
    } else {
      expected.findParents("types").forEach(each -> ((ObjectNode) each).remove("types"));
      assertThat(Vectors.JSON.<JsonNode>valueToTree(plain(decoder.decode(packet))))
          .isEqualTo(expected);
    }
  }

  @Test
  void theServerGoesOnAfterEachVector() throws IOException {
    try (LivePiece live = LivePiece.of(Tones.PATCH + "  life: {type: hodgepodge}");
        OscClient client = live.client()) {
      for (JsonNode vector : vectors()) {
        long before = live.health().refused.get();
        client.raw(bytes(vector)).drain();
        if (vector.get("expect").isTextual()) {
          assertThat(live.health().refused).as(vector.get("id").asText()).hasValue(before + 1);
        }
      }
      Tones tones = new Tones(live);
      client.send("/tones/fundamental", 300);
      tones.awaitFundamental(300);
    }
  }

  private Message decodeMessage(String bytes) throws BadMessage {
    return ((Packet.Single) decoder.decode(ByteBuffer.wrap(bytes.getBytes(ISO_8859_1)))).message();
  }

  static List<Arguments> badPackets() {
    return List.of(
        arguments("", "is empty"),
        arguments("a\0\0\0", "starts with /"),
        arguments("/a 1\0\0\0\0", "no spaces"),
        arguments("/a 1;\n", "text, not OSC"),
        arguments("\0\0\0\4/a\0\0", "starts with its length"),
        arguments("/a\0,\0\0\0\0", "the address is not padded"),
        arguments("/a\0\0\0\0\0\1", "no type tags"),
        arguments("/a\0\0,iii", "the type tag string is not padded"),
        arguments("/a\0\0,x\0\0", "no type tag 'x'"),
        arguments("/a\0\0,.\0\0", "no type tag '.'"),
        arguments("/a\0\0,f\0\0\0\0", "an argument is cut short"),
        arguments("/a\0\0,d\0\0\0\0\0\0", "an argument is cut short"),
        arguments("/a\0\0,s\0\0abcd", "an argument is not padded"),
        arguments("/a\0\0,b\0\0\377\377\377\377", "a blob is cut short"),
        arguments("/a\0\0,b\0\0\0\0\0\1x", "a blob is not padded"),
        arguments("/a\0\0,\0\0\0\0\0\0\1", "more arguments than type tags"),
        arguments("/a\0\0,[\0\0", "never closed"),
        arguments("/a\0\0,]\0\0", "do not pair up"),
        arguments("/a\0\0," + "[".repeat(17) + "]".repeat(17) + "\0", "nested too deep"),
        arguments("#bundle\0\0\0", "the bundle is cut short"),
        arguments("/a\0\0" + "\0".repeat(65_536), "limit of 64 KB"));
  }

  @ParameterizedTest(name = "{1}")
  @MethodSource("badPackets")
  void aRefusalNamesItsCause(String packet, String cause) {
    assertThatThrownBy(() -> decodeMessage(packet))
        .isInstanceOf(BadMessage.class)
        .hasMessageContaining(cause);
  }

  @Test
  void whatJavaOscAloneMisreadsIsRead() throws BadMessage {
    assertThat(decodeMessage("/a\0\0,[T[N]I]c\0\0\0\0\0\0\351").arguments())
        .containsExactly(List.of(true, List.of(Message.Blank.NIL), Message.Blank.IMPULSE), "é");
    assertThat(decodeMessage("//a\0,s\0\0caf\351\0\0\0\0"))
        .isEqualTo(Message.of("//a", "caf\ufffd"));
  }

  @Test
  void theLargestPacketIsRead() throws BadMessage {
    assertThat(decodeMessage("/a\0\0," + "T".repeat(65_530) + "\0").arguments()).hasSize(65_530);
  }

  @Test
  void bundlesNestSixteenDeep() throws BadMessage {
    OSCPacket packet = OscClient.message("/a");
    for (int depth = 0; depth < 16; depth++) {
      packet = new OSCBundle(List.of(packet));
    }
    assertThat(decoder.decode(ByteBuffer.wrap(OscClient.encode(packet))))
        .isInstanceOf(Packet.Bundle.class);
    byte[] deeper = OscClient.encode(new OSCBundle(List.of(packet)));
    assertThatThrownBy(() -> decoder.decode(ByteBuffer.wrap(deeper)))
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
          if (decoder.decode(ByteBuffer.wrap(damaged)) instanceof Packet.Single single) {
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
