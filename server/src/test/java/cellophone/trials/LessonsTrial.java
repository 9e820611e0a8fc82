package cellophone.trials;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import cellophone.patch.Patch;
import cellophone.render.RenderJob;
import cellophone.render.Renderer;
import cellophone.testing.Configs;
import java.nio.file.Path;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Renders ten minutes of each lesson. Some are louder by then than in the build's half minute. */
class LessonsTrial {
  @ParameterizedTest
  @MethodSource("cellophone.testing.Configs#lessons")
  void aLessonIsAsLoudAsTheOthers(Path file) throws Exception {
    Patch patch = Configs.read(file);
    RenderJob job = RenderJob.toMeasure(patch, null, patch.audio().samples(600), 1);
    double loudness = Renderer.render(job, done -> {}).measures().sound().loudness();
    System.out.printf("%s: %.2f LUFS%n", file.getFileName(), loudness);
    assertThat(loudness).isCloseTo(-20, within(1.5));
  }
}
