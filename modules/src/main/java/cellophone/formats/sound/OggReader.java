package cellophone.formats.sound;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import com.jcraft.jogg.Packet;
import com.jcraft.jogg.Page;
import com.jcraft.jogg.StreamState;
import com.jcraft.jogg.SyncState;
import com.jcraft.jorbis.Comment;
import com.jcraft.jorbis.Info;
import com.jcraft.jorbis.SurroundMapping;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;

/** Reads the pages of an Ogg file, and the packets of one Vorbis stream in them at a time. */
final class OggReader {
  private static final int READ_BYTES = 8192;

  static {
    SurroundMapping.install();
  }

  final Page page = new Page();
  final Packet packet = new Packet();

  private final BinaryFile file;
  private InputStream in;
  private final SyncState sync = new SyncState();
  private StreamState stream = new StreamState();
  private int serial;
  private long pageStart;
  private long pageEnd;
  private long skippedBytes;
  private int holes;

  OggReader(BinaryFile file) {
    this.file = file;
    in = file.stream(0);
    sync.init();
  }

  /** Goes to the page at that offset. The next packet is the first that begins on it. */
  void moveTo(long offset) {
    in = file.stream(offset);
    sync.reset();
    stream.reset();
    pageEnd = offset;
  }

  /** Moves to the next page with a valid checksum; false at the end of the file. */
  boolean nextPage() throws IOException {
    pageStart = pageEnd;
    int found;
    while ((found = sync.pageseek(page)) <= 0) {
      pageStart -= found;
      if (found == 0) {
        int at = sync.buffer(READ_BYTES);
        int read = in.read(sync.data, at, READ_BYTES);
        if (read < 0) {
          return false;
        }
        sync.wrote(read);
      }
    }
    skippedBytes += pageStart - pageEnd;
    pageEnd = pageStart + found;
    return true;
  }

  long pageStart() {
    return pageStart;
  }

  /** The bytes so far that lay between pages. */
  long skippedBytes() {
    return skippedBytes;
  }

  /** The number of places so far where pages were missing. */
  int holes() {
    return holes;
  }

  /** Whether the page is the first of a stream whose first packet starts with that text. */
  boolean pageBegins(String magic) {
    return page.bos() != 0
        && new String(page.body_base, page.body, Math.min(8, page.body_len), ISO_8859_1)
            .startsWith(magic);
  }

  boolean pageContinuesPacket() {
    return (page.header_base[page.header + 5] & 1) != 0;
  }

  boolean pageBeginsVorbis() {
    return pageBegins("\1vorbis");
  }

  /** Follows the stream that begins on this page, and reads its three header packets. */
  Info readHeaders() throws IOException {
    serial = page.serialno();
    stream = new StreamState();
    stream.init(serial);
    stream.pagein(page);
    Info info = new Info();
    info.init();
    Comment comment = new Comment();
    comment.init();
    for (int header = 0; header < 3; header++) {
      readPacket();
      if (info.synthesis_headerin(comment, packet) < 0) {
        throw new IOException("its Vorbis header is damaged");
      }
    }
    SoundFile.checkFormat(info.rate, info.channels);
    return info;
  }

  private void readPacket() throws IOException {
    if (!nextPacket()) {
      throw new EOFException();
    }
  }

  /** Queues the page's packets, if it belongs to the stream that is followed. */
  boolean acceptPage() {
    return page.serialno() == serial && stream.pagein(page) == 0;
  }

  /** Moves to the next packet of the pages that were accepted; false if they hold no more. */
  boolean nextQueuedPacket() {
    int found;
    while ((found = stream.packetout(packet)) < 0) {
      holes++;
    }
    return found > 0;
  }

  /** Moves to the stream's next packet; false at the end of the file. */
  boolean nextPacket() throws IOException {
    while (!nextQueuedPacket()) {
      if (!nextPage()) {
        return false;
      }
      acceptPage();
    }
    return true;
  }
}
