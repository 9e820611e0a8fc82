package cellophone.support;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIOException;

import java.io.IOException;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class JsonTest {
  private static final String STORED =
      "{\"z\":{\"a\":[],\"b\":{},\"c\":true},\"a\":[1,5000000000,0.1,2.0E23,-0.0,\"é/\\\"\\n\\u0001\"]}";

  @Test
  void theCompactFormAndItsDigestAreThoseOfTheStoredFormats() {
    Map<String, Object> ordered = new LinkedHashMap<>();
    ordered.put("z", Map.of("c", true, "a", List.of(), "b", Map.of()));
    ordered.put(
        "a", List.of(1, 5_000_000_000L, 0.1f, Double.parseDouble("2e23"), -0.0, "é/\"\n\u0001"));
    assertThat(Json.compact(ordered)).isEqualTo(STORED);
    // The check value of CRC-32C.
    assertThat(Json.digest(123456789)).isEqualTo("e3069283");
  }

  @Test
  void whatWasParsedIsWrittenBackInItsOrder() throws IOException {
    Json.Value parsed = Json.parse(STORED);
    assertThat(Json.compact(parsed.plain())).isEqualTo(STORED);
    assertThat(parsed.get("a").get(1).integer()).isEqualTo(5_000_000_000L);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {"", "null", "{\"a\":", "{\"a\":null}", "{\"a\":[null]}", "{\"a\":[\"1\"]}", "[1]"})
  void textOfAnotherShapeIsAFailureToRead(String text) {
    assertThatIOException().isThrownBy(() -> Json.parse(text).get("a").numbers());
  }
}
