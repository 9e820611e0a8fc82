package cellophone.formats.sound;

import cellophone.formats.sound.PcmDecoder.Coding;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Path;

/** Finds the sample format and the sample data in a WAV, RIFX, RF64, BW64 or Wave64 file. */
final class WavScanner {
  private static final int EXTENSIBLE = 0xFFFE;
  private static final int MICROSOFT_ADPCM = 2;
  private static final int IMA_ADPCM = 17;

  private WavScanner() {}

  static SoundFile scan(Path path, BinaryFile file) throws IOException {
    String magic = file.text(0, 4);
    ByteOrder order = magic.equals("RIFX") ? ByteOrder.BIG_ENDIAN : ByteOrder.LITTLE_ENDIAN;
    // Wave64 has ids of 16 bytes, and sizes of 8 that count the chunk's own header.
    boolean wave64 = magic.equals("riff");
    if (!file.text(wave64 ? 24 : 8, 4).equalsIgnoreCase("WAVE")) {
      throw new IOException("it is not " + SoundFile.FORMATS);
    }
    int header = wave64 ? 24 : 8;
    ByteBuffer format = null;
    long start = -1;
    long size = 0;
    long ds64Size = -1;
    for (long at = wave64 ? 40 : 12; format == null || start < 0; ) {
      ByteBuffer chunk = file.read(at, header).order(order);
      long length = wave64 ? chunk.getLong(16) - header : chunk.getInt(4) & 0xFFFF_FFFFL;
      switch (file.text(at, 4)) {
        case "fmt " -> format = file.read(at + header, (int) Math.min(40, length)).order(order);
        case "ds64" -> ds64Size = file.read(at + header + 8, 8).order(order).getLong();
        case "data" -> {
          start = at + header;
          size = ds64Size >= 0 ? ds64Size : length;
        }
        default -> {}
      }
      at += header + Math.max(0, length);
      // Some programs leave out the byte that should follow a chunk of odd size.
      at += wave64 ? -at & 7 : length % 2 == 1 && !file.text(at, 4).matches("data|fmt ") ? 1 : 0;
    }
    return describe(path, file, format, start, size);
  }

  private static SoundFile describe(
      Path path, BinaryFile file, ByteBuffer format, long start, long size) throws IOException {
    int tag = format.getChar(0) == EXTENSIBLE ? format.getChar(24) : format.getChar(0);
    int channels = format.getChar(2);
    int rate = format.getInt(4);
    int block = format.getChar(12);
    int bits = format.getChar(14);
    if ((tag == MICROSOFT_ADPCM || tag == IMA_ADPCM) && bits == 4) {
      return AdpcmDecoder.describe(
          path, file, rate, channels, block, tag == IMA_ADPCM, start, size);
    }
    int bytes = Math.max((bits + 7) / 8, block / Math.max(1, channels));
    Coding coding =
        switch (tag) {
          case 1 -> bytes == 1 ? Coding.UNSIGNED : Coding.SIGNED;
          case 3 -> Coding.FLOAT;
          case 6 -> Coding.A_LAW;
          case 7 -> Coding.MU_LAW;
          default ->
              throw new IOException(
                  "it is a WAV file with the compression 0x%04X; save it as plain PCM"
                      .formatted(tag));
        };
    return PcmDecoder.describe(
        path,
        file,
        rate,
        new PcmDecoder.Layout(start, channels, coding, bytes, format.order()),
        size);
  }
}
