package cellophone.engine;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.channels.Channels;
import java.nio.channels.WritableByteChannel;
import java.util.Base64;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.function.Predicate;
import java.util.stream.Stream;
import java.util.zip.CRC32C;

/**
 * The engine at the start of one block: the whole control stage, and the parameters of the audio
 * stage.
 *
 * @param parts by name. A name includes a digest of what the part belongs to, so an edited patch
 *     finds only the parts that still fit
 */
public record Snapshot(long time, SortedMap<String, ByteBuffer> parts) {
  /** The prefix of the names of the audio stage's parts. */
  static final String AUDIO_PREFIX = "~";

  /** A checksum of the control stage's parts, which are identical on every machine of a cluster. */
  public long checksum() {
    CRC32C sum = new CRC32C();
    parts.forEach(
        (name, part) -> {
          if (!name.startsWith(AUDIO_PREFIX)) {
            sum.update(name.getBytes(UTF_8));
            sum.update(part.duplicate());
          }
        });
    return sum.getValue();
  }

  /** The output of {@link #write} in Base64, for embedding in JSON. */
  public String base64() {
    ByteArrayOutputStream text = new ByteArrayOutputStream();
    try {
      writeBase64(text);
    } catch (IOException impossible) {
      throw new UncheckedIOException(impossible);
    }
    return text.toString(UTF_8);
  }

  /** Streams the text of {@link #base64}, and closes the stream. */
  public void writeBase64(OutputStream out) throws IOException {
    try (OutputStream encoder = Base64.getEncoder().wrap(out)) {
      write(Channels.newChannel(encoder));
    }
  }

  public static Snapshot ofBase64(String text) throws IOException {
    return read(new ByteArrayInputStream(Base64.getDecoder().decode(text)));
  }

  public long bytes() {
    return parts.values().stream().mapToLong(ByteBuffer::remaining).sum();
  }

  /** Writes the time, an index of names and sizes, and then the parts, without copying them. */
  public void write(WritableByteChannel out) throws IOException {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    DataOutputStream index = new DataOutputStream(bytes);
    index.writeLong(time);
    index.writeInt(parts.size());
    for (Map.Entry<String, ByteBuffer> part : parts.entrySet()) {
      index.writeUTF(part.getKey());
      index.writeInt(part.getValue().remaining());
    }
    for (ByteBuffer piece :
        Stream.concat(
                Stream.of(ByteBuffer.wrap(bytes.toByteArray())),
                parts.values().stream().map(ByteBuffer::duplicate))
            .toList()) {
      while (piece.hasRemaining()) {
        out.write(piece);
      }
    }
  }

  public static Snapshot read(InputStream in) throws IOException {
    return read(in, part -> true);
  }

  /** Reads only the wanted parts, so that the others cost no memory. */
  public static Snapshot read(InputStream in, Predicate<String> wanted) throws IOException {
    DataInputStream data = new DataInputStream(in);
    long time = data.readLong();
    Map<String, Integer> sizes = new LinkedHashMap<>();
    for (int left = data.readInt(); left > 0; left--) {
      sizes.put(data.readUTF(), data.readInt());
    }
    SortedMap<String, ByteBuffer> parts = new TreeMap<>();
    for (Map.Entry<String, Integer> part : sizes.entrySet()) {
      if (!wanted.test(part.getKey())) {
        data.skipNBytes(part.getValue());
        continue;
      }
      byte[] bytes = data.readNBytes(Math.max(0, part.getValue()));
      if (bytes.length != part.getValue()) {
        throw new EOFException("it is cut short");
      }
      parts.put(part.getKey(), ByteBuffer.wrap(bytes));
    }
    return new Snapshot(time, parts);
  }

  /** A deep copy. */
  public Snapshot copy() {
    SortedMap<String, ByteBuffer> copies = new TreeMap<>();
    parts.forEach(
        (name, part) ->
            copies.put(name, ByteBuffer.allocate(part.remaining()).put(part.duplicate()).flip()));
    return new Snapshot(time, copies);
  }
}
