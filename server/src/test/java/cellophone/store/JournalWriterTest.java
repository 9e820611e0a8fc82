package cellophone.store;

import static org.assertj.core.api.Assertions.assertThat;

import cellophone.engine.Engine;
import cellophone.support.OutputFiles;
import cellophone.testing.Cli;
import cellophone.testing.Heap;
import cellophone.testing.LivePiece;
import cellophone.testing.Piece;
import cellophone.testing.Sound;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.lang.reflect.Proxy;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.channels.SeekableByteChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class JournalWriterTest {
  private static final String PATCH =
      """
      modules:
        cells: {type: cyclic, width: 16, height: 16}
        wall:  {type: canvas, width: 64, height: 64}
        tone:  {type: oscillator, waveform: sine}
        out:   {type: output, in: tone}
      """;

  @TempDir Path folder;
  private Path file;

  /** Decides, from the file's size, whether the next few bytes can be written. */
  private interface Disk {
    void check(long size) throws IOException;
  }

  @BeforeEach
  void nameTheJournal() {
    file = folder.resolve("j");
  }

  /** Writes at most 50 bytes at a time, so that a failure comes in the middle of a line. */
  private JournalWriter journal(Engine engine, long limit, Disk disk) throws IOException {
    FileChannel real = OutputFiles.channel(file);
    SeekableByteChannel channel =
        (SeekableByteChannel)
            Proxy.newProxyInstance(
                getClass().getClassLoader(),
                new Class<?>[] {SeekableByteChannel.class},
                (proxy, method, arguments) -> {
                  if (!method.getName().equals("write")) {
                    return method.invoke(real, arguments);
                  }
                  disk.check(real.size());
                  ByteBuffer bytes = (ByteBuffer) arguments[0];
                  int count = real.write(bytes.slice().limit(Math.min(50, bytes.remaining())));
                  bytes.position(bytes.position() + count);
                  return count;
                });
    return new JournalWriter(
        file,
        channel,
        engine,
        JournalWriter.Start.of(engine, null),
        new JournalWriter.Limit(limit, "it has reached its limit"));
  }

  private static void perform(Piece piece) {
    for (int i = 0; i < 100; i++) {
      piece.send("/tone/frequency", 200 + 7 * i).play(0.01);
      if (i == 5) {
        piece.send("/cells/width", 20).settle();
      }
    }
  }

  /** Replays the journal to its end, checks every sample, and returns the seconds. */
  private double replayedSeconds(Piece performed) throws Exception {
    Path out = folder.resolve("replay.wav");
    Cli.succeed("render", folder.resolve("p.yaml"), "--journal", file, "--out", out, "--bits", 32);
    Sound replay = Sound.read(out, 0);
    assertThat(replay.samples)
        .isEqualTo(Arrays.copyOf(performed.sound().samples, replay.samples.length));
    return replay.seconds();
  }

  @Test
  void aJournalEndsAtItsLimitAndReplaysUpToThere() throws Exception {
    try (Piece piece = Piece.of(PATCH)) {
      JournalWriter journal = journal(piece.engine, 4000, size -> {});
      perform(piece);
      journal.close();
      assertThat(Files.size(file)).isBetween(4000L, 5000L);
      assertThat(piece.engine.health().problems())
          .singleElement()
          .asString()
          .contains("reached its limit");
      assertThat(replayedSeconds(piece)).isBetween(0.3, piece.sound().seconds() - 0.3);
    }
  }

  @Test
  void aJournalThatFillsTheDiskReplaysUpToThere() throws Exception {
    try (Piece piece = Piece.of(PATCH)) {
      JournalWriter journal =
          journal(
              piece.engine,
              1 << 20,
              size -> {
                if (size >= 4000 && endsWithinALine()) {
                  throw new IOException("No space left on device");
                }
              });
      perform(piece);
      journal.close();
      assertThat(piece.engine.health().problems())
          .singleElement()
          .asString()
          .contains("No space left");
      assertThat(replayedSeconds(piece)).isBetween(0.3, piece.sound().seconds() - 0.3);
    }
  }

  private boolean endsWithinALine() throws IOException {
    return !Files.readString(file).endsWith("\n");
  }

  @Test
  void throwsInTheMiddleOfLinesLoseNothing() throws Exception {
    AtomicInteger thrown = new AtomicInteger();
    try (Piece piece = Piece.of(PATCH)) {
      JournalWriter journal =
          journal(
              piece.engine,
              1 << 20,
              size -> {
                if (thrown.get() < 4 && size > 100 + 700 * thrown.get()) {
                  thrown.incrementAndGet();
                  throw new OutOfMemoryError("pretended");
                }
              });
      perform(piece);
      LivePiece.soon().until(() -> thrown.get() == 4);
      journal.close();
      assertThat(replayedSeconds(piece)).isGreaterThan(piece.sound().seconds() - 0.01);
    }
  }

  @Test
  void aJournalThatHasEndedKeepsNoLaterCommand() throws Exception {
    Object[] frame =
        Stream.concat(Stream.of(0, 64, 64, 0), Collections.nCopies(64 * 64, 1).stream()).toArray();
    try (Piece piece = Piece.of(PATCH)) {
      JournalWriter journal =
          journal(
              piece.engine,
              1 << 20,
              size -> {
                throw new IOException("No space left on device");
              });
      LivePiece.soon().until(() -> !piece.engine.health().problems().isEmpty());
      long before = Heap.liveBytes();
      for (int i = 0; i < 800; i++) {
        piece.send("/wall/grid", frame).play(0.001);
      }
      piece.play(0.5);
      assertThat(Heap.liveBytes() - before).as("of 26 MB of commands").isLessThan(8 << 20);
      journal.close();
    }
  }

  /** Returns the problems of a short run with that seed. */
  private List<String> run(int seed) throws Exception {
    try (Piece piece = Piece.of("seed: " + seed + "\n" + PATCH)) {
      AutoCloseable journal = new Journal(file, piece.engine, null);
      perform(piece);
      journal.close();
      return piece.engine.health().problems();
    }
  }

  @Test
  void everyRunKeepsItsJournal() throws Exception {
    for (int seed = 1; seed <= 5; seed++) {
      assertThat(run(seed)).isEmpty();
    }
    List<String> names = List.of("j.001", "j.002", "j.003", "j.previous", "j");
    for (int i = 0; i < names.size(); i++) {
      assertThat(folder.resolve(names.get(i))).content().contains("seed: " + (i + 1), "\"end\"");
    }
    Files.delete(folder.resolve("j.001"));
    run(6);
    assertThat(folder.resolve("j.004")).content().contains("seed: 4");
  }

  @Test
  void journalsThatFillTheirLimitAreAProblemAndNoneIsDeleted() throws Exception {
    try (RandomAccessFile sparse = new RandomAccessFile(folder.resolve("j.001").toFile(), "rw")) {
      sparse.setLength((1 << 30) - 2000);
    }
    assertThat(run(1)).singleElement().asString().contains("ends here", "limit of 1 GB");
    assertThat(Files.size(file)).isBetween(2000L, 4000L);
    assertThat(run(2)).singleElement().asString().contains("not being written", "limit of 1 GB");
    assertThat(file).content().contains("seed: 1");
    assertThat(folder.toFile().list()).containsExactlyInAnyOrder("j", "j.001");
  }
}
