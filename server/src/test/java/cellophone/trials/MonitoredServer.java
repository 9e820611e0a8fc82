package cellophone.trials;

import static java.nio.charset.StandardCharsets.UTF_8;

import cellophone.support.Supervisor;
import cellophone.support.TaskQueue;
import cellophone.testing.FakeCard;
import cellophone.testing.LivePiece;
import cellophone.testing.OscClient;
import cellophone.testing.Program;
import cellophone.testing.PulseAudio;
import com.illposed.osc.OSCMessage;
import java.io.IOException;
import java.io.InputStream;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.URI;
import java.nio.ByteBuffer;
import java.nio.channels.DatagramChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.Stream;

/**
 * A server that plays to PulseAudio's null sink, with a pilot tone alone on the left channel so
 * that any dropout can be detected.
 */
final class MonitoredServer implements AutoCloseable {
  /** Modules to append to a patch whose own outputs go to channel 2. */
  static final String PILOT =
      """
        pilot: {type: oscillator, waveform: sine, frequency: 200, gain: -20dB}
        left:  {type: output, in: pilot, channels: [1]}
      """;

  final Path patch;
  final Program server;
  final int port;
  final AtomicLong dropouts = new AtomicLong();
  final AtomicLong sent = new AtomicLong();

  private final long startedAt = System.nanoTime();
  private final Path folder;
  private final CpuStealMonitor steal = new CpuStealMonitor();
  private final TaskQueue flooder = new TaskQueue(new Supervisor(), "test-flood");
  private PulseAudio pulse;
  private volatile boolean listening;
  private volatile boolean closed;

  MonitoredServer(Path folder, String yaml, Object... flags) throws Exception {
    this(folder, yaml, Map.of(), flags);
  }

  MonitoredServer(Path folder, String yaml, Map<String, String> variables, Object... flags)
      throws Exception {
    this.folder = folder;
    patch = Files.writeString(folder.resolve("piece.yaml"), yaml);
    pulse = new PulseAudio(folder);
    pulse.listen(new Gaps());
    listening = true;
    Map<String, String> environment = new HashMap<>(variables);
    environment.putAll(pulse.environment);
    server =
        new Program(
            folder,
            environment,
            Stream.concat(
                    Stream.of(Program.CELLOPHONE, "run", patch, "--osc-port", 0), Stream.of(flags))
                .toArray());
    port = server.ready();
  }

  private final class Gaps implements FakeCard.SampleListener {
    private final PilotToneGapDetector pilot = new PilotToneGapDetector();

    @Override
    public void hear(float sample, long nanos) {
      if (pilot.breaksAt(sample, false) && listening) {
        System.out.printf(
            "a dropout after %.1f s; the host took %.0f %% of the last second%n",
            (nanos - startedAt) * 1e-9, steal.lately());
        dropouts.incrementAndGet();
      }
    }
  }

  /** Returns the seconds from PulseAudio's restart until the sound is back. */
  double restartPulseAudio() throws Exception {
    listening = false;
    pulse.close();
    LivePiece.soon().until(() -> metric("sound_card") == 0);
    pulse = new PulseAudio(folder);
    long back = System.nanoTime();
    pulse.listen(new Gaps());
    listening = true;
    LivePiece.soon().until(() -> metric("sound_card") == 1);
    return (System.nanoTime() - back) * 1e-9;
  }

  /** Sends the messages in a loop, {@code rate} a second, until this is closed. */
  void flood(int rate, List<OSCMessage> messages) {
    List<byte[]> packets = messages.stream().map(OscClient::encode).toList();
    flooder.execute(
        () -> {
          try (DatagramChannel socket =
              DatagramChannel.open()
                  .connect(new InetSocketAddress(InetAddress.getLoopbackAddress(), port))) {
            for (long start = System.nanoTime(), count = 0;
                !closed;
                LockSupport.parkNanos(1_000_000)) {
              for (; count < (System.nanoTime() - start) * 1e-9 * rate; count++) {
                socket.write(ByteBuffer.wrap(packets.get((int) (count % packets.size()))));
                sent.incrementAndGet();
              }
            }
          } catch (IOException ended) {
            // The server has gone, which the trial notices.
          }
        });
  }

  double metric(String name) throws IOException {
    try (InputStream in = URI.create(server.url() + "metrics").toURL().openStream()) {
      return new String(in.readAllBytes(), UTF_8)
          .lines()
          .filter(line -> line.startsWith("cellophone_" + name + " "))
          .mapToDouble(line -> Double.parseDouble(line.substring(line.indexOf(' '))))
          .findFirst()
          .orElseThrow();
    }
  }

  String figures() throws IOException {
    return "%d dropouts heard (%.0f counted), %.0f late frames, %.0f dropped, %.0f refused of %d messages, block 99.9 %% %.2f ms, %d MB resident, %.1f %% steal (%.0f %% in the worst second)"
        .formatted(
            dropouts.get(),
            metric("xruns_total"),
            metric("late_frames_total"),
            metric("dropped_total"),
            metric("refused_total"),
            sent.get(),
            1000 * metric("block_p999_seconds"),
            server.residentMegabytes(),
            steal.overall(),
            steal.worst());
  }

  @Override
  public void close() {
    closed = true;
    flooder.close();
    listening = false;
    server.close();
    pulse.close();
    steal.close();
  }
}
