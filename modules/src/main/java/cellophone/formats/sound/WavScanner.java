package cellophone.formats.sound;

import cellophone.formats.sound.PcmDecoder.Coding;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Optional;

/** Finds the sample format and the sample data in a WAV, RIFX, RF64, BW64 or Wave64 file. */
final class WavScanner {
  private static final int EXTENSIBLE = 0xFFFE;
  private static final int MICROSOFT_ADPCM = 2;
  private static final int IMA_ADPCM = 17;

  private WavScanner() {}

  static SoundFile scan(BinaryFile file) throws IOException {
    ByteOrder order =
        file.text(0, 4).equals("RIFX") ? ByteOrder.BIG_ENDIAN : ByteOrder.LITTLE_ENDIAN;
    Chunks chunks = new Chunks(file, order, "fmt |data|ds64|smpl");
    chunks.required("fmt ");
    Chunks.Chunk data = chunks.required("data");
    ByteBuffer format = chunks.contents("fmt ", 40);
    SoundFile sound = describe(file, format, data.start(), data.length());
    int mask = format.getChar(0) == EXTENSIBLE ? format.getInt(20) : 0;
    return chunks
        .warn(sound)
        .withSpeakers(ChannelLayout.ofMask(mask, sound.channels()))
        .withLoop(firstLoop(chunks.contents("smpl", 60)));
  }

  /** The sampler chunk counts its loops at byte 28. A loop's end is its last frame. */
  private static Optional<SoundFile.Loop> firstLoop(ByteBuffer sampler) {
    return sampler.limit() < 52 || sampler.getInt(28) == 0
        ? Optional.empty()
        : Optional.of(
            new SoundFile.Loop(
                sampler.getInt(44) & 0xFFFF_FFFFL,
                (sampler.getInt(48) & 0xFFFF_FFFFL) + 1,
                sampler.getInt(40) == 0));
  }

  private static SoundFile describe(BinaryFile file, ByteBuffer format, long start, long size)
      throws IOException {
    int tag = format.getChar(0) == EXTENSIBLE ? format.getChar(24) : format.getChar(0);
    int channels = format.getChar(2);
    int rate = format.getInt(4);
    int block = format.getChar(12);
    int bits = format.getChar(14);
    if ((tag == MICROSOFT_ADPCM || tag == IMA_ADPCM) && bits == 4) {
      return AdpcmDecoder.describe(file, rate, channels, block, tag == IMA_ADPCM, start, size);
    }
    int bytes = Math.max((bits + 7) / 8, block / Math.max(1, channels));
    Coding coding =
        switch (tag) {
          case 1 -> bytes == 1 ? Coding.UNSIGNED : Coding.SIGNED;
          case 3 -> Coding.FLOAT;
          case 6 -> Coding.A_LAW;
          case 7 -> Coding.MU_LAW;
          default ->
              throw new NoDecoderException("a WAV file with the compression 0x%04X".formatted(tag));
        };
    return PcmDecoder.describe(
        file, rate, new PcmDecoder.Layout(start, channels, coding, bytes, format.order()), size);
  }
}
