package cellophone.jsyn;

import static org.assertj.core.api.Assertions.assertThat;

import cellophone.testing.Piece;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class WithoutJSynTest {
  @ParameterizedTest
  @ValueSource(strings = {"", "jar: missing.jar", "jar: pom.xml"})
  void theMessageSaysWhereToGetIt(String keys) {
    assertThat(
            Piece.refusal(
                "modules: {synth: {type: jsyn, %s}, out: {type: output, in: synth}}"
                    .formatted(keys)))
        .contains("github.com/philburk/jsyn")
        .hasLineCount(3);
  }
}
