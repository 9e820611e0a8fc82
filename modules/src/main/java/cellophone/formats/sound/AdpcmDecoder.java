package cellophone.formats.sound;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;

/** Decodes IMA and Microsoft ADPCM in WAV files. Each block starts with its own predictor state. */
final class AdpcmDecoder implements SoundDecoder {
  private static final int[] IMA_STEPS = {
    7, 8, 9, 10, 11, 12, 13, 14, 16, 17, 19, 21, 23, 25, 28, 31, 34, 37, 41, 45, 50, 55, 60, 66, 73,
    80, 88, 97, 107, 118, 130, 143, 157, 173, 190, 209, 230, 253, 279, 307, 337, 371, 408, 449, 494,
    544, 598, 658, 724, 796, 876, 963, 1060, 1166, 1282, 1411, 1552, 1707, 1878, 2066, 2272, 2499,
    2749, 3024, 3327, 3660, 4026, 4428, 4871, 5358, 5894, 6484, 7132, 7845, 8630, 9493, 10442,
    11487, 12635, 13899, 15289, 16818, 18500, 20350, 22385, 24623, 27086, 29794, 32767
  };
  private static final int[] MS_ADAPTATION = {230, 230, 230, 230, 307, 409, 512, 614, 768};
  private static final int[][] MS_PREDICTORS = {
    {256, 0}, {512, -256}, {0, 0}, {192, 64}, {240, 0}, {460, -208}, {392, -232}
  };

  private final BinaryFile file;
  private final boolean ima;
  private final ByteBuffer block;
  private final float[][] samples;
  private final long start;
  private long position;

  private AdpcmDecoder(BinaryFile source, long start, int channels, int blockBytes, boolean ima)
      throws IOException {
    this.ima = ima;
    file = source.reopen();
    block = ByteBuffer.allocate(blockBytes).order(ByteOrder.LITTLE_ENDIAN);
    samples = new float[channels][2 * blockBytes];
    this.start = start;
    position = start;
  }

  /** Describes the data chunk that begins at byte {@code start} and declares {@code size} bytes. */
  static SoundFile describe(
      BinaryFile file, int rate, int channels, int blockBytes, boolean ima, long start, long size)
      throws IOException {
    SoundFile.checkFormat(rate, channels);
    long bytes = size <= 0 || size > file.size() - start ? Tags.soundEnd(file) - start : size;
    long frames =
        bytes / blockBytes * framesIn(blockBytes, channels, ima)
            + framesIn((int) (bytes % blockBytes), channels, ima);
    return SoundFile.of(
        rate,
        channels,
        frames,
        size > bytes && size < PcmDecoder.UNKNOWN_SIZE,
        () -> new AdpcmDecoder(file, start, channels, blockBytes, ima));
  }

  private static int framesIn(int bytes, int channels, boolean ima) {
    int data = bytes - (ima ? 4 : 7) * channels;
    return data < 0 ? 0 : ima ? 1 + data / (4 * channels) * 8 : 2 + 2 * data / channels;
  }

  @Override
  public long seek(long frame) {
    int blockFrames = framesIn(block.capacity(), samples.length, ima);
    long blocks = frame / blockFrames;
    position = start + blocks * block.capacity();
    return blocks * blockFrames;
  }

  @Override
  public int decode() throws IOException {
    int frames = framesIn(file.fill(block.clear(), position), samples.length, ima);
    position += block.capacity();
    for (int c = 0; frames > 0 && c < samples.length; c++) {
      if (ima) {
        decodeIma(c, frames);
      } else {
        decodeMicrosoft(c, frames);
      }
    }
    return frames == 0 ? -1 : frames;
  }

  private void decodeIma(int channel, int frames) {
    int sample = block.getShort(4 * channel);
    int index = Math.min(88, block.get(4 * channel + 2) & 0xFF);
    samples[channel][0] = sample * 0x1p-15f;
    for (int i = 0; i < frames - 1; i++) {
      int code =
          block.get(4 * ((1 + i / 8) * samples.length + channel) + i % 8 / 2) >> (4 * (i % 2));
      int change = (2 * (code & 7) + 1) * IMA_STEPS[index] / 8;
      sample = clip(sample + ((code & 8) == 0 ? change : -change));
      index = Math.max(0, Math.min(88, index + ((code & 4) == 0 ? -1 : 2 * (code & 3) + 2)));
      samples[channel][i + 1] = sample * 0x1p-15f;
    }
  }

  private void decodeMicrosoft(int channel, int frames) {
    int channels = samples.length;
    int[] predictor = MS_PREDICTORS[Math.min(6, block.get(channel) & 0xFF)];
    int step = block.getShort(channels + 2 * channel);
    int last = block.getShort(3 * channels + 2 * channel);
    int beforeLast = block.getShort(5 * channels + 2 * channel);
    samples[channel][0] = beforeLast * 0x1p-15f;
    samples[channel][1] = last * 0x1p-15f;
    for (int i = 2; i < frames; i++) {
      int nibble = (i - 2) * channels + channel;
      int code = block.get(7 * channels + nibble / 2) << (24 + 4 * (nibble % 2)) >> 28;
      int sample = clip((last * predictor[0] + beforeLast * predictor[1]) / 256 + code * step);
      step = Math.max(16, Math.min(1 << 20, MS_ADAPTATION[Math.abs(code)] * step / 256));
      beforeLast = last;
      last = sample;
      samples[channel][i] = sample * 0x1p-15f;
    }
  }

  private static int clip(int sample) {
    return Math.max(Short.MIN_VALUE, Math.min(Short.MAX_VALUE, sample));
  }

  @Override
  public float[][] samples() {
    return samples;
  }

  @Override
  public void close() throws IOException {
    file.close();
  }
}
