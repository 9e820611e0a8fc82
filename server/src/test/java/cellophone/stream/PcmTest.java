package cellophone.stream;

import static org.assertj.core.api.Assertions.assertThat;

import cellophone.api.Audio;
import cellophone.api.Shape;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.math.RoundingMode;
import java.util.Random;
import java.util.stream.DoubleStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class PcmTest {
  @ParameterizedTest
  @EnumSource(names = {"INT_16", "INT_24", "INT_32"})
  void samplesAreRoundedToEvenAndClipped(Pcm format) {
    long scale = 1L << (8 * format.bytes() - 1);
    double[] samples =
        DoubleStream.concat(
                DoubleStream.of(
                        0, 0.5, 1.5, 2.5, scale - 1.5, scale - 0.5, scale + 0.5, 1e30, Double.NaN)
                    .flatMap(steps -> DoubleStream.of(steps / scale, -steps / scale)),
                new Random(1).doubles(200, -1.1, 1.1))
            .toArray();
    for (double sample : samples) {
      Audio block = Shape.audio(1, 1).newFrame();
      block.channel(0)[0] = (float) sample;
      byte[] packed = new byte[format.bytes()];
      format.pack(block, 0, 1, packed, 0);
      byte[] bigEndian = new byte[packed.length];
      for (int b = 0; b < packed.length; b++) {
        bigEndian[b] = packed[packed.length - 1 - b];
      }
      BigDecimal exact =
          new BigDecimal(Double.isNaN(sample) ? 0 : (float) sample)
              .multiply(BigDecimal.valueOf(scale))
              .setScale(0, RoundingMode.HALF_EVEN)
              .max(BigDecimal.valueOf(-scale))
              .min(BigDecimal.valueOf(scale - 1));
      assertThat(new BigInteger(bigEndian)).as("%s", sample).isEqualTo(exact.toBigInteger());
    }
  }
}
