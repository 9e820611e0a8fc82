package cellophone.testing;

import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Map;

/** A sound server of the test's own, with a stereo null sink. */
public final class PulseAudio implements AutoCloseable {
  public final Map<String, String> environment;
  public final Program server;
  private final Path folder;

  public PulseAudio(Path folder) throws Exception {
    this.folder = folder;
    Path socket = folder.resolve("pulse.sock");
    Files.writeString(folder.resolve(".asoundrc"), "pcm.!default { type pulse }\n");
    environment =
        Map.of(
            "HOME",
            folder.toString(),
            "XDG_RUNTIME_DIR",
            folder.toString(),
            "PULSE_SERVER",
            "unix:" + socket);
    server =
        new Program(
            folder,
            environment,
            "pulseaudio",
            "-n",
            "--daemonize=no",
            "--exit-idle-time=-1",
            "--use-pid-file=no",
            "--disable-shm=yes",
            "-L",
            "module-native-protocol-unix auth-anonymous=1 socket=" + socket,
            "-L",
            "module-null-sink sink_name=room rate=48000 format=s16le channels=2 norewinds=1");
    LivePiece.soon()
        .until(
            () -> {
              try (Program info = new Program(folder, environment, "pactl", "info")) {
                return info.status() == 0;
              }
            });
  }

  private static String[] recordCommand(int latencyMillis) {
    return new String[] {
      "parec",
      "--device=room.monitor",
      "--raw",
      "--format=s16le",
      "--rate=48000",
      "--channels=2",
      "--latency-msec=" + latencyMillis
    };
  }

  /** The left channel of what reaches the sink from now on. */
  public Sound record(double seconds) throws IOException {
    try (Program recorder = new Program(folder, environment, (Object[]) recordCommand(20))) {
      LivePiece.soon()
          .pollInterval(Duration.ofMillis(100))
          .until(() -> recorder.bytes().length > (seconds + 0.1) * 4 * Piece.RATE);
      return Sound.decode(recorder.bytes(), 2, false, 2, 0).cut(0.1, 0.1 + seconds);
    }
  }

  /** Tells the ear of the left channel as it reaches the sink, until the process ends. */
  public Process listen(FakeCard.SampleListener ear) throws IOException {
    ProcessBuilder builder = new ProcessBuilder(recordCommand(5));
    builder.environment().putAll(environment);
    Process recorder = builder.start();
    Daemon.start(
        "test-ear",
        () -> {
          ByteBuffer bytes = ByteBuffer.allocate(4 * 48).order(ByteOrder.LITTLE_ENDIAN);
          try (InputStream in = recorder.getInputStream()) {
            while (in.readNBytes(bytes.array(), 0, bytes.capacity()) == bytes.capacity()) {
              long now = System.nanoTime();
              for (int at = 0; at < bytes.capacity(); at += 4) {
                ear.hear(bytes.getShort(at) / 32768f, now);
              }
            }
          } catch (IOException closed) {
            // The recorder has been ended.
          }
        });
    return recorder;
  }

  @Override
  public void close() {
    server.close();
  }
}
