package cellophone.formats.sound;

import cellophone.formats.sound.PcmDecoder.Coding;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.HashMap;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;

/** Finds the sample format and the sample data in an AIFF or AIFF-C file. */
final class AiffScanner {
  private AiffScanner() {}

  static SoundFile scan(BinaryFile file) throws IOException {
    Chunks chunks = new Chunks(file, ByteOrder.BIG_ENDIAN, "COMM|SSND|INST|MARK|CHAN");
    SoundFile sound = describe(file, chunks.required("COMM").start(), chunks.required("SSND"));
    return chunks
        .warn(sound)
        .withSpeakers(ChannelLayout.ofCoreAudio(chunks.contents("CHAN", 4096), sound.channels()))
        .withLoop(loop(chunks.contents("INST", 20), chunks.contents("MARK", 1 << 16)));
  }

  /** The instrument's sustain loop, or else its release loop: a mode and the ids of two markers. */
  private static Optional<SoundFile.Loop> loop(ByteBuffer instrument, ByteBuffer markers) {
    Map<Character, Long> positions = new HashMap<>();
    // A marker is an id, a position, and a name with its length, padded to an even size.
    for (int at = 2; at + 7 <= markers.limit(); at += 7 + ((markers.get(at + 6) & 0xFF) | 1)) {
      positions.put(markers.getChar(at), markers.getInt(at + 2) & 0xFFFF_FFFFL);
    }
    for (int at = 8; at + 6 <= instrument.limit(); at += 6) {
      int mode = instrument.getChar(at);
      Long start = positions.get(instrument.getChar(at + 2));
      Long end = positions.get(instrument.getChar(at + 4));
      if (mode != 0 && start != null && end != null) {
        return Optional.of(new SoundFile.Loop(start, end, mode == 1));
      }
    }
    return Optional.empty();
  }

  private static SoundFile describe(BinaryFile file, long commonChunk, Chunks.Chunk data)
      throws IOException {
    String kind = file.text(8, 4);
    long offset = file.read(data.start(), 4).getInt() & 0xFFFF_FFFFL;
    long start = data.start() + 8 + offset;
    long size = data.length() - 8 - offset;
    ByteBuffer format = file.read(commonChunk, 18);
    // The rate is an 80-bit float: a biased exponent, then a mantissa with an explicit leading 1.
    double rate = Math.scalb((double) (format.getLong(10) >>> 1), format.getChar(8) - 16_383 - 62);
    String compression =
        kind.equals("AIFC") ? file.text(commonChunk + 18, 4).toLowerCase(Locale.ROOT) : "none";
    Coding coding =
        switch (compression) {
          case "none", "twos", "sowt", "in24", "in32" -> Coding.SIGNED;
          case "raw " -> Coding.UNSIGNED;
          case "fl32", "fl64" -> Coding.FLOAT;
          case "ulaw" -> Coding.MU_LAW;
          case "alaw" -> Coding.A_LAW;
          default ->
              throw new NoDecoderException(
                  "an AIFF file with the compression '" + compression + "'");
        };
    int bytes =
        compression.endsWith("law")
            ? 1
            : compression.matches("..\\d\\d")
                ? Integer.parseInt(compression.substring(2)) / 8
                : (format.getChar(6) + 7) / 8;
    ByteOrder order = compression.equals("sowt") ? ByteOrder.LITTLE_ENDIAN : ByteOrder.BIG_ENDIAN;
    return PcmDecoder.describe(
        file, rate, new PcmDecoder.Layout(start, format.getChar(0), coding, bytes, order), size);
  }
}
