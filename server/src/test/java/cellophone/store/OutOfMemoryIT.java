package cellophone.store;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static org.assertj.core.api.Assertions.assertThat;

import cellophone.testing.LivePiece;
import cellophone.testing.OscClient;
import cellophone.testing.Program;
import java.awt.image.BufferedImage;
import java.io.IOException;
import java.io.OutputStream;
import java.io.RandomAccessFile;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.List;
import java.util.Map;
import java.util.zip.GZIPOutputStream;
import javax.imageio.ImageIO;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Real processes with a small heap, and files that do not fit it. */
class OutOfMemoryIT {
  private static final Map<String, String> SMALL_HEAP = Map.of("CELLOPHONE_OPTS", "-Xmx104m");

  @TempDir Path folder;

  private void savePatch(String table, String moreModules, int port) throws Exception {
    Files.writeString(
        folder.resolve("p.yaml"),
        """
        audio: {device: none}
        osc: {port: 0}
        modules: {t: {type: sequence, rate: 20, file: %s}%s}
        streams: [{from: t, to: %d}]
        """
            .formatted(table, moreModules, port));
  }

  private static void awaitValue(OscClient wall, float value) {
    LivePiece.soon()
        .until(() -> wall.received().stream().anyMatch(each -> each.arguments().contains(value)));
  }

  @Test
  void aReloadThatRunsOutOfMemoryIsNamedAndTheNextSaveLoads() throws Exception {
    Files.writeString(folder.resolve("first.csv"), "0.25\n");
    Files.writeString(folder.resolve("last.csv"), "0.75\n");
    // One copy of this table fits, and the second is counted against what is left.
    Files.writeString(folder.resolve("huge.csv"), ("0,".repeat(999) + "0\n").repeat(6000));
    // One character outside Latin-1 doubles the text, so this one does run out of memory.
    Files.writeString(folder.resolve("huge.rle"), "#C " + " ".repeat(28 << 20) + "€\no!");
    try (OscClient wall = new OscClient(0, 0)) {
      savePatch("first.csv", "", wall.port());
      try (Program server = new Program(folder, SMALL_HEAP, Program.CELLOPHONE, "run", "p.yaml");
          OscClient client = new OscClient(server.ready(), 0)) {
        awaitValue(wall, 0.25f);
        savePatch("first.csv", ", cells: {type: life, start: huge.rle}", wall.port());
        LivePiece.soon().until(() -> server.err().contains("huge.rle"));
        assertThat(client.status().get("problems").toString())
            .contains("not reloaded", "huge.rle: there is not enough memory", "-Xmx");
        savePatch("huge.csv", ", copy: {type: sequence, file: huge.csv}", wall.port());
        LivePiece.soon().until(() -> server.err().contains("huge.csv: reading it needs"));
        savePatch("last.csv", "", wall.port());
        awaitValue(wall, 0.75f);
        LivePiece.soon().until(() -> client.status().get("problems").isEmpty());
      }
    }
  }

  private void appendGzip(String name, int bytes) throws IOException {
    try (OutputStream out =
        new GZIPOutputStream(
            Files.newOutputStream(
                folder.resolve(name), StandardOpenOption.CREATE, StandardOpenOption.APPEND))) {
      out.write(new byte[bytes]);
    }
  }

  @Test
  void checkCountsTheMemoryOfAFileBeforeItIsParsed() throws Exception {
    // A gzip file ends with the size of only its last part.
    appendGzip("e.gz", 60 << 20);
    appendGzip("e.gz", 1);
    appendGzip("h.gz", 65 << 20);
    Files.writeString(folder.resolve("i.csv"), "0,5\n".repeat(4_000_000));
    try (RandomAccessFile wav = new RandomAccessFile(folder.resolve("g.wav").toFile(), "rw")) {
      int bytes = 64 * 400_000;
      ByteBuffer head = ByteBuffer.allocate(44).order(ByteOrder.LITTLE_ENDIAN);
      head.put("RIFF".getBytes(US_ASCII)).putInt(36 + bytes).put("WAVEfmt ".getBytes(US_ASCII));
      head.putInt(16).putShort((short) 1).putShort((short) 64).putInt(48_000).putInt(64 * 48_000);
      head.putShort((short) 64).putShort((short) 8).put("data".getBytes(US_ASCII)).putInt(bytes);
      wav.write(head.array());
      wav.setLength(44 + bytes);
    }
    Files.write(folder.resolve("f.mid"), new byte[8 << 20]);
    Files.writeString(folder.resolve("a.csv"), "0\n".repeat(4_000_000));
    Files.writeString(
        folder.resolve("b.jsonl"), ("{\"values\":[0" + ",0".repeat(999) + "]}\n").repeat(10_000));
    Files.writeString(folder.resolve("c.cells"), ("O.".repeat(1000) + "\n").repeat(3000));
    ImageIO.write(
        new BufferedImage(7000, 7000, BufferedImage.TYPE_BYTE_BINARY),
        "png",
        folder.resolve("d.png").toFile());
    Files.writeString(
        folder.resolve("p.yaml"),
        """
        modules:
          a: {type: sequence, file: a.csv}
          b: {type: sequence, file: b.jsonl}
          c: {type: life, start: c.cells}
          d: {type: hodgepodge, start: d.png}
          e: {type: life, start: e.gz}
          f: {type: sequence, file: f.mid}
          k: {type: lfo}
          g: {type: morph, in: k, corners: [saw, g.wav]}
          h: {type: life, start: h.gz}
          i: {type: sequence, file: i.csv}
        """);
    try (Program check = new Program(folder, SMALL_HEAP, Program.CELLOPHONE, "check", "p.yaml")) {
      assertThat(check.status()).as(check.err()).isEqualTo(2);
      for (String name :
          List.of("a.csv", "b.jsonl", "c.cells", "d.png", "e.gz", "f.mid", "g.wav", "i.csv")) {
        assertThat(check.err()).containsPattern(name + ": reading it needs \\d+ MB of memory");
      }
      assertThat(check.err()).contains("h.gz: the file is larger than the limit");
    }
  }

  @Test
  void whatIsKeptOfAFileCountsTowardThePatch() throws Exception {
    ImageIO.write(
        new BufferedImage(4600, 4600, BufferedImage.TYPE_BYTE_BINARY),
        "png",
        folder.resolve("d.png").toFile());
    Files.writeString(folder.resolve("p.yaml"), "modules: {d: {type: life, start: d.png}}");
    try (Program check = new Program(folder, SMALL_HEAP, Program.CELLOPHONE, "check", "p.yaml")) {
      assertThat(check.status()).as(check.err()).isEqualTo(2);
      assertThat(check.err()).contains("the patch needs");
    }
  }
}
