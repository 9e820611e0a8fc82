package cellophone.testing;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.ByteArrayOutputStream;
import java.util.Random;
import java.util.stream.IntStream;

/** Corrupts bytes by a seeded random choice, to test readers with. */
public final class Damage {
  private Damage() {}

  /** A few bytes changed, cut out or repeated, or replaced by one of the given fragments. */
  public static byte[] of(byte[] whole, Random random, String... fragments) {
    byte[] bytes = whole;
    for (int round = random.nextInt(3); round >= 0 && bytes.length > 0; round--) {
      int from = random.nextInt(bytes.length);
      int to =
          Math.min(bytes.length, from + random.nextInt(random.nextInt(8) == 0 ? bytes.length : 5));
      ByteArrayOutputStream damaged = new ByteArrayOutputStream();
      damaged.write(bytes, 0, from);
      switch (random.nextInt(5)) {
        case 0 -> {}
        case 1 -> IntStream.range(from, to).forEach(at -> damaged.write(random.nextInt(256)));
        case 2 -> {
          damaged.write(bytes, from, to - from);
          damaged.write(bytes, from, to - from);
        }
        default ->
            damaged.writeBytes(fragments[random.nextInt(fragments.length)].getBytes(ISO_8859_1));
      }
      damaged.write(bytes, to, bytes.length - to);
      bytes = damaged.toByteArray();
    }
    return bytes;
  }
}
