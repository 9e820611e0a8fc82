package cellophone.formats.sound;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import com.jcraft.jogg.Packet;
import com.jcraft.jogg.Page;
import com.jcraft.jogg.StreamState;
import com.jcraft.jogg.SyncState;
import com.jcraft.jorbis.Block;
import com.jcraft.jorbis.Comment;
import com.jcraft.jorbis.DspState;
import com.jcraft.jorbis.Info;
import com.jcraft.jorbis.SurroundMapping;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Path;

/**
 * Decodes Ogg Vorbis with JOrbis's packet API, because its Java Sound wrappers lose the end of a
 * file.
 */
final class VorbisDecoder implements SoundDecoder {
  private static final int CHUNK = 8192;

  /** For 1 to 8 channels: the Vorbis channel that belongs at each position of the WAV order. */
  private static final String[] CHANNEL_ORDERS = {
    "0", "01", "021", "0123", "02134", "021534", "0216534", "02175634"
  };

  static {
    SurroundMapping.install();
  }

  private final InputStream in;
  private final SyncState sync = new SyncState();
  private final StreamState stream = new StreamState();
  private final Page page = new Page();
  private final Packet packet = new Packet();
  private final Info info = new Info();
  private final DspState state = new DspState();
  private final Block block;
  private final float[][] samples;
  private int serial;
  private long granulePosition;
  private boolean ended;

  private VorbisDecoder(Path file) throws IOException {
    in = BinaryFile.stream(file, 0);
    try {
      readHeaders();
      state.synthesis_init(info);
    } catch (IOException | RuntimeException e) {
      in.close();
      throw e;
    }
    block = new Block(state);
    samples = new float[info.channels][CHUNK];
  }

  private void readHeaders() throws IOException {
    sync.init();
    info.init();
    Comment comment = new Comment();
    comment.init();
    do {
      if (!nextPage()) {
        throw new EOFException();
      } else if (page.bos() == 0) {
        throw new IOException(
            "it is an Ogg file, but not Vorbis (perhaps Opus); save it as " + SoundFile.FORMATS);
      }
    } while (page.body_len < 7
        || !new String(page.body_base, page.body + 1, 6, ISO_8859_1).equals("vorbis"));
    serial = page.serialno();
    stream.init(serial);
    stream.pagein(page);
    for (int header = 0; header < 3; header++) {
      if (!nextPacket()) {
        throw new EOFException();
      } else if (info.synthesis_headerin(comment, packet) < 0) {
        throw new IOException("its Vorbis header is damaged");
      }
    }
    SoundFile.checkFormat(info.rate, info.channels);
  }

  /** Checks and measures the file without decoding: Ogg pages carry checksums and positions. */
  static SoundFile scan(Path file) throws IOException {
    try (VorbisDecoder ogg = new VorbisDecoder(file)) {
      while (ogg.nextPacket()) {
        // Reading a page advances the granule position.
      }
      SoundFile sound =
          SoundFile.of(
              ogg.info.rate,
              ogg.info.channels,
              ogg.granulePosition,
              !ogg.ended,
              () -> new VorbisDecoder(file));
      return ogg.ended && ogg.nextPage() && ogg.page.bos() != 0
          ? new SoundFile(
              sound.rate(),
              sound.channels(),
              sound.frames(),
              "is several streams in a row, of which only the first is played",
              sound.opener())
          : sound;
    }
  }

  private boolean nextPage() throws IOException {
    for (int found = sync.pageout(page); found != 1; found = sync.pageout(page)) {
      if (found == 0) {
        int at = sync.buffer(CHUNK);
        int read = in.read(sync.data, at, CHUNK);
        if (read < 0) {
          return false;
        }
        sync.wrote(read);
      }
    }
    return true;
  }

  private boolean nextPacket() throws IOException {
    long before = granulePosition;
    for (int found = stream.packetout(packet); found != 1; found = stream.packetout(packet)) {
      if (found < 0) {
        throw SoundFile.damaged(before, Math.max(1, info.rate));
      } else if (ended || !nextPage()) {
        return false;
      } else if (page.serialno() == serial) {
        stream.pagein(page);
        ended = page.eos() != 0;
        granulePosition = Math.max(granulePosition, page.granulepos());
      }
    }
    return true;
  }

  @Override
  public int decode() throws IOException {
    if (!nextPacket()) {
      return -1;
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
    return frames;
  }

  @Override
  public float[][] samples() {
    return samples;
  }

  @Override
  public void close() throws IOException {
    in.close();
  }
}
