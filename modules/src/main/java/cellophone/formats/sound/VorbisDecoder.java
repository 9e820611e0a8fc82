package cellophone.formats.sound;

import com.jcraft.jogg.Packet;
import com.jcraft.jorbis.Block;
import com.jcraft.jorbis.DspState;
import com.jcraft.jorbis.Info;
import java.io.EOFException;
import java.io.IOException;

/**
 * Decodes one Vorbis stream with JOrbis's packet API, because its Java Sound wrappers lose the end
 * of a file.
 */
final class VorbisDecoder implements SoundDecoder {
  private static final int MAX_BLOCK = 8192;

  /** For 1 to 8 channels: the Vorbis channel that belongs at each position of the WAV order. */
  private static final String[] CHANNEL_ORDERS = {
    "0", "01", "021", "0123", "02134", "021534", "0216534", "02175634"
  };

  private final BinaryFile file;
  private final SeekIndex index;
  private final OggReader ogg;
  private final Info info;
  private final DspState state = new DspState();
  private final Block block;
  private final float[][] samples;
  private boolean primed;

  private VorbisDecoder(BinaryFile file, SeekIndex index) throws IOException {
    this.index = index;
    this.file = file;
    ogg = new OggReader(file);
    if (!ogg.nextPage()) {
      throw new EOFException();
    }
    info = ogg.readHeaders();
    state.synthesis_init(info);
    block = new Block(state);
    samples = new float[info.channels][MAX_BLOCK];
  }

  /** Opens the stream that begins on the first page. */
  static VorbisDecoder open(BinaryFile link, SeekIndex index) throws IOException {
    BinaryFile file = link.reopen();
    try {
      return new VorbisDecoder(file, index);
    } catch (IOException | RuntimeException e) {
      file.close();
      throw e;
    }
  }

  /** The size of a packet's block; 0 or less if the packet holds no sound. */
  static int blockSize(Info info, Packet packet) {
    try {
      return packet.bytes == 0 ? 0 : info.blocksize(packet);
    } catch (IndexOutOfBoundsException | NullPointerException unknownMode) {
      return 0;
    }
  }

  /** Packets are counted without decoding, up to one that may be the last before the frame. */
  @Override
  public long seek(long frame) throws IOException {
    int place = index.placeBefore(frame);
    ogg.moveTo(index.offset(place));
    primed = false;
    long reached = index.frame(place);
    for (int last = 0; ogg.nextPacket(); ) {
      int size = blockSize(info, ogg.packet);
      if (size > 0) {
        reached += last == 0 ? 0 : (last + size) / 4;
        last = size;
        if (reached + (size + MAX_BLOCK) / 4 > frame) {
          decodePacket();
          break;
        }
      }
    }
    return reached;
  }

  @Override
  public int decode() throws IOException {
    return ogg.nextPacket() ? decodePacket() : -1;
  }

  private int decodePacket() {
    Packet packet = ogg.packet;
    if (blockSize(info, packet) <= 0) {
      return 0;
    }
    // The length is known from the scan. JOrbis's own trimming misplaces a sound of one page.
    packet.granulepos = -1;
    if (block.synthesis(packet) == 0) {
      state.synthesis_blockin(block);
    }
    float[][][] decoded = new float[1][][];
    int[] starts = new int[info.channels];
    int frames = state.synthesis_pcmout(decoded, starts);
    for (int c = 0; frames > 0 && c < samples.length; c++) {
      int from =
          samples.length <= CHANNEL_ORDERS.length
              ? CHANNEL_ORDERS[samples.length - 1].charAt(c) - '0'
              : c;
      System.arraycopy(decoded[0][from], starts[from], samples[c], 0, frames);
    }
    state.synthesis_read(frames);
    // The first block only primes the overlap, but JOrbis returns samples for a long one.
    boolean isFirst = !primed;
    primed = true;
    return isFirst ? 0 : frames;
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
