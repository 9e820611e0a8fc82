package cellophone.state;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static java.nio.charset.StandardCharsets.UTF_8;

import cellophone.api.Place;
import cellophone.control.Controller;
import cellophone.control.SceneStore;
import cellophone.engine.CommandBatch;
import cellophone.engine.Engine;
import cellophone.engine.Snapshot;
import cellophone.patch.AudioSettings;
import cellophone.patch.Patch;
import cellophone.patch.PatchSource;
import cellophone.support.Json;
import java.io.BufferedInputStream;
import java.io.BufferedOutputStream;
import java.io.ByteArrayInputStream;
import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.channels.Channels;
import java.nio.channels.WritableByteChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import java.util.zip.CRC32C;
import java.util.zip.CheckedInputStream;
import java.util.zip.CheckedOutputStream;
import java.util.zip.Deflater;
import java.util.zip.DeflaterOutputStream;
import java.util.zip.InflaterInputStream;

/**
 * All that a piece needs to be resumed.
 *
 * @param at the date and time of saving
 * @param waiting the batches that were stamped for after the snapshot, as {@link BatchCodec} writes
 *     them
 */
public record SavedState(
    Instant at,
    long seed,
    PatchSource source,
    Json.Value scenes,
    List<Json.Value> waiting,
    Snapshot snapshot) {
  private static final byte[] MAGIC = "cellophone-state".getBytes(US_ASCII);
  private static final int FORMAT = 2;

  /** The state is intact, but a later release wrote it. */
  public static final class NewerFormatException extends IOException {
    private static final long serialVersionUID = 1;

    private NewerFormatException(int format) {
      super("it is in format " + format + ", and needs a newer Cellophone");
    }
  }

  /**
   * Keeps only the batches that take effect from the snapshot's time on, and that no rule will send
   * again.
   */
  public static SavedState of(
      Instant at, Patch patch, SceneStore scenes, List<CommandBatch> batches, Snapshot snapshot) {
    return new SavedState(
        at,
        patch.seed(),
        patch.source(),
        new Json.Value(scenes.toJson()),
        batches.stream()
            .flatMap(batch -> batch.leftAt(snapshot.time(), batch.time()).stream())
            .filter(batch -> !batch.firesAgainFrom(snapshot.time()))
            .map(batch -> new Json.Value(new BatchCodec(batch.patch()).write(batch).get(0)))
            .toList(),
        snapshot);
  }

  /**
   * Writes the magic bytes, the format's version, the length of the JSON header, that header, the
   * snapshot in zlib's format, and a CRC-32C of it all.
   */
  public void write(WritableByteChannel file) throws IOException {
    byte[] header =
        Json.compact(
                Map.of(
                    "at",
                    at.toEpochMilli(),
                    "seed",
                    seed,
                    "patch",
                    source.toJson(),
                    "scenes",
                    scenes.plain(),
                    "waiting",
                    waiting.stream().map(Json.Value::plain).toList()))
            .getBytes(UTF_8);
    CRC32C sum = new CRC32C();
    DataOutputStream out =
        new DataOutputStream(
            new BufferedOutputStream(
                new CheckedOutputStream(Channels.newOutputStream(file), sum), 1 << 16));
    out.write(MAGIC);
    out.writeInt(FORMAT);
    out.writeInt(header.length);
    out.write(header);
    Deflater deflater = new Deflater(Deflater.BEST_SPEED);
    try {
      DeflaterOutputStream packed = new DeflaterOutputStream(out, deflater, 1 << 16);
      snapshot.write(Channels.newChannel(packed));
      packed.finish();
    } finally {
      deflater.end();
    }
    out.flush();
    out.writeInt((int) sum.getValue());
    out.flush();
  }

  public static SavedState read(byte[] bytes, Place origin) throws IOException {
    verify(new ByteArrayInputStream(bytes), bytes.length);
    return parse(new ByteArrayInputStream(bytes), origin, part -> true);
  }

  /** Streams the file, so only the snapshot's wanted parts take memory. */
  public static SavedState read(Path file, Place origin, Predicate<String> wanted)
      throws IOException {
    try (InputStream first = new BufferedInputStream(Files.newInputStream(file), 1 << 16);
        InputStream second = new BufferedInputStream(Files.newInputStream(file), 1 << 16)) {
      verify(first, Files.size(file));
      return parse(second, origin, wanted);
    }
  }

  private static void verify(InputStream in, long size) throws IOException {
    CRC32C sum = new CRC32C();
    DataInputStream data = new DataInputStream(new CheckedInputStream(in, sum));
    if (size < MAGIC.length + 3 * Integer.BYTES
        || !Arrays.equals(data.readNBytes(MAGIC.length), MAGIC)) {
      throw new IOException(size == 0 ? "it is empty" : "it is no state of Cellophone's");
    }
    int format = data.readInt();
    data.skipNBytes(size - MAGIC.length - 2 * Integer.BYTES);
    if ((int) sum.getValue() != data.readInt()) {
      throw new IOException("it is damaged or cut short");
    } else if (format > FORMAT) {
      throw new NewerFormatException(format);
    }
  }

  private static SavedState parse(InputStream in, Place origin, Predicate<String> wanted)
      throws IOException {
    DataInputStream data = new DataInputStream(in);
    data.skipNBytes(MAGIC.length + Integer.BYTES);
    Json.Value header = Json.parse(new String(data.readNBytes(data.readInt()), UTF_8));
    try (InputStream parts = new BufferedInputStream(new InflaterInputStream(in), 1 << 16)) {
      return new SavedState(
          Instant.ofEpochMilli(header.get("at").integer()),
          header.get("seed").integer(),
          PatchSource.fromJson(header.get("patch"), origin),
          header.get("scenes"),
          header.get("waiting").items(),
          Snapshot.read(parts, wanted));
    }
  }

  /** A copy that stays valid when the snapshotter reuses its buffer. */
  public SavedState copy() {
    return new SavedState(at, seed, source, scenes, waiting, snapshot.copy());
  }

  /** The sample at which a resumed piece starts: the snapshot's time, rounded up to a block. */
  public long start(AudioSettings audio) {
    return (snapshot.time() + audio.block() - 1) / audio.block() * audio.block();
  }

  /** Restores the engine, which has not started yet. Returns the batches that it has sent. */
  public List<CommandBatch> resume(Engine engine, Controller controller) throws IOException {
    engine.resume(snapshot);
    return replay(engine, controller, 0);
  }

  /**
   * Gives the controller the scenes, and the engine the batches from that sample on. Returns all
   * batches.
   */
  public List<CommandBatch> replay(Engine engine, Controller controller, long from)
      throws IOException {
    controller.scenes().read(scenes);
    BatchCodec codec = new BatchCodec(controller.addresses().patch());
    List<CommandBatch> batches = new ArrayList<>();
    for (Json.Value line : waiting) {
      codec.read(line).ifPresent(batches::add);
    }
    batches.stream()
        .flatMap(batch -> batch.leftAt(from, batch.time()).stream())
        .forEach(engine.scheduler()::replay);
    return batches;
  }
}
