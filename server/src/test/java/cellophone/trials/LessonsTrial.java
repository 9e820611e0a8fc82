package cellophone.trials;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import cellophone.testing.Configs;
import cellophone.testing.Piece;
import java.nio.file.Path;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Renders ten minutes of each lesson. Some are louder by then than in the build's half minute. */
class LessonsTrial {
  @ParameterizedTest
  @MethodSource("cellophone.testing.Configs#lessons")
  void aLessonIsAsLoudAsTheOthers(Path file) throws Exception {
    double loudness = Piece.measures(Configs.read(file), 600).sound().loudness();
    System.out.printf("%s: %.2f LUFS%n", file.getFileName(), loudness);
    assertThat(loudness).isCloseTo(-20, within(1.5));
  }
}
