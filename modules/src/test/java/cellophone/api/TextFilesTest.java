package cellophone.api;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class TextFilesTest {
  /** Statistical detectors of charsets misread these. */
  private static final List<String> TEXTS =
      List.of("café\n", "mañana\n", "Straße\n", "l’été – 5 €\n", "1;\u00a02\n", "file: ação.wav\n");

  @ParameterizedTest
  @ValueSource(strings = {"UTF-8", "UTF-16LE", "UTF-16BE", "windows-1252"})
  void shortTextsReadTheSameInEachEncodingAndWithEachLineEnding(String name) {
    Charset charset = Charset.forName(name);
    for (String text : TEXTS) {
      for (String mark : name.startsWith("UTF") ? List.of("", "\uFEFF") : List.of("")) {
        for (String ending : List.of("\n", "\r", "\r\n", "\r\n\u001A")) {
          assertThat(TextFiles.decode((mark + text.replace("\n", ending)).getBytes(charset)))
              .isEqualTo(text);
        }
      }
    }
  }

  @Test
  void aReplacementCharacterDoesNotMakeUtf8Invalid() {
    assertThat(TextFiles.decode("é\uFFFD".getBytes(StandardCharsets.UTF_8))).isEqualTo("é\uFFFD");
  }
}
