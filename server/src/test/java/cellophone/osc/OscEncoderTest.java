package cellophone.osc;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import cellophone.control.BadMessage;
import cellophone.control.Message;
import cellophone.testing.Program;
import cellophone.testing.Vectors;
import com.fasterxml.jackson.databind.JsonNode;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.HexFormat;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Compares both encoders with bytes that liblo and Pd wrote, which share no code with them. */
class OscEncoderTest {
  private final OscEncoder encoder = new OscEncoder();
  private final FrameEncoder frames = new FrameEncoder();
  @TempDir Path folder;

  private ByteBuffer liblo(Object... words) throws Exception {
    return ByteBuffer.wrap(
        Program.run(folder, Stream.concat(Stream.of("oscsend", "-"), Stream.of(words)).toArray())
            .bytes());
  }

  private static List<JsonNode> vectors() {
    return Vectors.list(Vectors.read("osc-packets").get("packets"));
  }

  private static ByteBuffer vector(String id) {
    JsonNode vector =
        vectors().stream().filter(each -> each.get("id").asText().equals(id)).findFirst().get();
    return ByteBuffer.wrap(HexFormat.of().parseHex(vector.get("hex").asText()));
  }

  @Test
  void messagesOfEveryPaddingHaveLiblosBytes() throws Exception {
    for (String text : List.of("", "a", "ab", "abc")) {
      assertThat(encoder.encode(Message.of("/*" + text, -7, text, 0.1f, 1L << 40, 0.1)))
          .isEqualTo(liblo("/*" + text, "isfhd", -7, text, 0.1, 1L << 40, 0.1));
    }
  }

  @Test
  void vectorsOfNumbersAndStringsAreWrittenBackByteForByte() throws BadMessage {
    List<String> ids =
        vectors().stream()
            .filter(each -> each.at("/expect/types").asText("none").matches("[ifshd]*"))
            .map(each -> each.get("id").asText())
            .filter(id -> !id.equals("no-type-tags"))
            .toList();
    assertThat(ids).contains("pd-bang", "liblo-brace-pattern", "utf8-string");
    for (String id : ids) {
      Packet.Single packet = (Packet.Single) new OscDecoder().decode(vector(id));
      assertThat(encoder.encode(packet.message())).as(id).isEqualTo(vector(id));
    }
  }

  @Test
  void aNulInAStringDoesNotShiftTheNextArgument() throws BadMessage {
    assertThat(new OscDecoder().decode(encoder.encode(Message.of("/a", "x\0yyyy", 7))))
        .isEqualTo(new Packet.Single(Message.of("/a", "x\ufffdyyyy", 7)));
  }

  @Test
  void aMessageTooLargeForADatagramIsNullAndTheNextIsWhole() {
    assertThat(encoder.encode(Message.of("/a", "x".repeat(65_500)))).isNull();
    assertThat(encoder.encode(Message.of("/life/step"))).isEqualTo(vector("pd-bang"));
  }

  @Test
  void streamMessagesHaveLiblosAndPdsBytes() throws Exception {
    assertThat(frames.begin("/a/b".getBytes(UTF_8), 3, 1).add(-7).add(0.1f).add(9).end())
        .isEqualTo(liblo("/a/b", "ifi", -7, 0.1, 9));
    frames.begin("/life/row".getBytes(UTF_8), 2, 1).add(2).beginBlob(5);
    List.of(1, 0, 1, 0, 255).forEach(frames::addBlobByte);
    assertThat(frames.end()).isEqualTo(vector("pd-blob-last"));
    // The captured bundle has a second message, after the first 36 bytes.
    assertThat(frames.begin("/a/gain".getBytes(UTF_8), 1, 0xed00378080000000L).add(0.5f).end())
        .isEqualTo(vector("liblo-bundle-timed").limit(36));
  }
}
