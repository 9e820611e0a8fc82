package cellophone.cli;

import static org.assertj.core.api.Assertions.assertThat;

import cellophone.api.Values;
import cellophone.engine.Engine;
import cellophone.measures.SoundMeasures;
import cellophone.patch.Patch;
import cellophone.testing.Configs;
import cellophone.testing.Piece;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** What can be held in seconds. {@code WorksTrial} has the minutes and the month. */
class WorksTest {
  @ParameterizedTest
  @MethodSource("cellophone.testing.Configs#works")
  void aWorkIsShortAndSoundsAtOnceByItself(Path file) throws Exception {
    assertThat(Files.readAllLines(file).stream().filter(line -> !line.matches("\\s*(#.*)?")))
        .hasSizeLessThanOrEqualTo(60);
    Patch patch = Configs.read(file);
    assertThat(patch.warnings()).isEmpty();
    SoundMeasures sound = Piece.measures(patch, 5).sound();
    assertThat(sound.loudness()).isBetween(-35.0, -15.0);
  }

  @Test
  void theThresholdRingsOnceForEachVisitorWhoLingers() throws Exception {
    Patch patch = Configs.read(Configs.WORKS.resolve("threshold.yaml"));
    try (Piece piece = new Piece(patch, Engine.Options.offline(1))) {
      List<String> desk = new ArrayList<>();
      piece.automate((to, message, sample, then) -> desk.add(message.address()));
      // Each bell moves the door's tune on.
      List<Values> tune = piece.send("/door/idle", 0).play(2).watch("door2.tune", Values.class);
      Random random = new Random(1);
      for (int reading = 0; reading < 3 * 160; reading++) {
        double distance = reading % 160 < 120 ? 100 + 8 * random.nextGaussian() : 400;
        piece.send("/door2/range/set", random.nextDouble() < 0.02 ? 400 : distance).play(0.05);
      }
      assertThat(tune).hasSize(3);
      assertThat(desk).filteredOn("/eos/sub/1/fire"::equals).hasSize(3);
    }
  }

  @Test
  void theIndexHasEveryPiece() throws IOException {
    String index = Files.readString(Configs.FOLDER.resolve("README.md"));
    for (Path file : Configs.all()) {
      assertThat(index)
          .contains("(" + Configs.FOLDER.relativize(file).toString().replace('\\', '/') + ")");
    }
  }
}
