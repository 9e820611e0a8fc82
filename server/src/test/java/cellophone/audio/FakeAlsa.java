package cellophone.audio;

import cellophone.testing.LivePiece;
import cellophone.testing.Piece;
import cellophone.testing.Program;
import cellophone.testing.Sound;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Map;

/**
 * Pretend ALSA cards for a real server on the real Java Sound. {@code fake-alsa.c} describes the
 * files of a card's folder.
 */
public final class FakeAlsa {
  private final Path folder;
  private final Path library;

  public FakeAlsa(Path folder) throws Exception {
    this.folder = folder;
    library = folder.resolve("fake-alsa.so");
    Path source = Piece.ROOT.resolve("server/src/test/c/fake-alsa.c");
    Program.run(folder, "gcc", "-shared", "-fPIC", source, "-o", library, "-ldl", "-lm");
  }

  /** Plugs a card in, and returns its folder. The files are given with their contents. */
  public Path plug(int number, String name, Map<String, Object> files) throws IOException {
    Path card = Files.createDirectory(folder.resolve("card" + number));
    for (Map.Entry<String, Object> file : files.entrySet()) {
      Files.writeString(card.resolve(file.getKey()), file.getValue().toString());
    }
    Files.writeString(card.resolve("name"), name);
    return card;
  }

  /** Starts a server that plays the patch. */
  public Program run(String yaml) throws IOException {
    Files.writeString(folder.resolve("p.yaml"), "osc: {port: 0}\n" + yaml);
    return new Program(
        folder,
        Map.of("LD_PRELOAD", library.toString(), "FAKE_ALSA", folder.toString()),
        Program.CELLOPHONE,
        "run",
        "p.yaml");
  }

  /**
   * Waits until the card plays on {@code plughw}, and returns the last half second of a channel.
   */
  static Sound played(Path card, int channels, int channel) throws IOException {
    Path file = card.resolve("plughw-" + channels + ".pcm");
    int frame = Integer.BYTES * channels;
    int length = Piece.RATE / 2 * frame;
    long before = file.toFile().length();
    LivePiece.soon().until(() -> file.toFile().length() > before + length + frame);
    byte[] bytes = Files.readAllBytes(file);
    int end = bytes.length / frame * frame;
    return Sound.decode(
        Arrays.copyOfRange(bytes, end - length, end), Integer.BYTES, false, channels, channel - 1);
  }
}
