package cellophone.formats.sound;

import java.io.Closeable;
import java.io.IOException;
import java.util.Arrays;

/** Reads any frames of a sound from a decoder, and silence after its end. Not thread-safe. */
public final class FrameReader implements Closeable {
  /** Decoding this many frames costs about as much as a seek in a compressed file. */
  private static final int NEAR_FRAMES = 8192;

  private final SoundDecoder decoder;
  private long position;
  private int consumed;
  private int count;

  public FrameReader(SoundDecoder decoder) {
    this.decoder = decoder;
  }

  /** Whether that frame is a little ahead, so that {@link #moveTo} needs no seek. */
  public boolean isNear(long frame) {
    return frame >= position && frame - position <= NEAR_FRAMES;
  }

  /** Makes that frame the next to be read. */
  public void moveTo(long frame) throws IOException {
    try {
      if (!isNear(frame)) {
        position = decoder.seek(frame);
        consumed = 0;
        count = 0;
      }
    } catch (RuntimeException e) {
      throw new IOException("it is damaged", e);
    }
    while (position < frame && count >= 0) {
      decodeIfConsumed();
      int length = (int) Math.min(frame - position, Math.max(0, count - consumed));
      consumed += length;
      position += length;
    }
  }

  private void decodeIfConsumed() throws IOException {
    if (consumed == count) {
      consumed = 0;
      try {
        count = decoder.decode();
      } catch (RuntimeException e) {
        throw new IOException("it is damaged", e);
      }
    }
  }

  public void read(float[][] into, int offset, int frames) throws IOException {
    for (int end = offset + frames; offset < end; ) {
      decodeIfConsumed();
      int length = count < 0 ? end - offset : Math.min(end - offset, count - consumed);
      for (int c = 0; c < into.length; c++) {
        if (count < 0) {
          Arrays.fill(into[c], offset, end, 0);
        } else {
          System.arraycopy(decoder.samples()[c], consumed, into[c], offset, length);
        }
      }
      consumed += count < 0 ? 0 : length;
      offset += length;
    }
    position += frames;
  }

  @Override
  public void close() throws IOException {
    decoder.close();
  }
}
