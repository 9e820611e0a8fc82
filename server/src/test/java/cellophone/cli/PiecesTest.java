package cellophone.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import cellophone.api.Audio;
import cellophone.engine.Engine;
import cellophone.measures.SoundMeter;
import cellophone.patch.BadPatch;
import cellophone.patch.Patch;
import cellophone.testing.Configs;
import cellophone.testing.Piece;
import cellophone.testing.Series;
import cellophone.testing.Sound;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

class PiecesTest {
  @ParameterizedTest
  @MethodSource("cellophone.testing.Configs#lessons")
  void everyLessonIsAudibleSafeAndAlive(Path file) throws BadPatch {
    Patch patch = Configs.read(file);
    assertThat(patch.warnings()).isEmpty();
    try (Piece piece = new Piece(patch, Engine.Options.offline(1))) {
      List<Audio> unlimited = piece.watch("server", Audio.class);
      piece.automate().play(30);
      assertThat(
              unlimited.stream()
                  .flatMapToDouble(block -> new Sound(block.channel(0)).stream())
                  .allMatch(Double::isFinite))
          .isTrue();
      assertThat(piece.engine.health().faults()).isEmpty();
      SoundMeter meter = new SoundMeter(patch.audio().rate(), patch.audio().channels(), each -> {});
      unlimited.forEach(block -> meter.add(block, 0, patch.audio().block()));
      assertThat(meter.measures().loudness()).as("LUFS").isCloseTo(-21, within(1.5));
      for (int channel = 0; channel < patch.audio().channels(); channel++) {
        Sound sound = piece.sound(channel);
        assertThat(sound.level()).isBetween(-34.0, -14.0);
        assertThat(sound.cut(20, 30).level()).isGreaterThan(-40);
        assertThat(sound.peak()).isLessThan(Math.pow(10, patch.audio().ceiling() / 20));
        assertThat(sound.mean()).isCloseTo(0, within(1e-3));
        double[] brightness =
            IntStream.range(4, 30)
                .mapToDouble(t -> sound.cut(t, t + 0.3).centroid())
                .filter(Double::isFinite)
                .toArray();
        assertThat(Series.deviation(brightness) / Series.mean(brightness)).isGreaterThan(0.03);
      }
      if (file.equals(Configs.FIRST)) {
        assertThat(piece.sound(0).errorAgainst(piece.sound(1)))
            .as("it is in stereo")
            .isGreaterThan(-20);
      }
    }
  }
}
