package cellophone.bench;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;

import cellophone.api.Audio;
import cellophone.api.Place;
import cellophone.api.Shape;
import cellophone.engine.Engine;
import cellophone.patch.AudioSettings;
import cellophone.patch.BadPatch;
import cellophone.patch.Catalog;
import cellophone.patch.Patch;
import cellophone.patch.PatchReader;
import cellophone.stream.Pcm;
import cellophone.stream.WavWriter;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.FloatBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import javax.sound.sampled.AudioSystem;
import javax.sound.sampled.UnsupportedAudioFileException;

/** A job's working folder, with helpers that run Cellophone and its peers in it. */
record Workspace(Path folder) {
  private static final Path PEERS = Path.of("bench/peers").toAbsolutePath();

  /** An engine as {@code render --threads 1} builds it. */
  Engine engine(String yaml) throws IOException {
    return new Engine(patch(yaml), Engine.Options.offline(1));
  }

  Patch patch(String yaml) throws IOException {
    try {
      return new PatchReader(Catalog.load()).read(yaml, Place.of("bench", folder), List.of());
    } catch (BadPatch e) {
      throw new IOException(e.getMessage(), e);
    }
  }

  static double threadSeconds() {
    return ManagementFactory.getThreadMXBean().getCurrentThreadCpuTime() * 1e-9;
  }

  /** The CPU time of all threads, the compiler's and the collector's too. */
  static double processSeconds() {
    return ProcessHandle.current().info().totalCpuDuration().orElseThrow().toNanos() * 1e-9;
  }

  /** Runs a script of {@code bench/peers}, which prints the seconds that its work took. */
  double runPeer(String script, Object... arguments) throws IOException {
    List<String> command =
        new ArrayList<>(
            List.of(
                System.getenv().getOrDefault("PYTHON", "python3"),
                "-B",
                PEERS.resolve(script).toString()));
    Stream.of(arguments).map(String::valueOf).forEach(command::add);
    Process process =
        new ProcessBuilder(command).directory(folder.toFile()).redirectErrorStream(true).start();
    String output = new String(process.getInputStream().readAllBytes(), UTF_8).strip();
    if (process.onExit().join().exitValue() != 0) {
      throw new IOException(script + " failed: " + output);
    }
    return Double.parseDouble(output);
  }

  /** Throws if the sound that a program has left in a file is not right. */
  @FunctionalInterface
  interface SoundCheck {
    void check(String program, String file) throws IOException;
  }

  /** A peer whose script writes {@code peer.wav}, which is checked after each run. */
  Job.Peer soundPeer(
      String name, double target, SoundCheck check, String script, Object... arguments) {
    return new Job.Peer(
        name,
        target,
        () -> {
          double seconds = runPeer(script, arguments);
          check.check(name, "peer.wav");
          return seconds;
        });
  }

  void writeCsv(String name, double[][] rows) throws IOException {
    Files.write(
        folder.resolve(name),
        Stream.of(rows)
            .map(row -> Arrays.stream(row).mapToObj(Double::toString).collect(joining(",")))
            .toList());
  }

  /** A sample of a sound. */
  @FunctionalInterface
  interface Signal {
    double at(int channel, int frame);
  }

  /** Writes a float WAV file. */
  void writeStereo(String name, int rate, int frames, Signal signal) throws IOException {
    Audio block = Shape.audio(2, 256).newFrame();
    try (WavWriter wav = new WavWriter(folder.resolve(name), rate, 2, Pcm.FLOAT_32, frames)) {
      for (int at = 0; at < frames; at += block.length()) {
        for (int c = 0; c < 2; c++) {
          for (int i = 0; i < Math.min(block.length(), frames - at); i++) {
            block.channel(c)[i] = (float) signal.at(c, at + i);
          }
        }
        block.stamp(at, block.length(), false);
        wav.write(block, 0, frames);
      }
    }
  }

  /** The samples of a float WAV file. */
  FloatBuffer readWav(String name) throws IOException {
    try (var in = AudioSystem.getAudioInputStream(folder.resolve(name).toFile())) {
      return ByteBuffer.wrap(in.readAllBytes()).order(ByteOrder.LITTLE_ENDIAN).asFloatBuffer();
    } catch (UnsupportedAudioFileException e) {
      throw new IOException(name + " is not a WAV file", e);
    }
  }

  /** Renders into a float WAV file, and returns the CPU seconds. */
  double render(String yaml, int seconds, String name) throws IOException {
    try (Engine engine = engine(yaml)) {
      AudioSettings audio = engine.patch().audio();
      long end = audio.samples(seconds);
      double began = threadSeconds();
      try (WavWriter wav =
          new WavWriter(folder.resolve(name), audio.rate(), audio.channels(), Pcm.FLOAT_32, end)) {
        while (engine.time() - engine.latency() < end) {
          wav.write(engine.next(), 0, end);
        }
      }
      return threadSeconds() - began;
    }
  }
}
