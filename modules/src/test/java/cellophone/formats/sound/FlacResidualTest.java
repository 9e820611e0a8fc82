package cellophone.formats.sound;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.ByteArrayOutputStream;
import java.io.PrintStream;
import java.math.BigInteger;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Reads FLAC files of one 24-bit frame, written here bit by bit as RFC 9639 lays them out. */
class FlacResidualTest {
  private static final int FRAMES = 64;

  @TempDir Path folder;

  private final StringBuilder bits = new StringBuilder();

  private FlacResidualTest put(int width, long value) {
    for (int bit = width - 1; bit >= 0; bit--) {
      bits.append(value >> bit & 1);
    }
    return this;
  }

  private void putChecksum(int from, int width, int polynomial) {
    int sum = 0;
    for (int i = from; i < bits.length(); i++) {
      sum = (sum << 1) ^ (((sum >> (width - 1) ^ bits.charAt(i)) & 1) == 0 ? 0 : polynomial);
    }
    put(width, sum);
  }

  private void putRice(int parameter, long residual) {
    long code = residual < 0 ? -2 * residual - 1 : 2 * residual;
    bits.append("0".repeat((int) (code >> parameter))).append(1);
    put(parameter, code);
  }

  private Path write(Runnable subframe) throws Exception {
    put(32, 0x664C_6143).put(32, 0x8000_0022L).put(16, FRAMES).put(16, FRAMES).put(48, 0);
    put(20, 48_000).put(3, 0).put(5, 23).put(36, FRAMES).put(64, 0).put(64, 0);
    int frame = bits.length();
    put(32, 0xFFF8_6A0CL).put(8, 0).put(8, FRAMES - 1).putChecksum(frame, 8, 7);
    subframe.run();
    put(-bits.length() & 7, 0).putChecksum(frame, 16, 0x8005);
    return Files.write(folder.resolve("a.flac"), new BigInteger(bits.toString(), 2).toByteArray());
  }

  private static void assertHolds(Path file, int[] samples) throws Exception {
    SoundFile sound = SoundFile.read(file);
    float[] decoded = sound.firstFrames(FRAMES)[0];
    assertThat(IntStream.range(0, FRAMES).map(i -> (int) (decoded[i] * 0x1p23f)).toArray())
        .isEqualTo(samples);
    assertThat(sound.warning()).isEmpty();
  }

  @ParameterizedTest
  @CsvSource({"30", "24"})
  void residualsOfThirtyTwoBitsKeepTheirSign(int parameter) throws Exception {
    int[] samples = new Random(1).ints(FRAMES, -8_000_000, 8_000_000).toArray();
    Path file =
        write(
            () -> {
              // A predictor of order 1 that multiplies by 250, so residuals reach 2^31.
              put(8, 0x40).put(24, samples[0]).put(4, 8).put(5, 0).put(9, 250);
              put(2, 1).put(4, 0).put(5, parameter);
              IntStream.range(1, FRAMES)
                  .forEach(i -> putRice(parameter, samples[i] - 250L * samples[i - 1]));
            });
    assertHolds(file, samples);
  }

  @ParameterizedTest
  @CsvSource({"0, 4", "1, 5"})
  void escapedPartitionsAreReadAndNothingIsPrinted(int method, int parameterBits) throws Exception {
    int[] samples = new Random(2).ints(FRAMES, -500, 500).toArray();
    Arrays.fill(samples, 32, 48, 0);
    Path file =
        write(
            () -> {
              put(8, 0x10).put(2, method).put(4, 2);
              put(parameterBits, -1).put(5, 10);
              Arrays.stream(samples, 0, 16).forEach(sample -> put(10, sample));
              put(parameterBits, 8);
              Arrays.stream(samples, 16, 32).forEach(sample -> putRice(8, sample));
              put(parameterBits, -1).put(5, 0).put(parameterBits, -1).put(5, 31);
              Arrays.stream(samples, 48, 64).forEach(sample -> put(31, sample));
            });
    PrintStream out = System.out;
    ByteArrayOutputStream printed = new ByteArrayOutputStream();
    System.setOut(new PrintStream(printed, true, UTF_8));
    try {
      assertHolds(file, samples);
    } finally {
      System.setOut(out);
    }
    assertThat(printed.toString(UTF_8)).isEmpty();
  }

  @Test
  void aBlockWithAWrongChecksumIsReported() throws Exception {
    Path file = write(() -> put(8, 0).put(24, 1000));
    byte[] bytes = Files.readAllBytes(file);
    bytes[bytes.length - 3] ^= 1;
    assertThat(SoundFile.read(Files.write(file, bytes)).warning())
        .contains("damaged in 1 of its blocks");
  }
}
