package cellophone.formats.sound;

import java.io.EOFException;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The chunks of a WAV or AIFF file, found in spite of tags, stray bytes and missing padding. */
final class Chunks {
  /** The offset and the declared length of a chunk's contents. */
  record Chunk(long start, long length) {}

  private static final Pattern ID = Pattern.compile("[ -~]{4}");
  private static final int SEARCH_BYTES = 1 << 20;
  private static final int MAX_CHUNKS = 100_000;

  private final BinaryFile file;
  private final ByteOrder order;
  private final Pattern wanted;
  private final Map<String, Chunk> found = new HashMap<>();

  /** Wave64 has ids of 16 bytes, and sizes of 8 that count the chunk's own header. */
  private final boolean wave64;

  private final int headerBytes;
  private long strayBytes;
  private boolean anotherFileFollows;

  /** Finds the first chunk with each of the ids, which are given as a regular expression. */
  Chunks(BinaryFile file, ByteOrder order, String ids) throws IOException {
    this.file = file;
    this.order = order;
    wanted = Pattern.compile(ids);
    wave64 = file.text(0, 4).equals("riff");
    headerBytes = wave64 ? 24 : 8;
    long at = wave64 ? 40 : 12;
    for (int n = 0; n < MAX_CHUNKS && at >= 0 && at <= file.size() - headerBytes; n++) {
      at = visit(at);
    }
  }

  /** Returns the offset of the next chunk, or -1 if there is none. */
  private long visit(long at) throws IOException {
    String id = file.text(at, 4);
    if (id.equals(file.text(0, 4)) && file.text(at + 8, 4).equals(file.text(8, 4))) {
      anotherFileFollows = true;
      return -1;
    }
    ByteBuffer header = file.read(at, headerBytes).order(order);
    long length = wave64 ? header.getLong(16) - headerBytes : header.getInt(4) & 0xFFFF_FFFFL;
    if (id.equals("data") && found.containsKey("ds64")) {
      long large = contents("ds64", 16).getLong(8);
      length = large >= 0 ? large : length;
    }
    long end = at + headerBytes + Math.max(0, Math.min(length, file.size()));
    long padded = end + (wave64 ? -end & 7 : length & 1);
    // Some programs leave out the byte that should follow a chunk of odd size.
    long next = isWanted(end) || (isId(end) && !isId(padded)) ? end : padded;
    if (isWanted(at)) {
      found.putIfAbsent(id, new Chunk(at + headerBytes, length));
      // Samples of unknown length run to the end of the file.
      return length <= 0 && id.matches("data|SSND") && found.size() > 1 ? -1 : next;
    } else if (isId(next) || end == file.size() || padded == file.size()) {
      return next;
    }
    long afterTags = Tags.skip(file, at);
    if (afterTags > at && afterTags <= file.size()) {
      return afterTags;
    }
    long afterChunk = isId(at) ? search(end, 4096) : -1;
    return afterChunk >= 0 ? afterChunk : search(at, SEARCH_BYTES);
  }

  private long search(long from, int bytes) throws IOException {
    Matcher id = wanted.matcher(file.text(from, bytes));
    while (id.find()) {
      if (!found.containsKey(id.group())) {
        strayBytes += id.start();
        return from + id.start();
      }
    }
    return -1;
  }

  private boolean isId(long at) throws IOException {
    return ID.matcher(file.text(at, 4)).matches();
  }

  private boolean isWanted(long at) throws IOException {
    return wanted.matcher(file.text(at, 4)).matches();
  }

  /** A chunk without which the file cannot play. */
  Chunk required(String id) throws EOFException {
    return Optional.ofNullable(found.get(id)).orElseThrow(EOFException::new);
  }

  /** Up to that many bytes of a chunk, in the file's byte order; none if there is no such chunk. */
  ByteBuffer contents(String id, int maxBytes) throws IOException {
    Chunk chunk = found.getOrDefault(id, new Chunk(0, 0));
    ByteBuffer bytes = ByteBuffer.allocate((int) Math.max(0, Math.min(maxBytes, chunk.length)));
    file.fill(bytes, chunk.start);
    return bytes.order(order);
  }

  /** Adds what was odd about the chunks to a sound's warning. */
  SoundFile warn(SoundFile sound) {
    SoundFile warned = sound.withStrayBytes(strayBytes);
    return anotherFileFollows ? warned.withWarning(SoundFile.ONLY_THE_FIRST) : warned;
  }
}
