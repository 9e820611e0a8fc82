package cellophone.bench;

import cellophone.api.Audio;
import cellophone.api.Shape;
import cellophone.stream.Pcm;
import cellophone.stream.WavWriter;
import java.io.IOException;
import java.nio.FloatBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;

/**
 * 256 overlapping grains of 100 ms in stereo, each from a random place and at a random rate from a
 * half to two.
 */
final class GrainsJob implements Job {
  private static final int RATE = 48_000;
  private static final int BLOCK = 256;
  private static final int OVERLAP = 256;
  private static final int GRAIN = 4800;
  private static final int SECONDS = 5;
  private static final int FILE_SECONDS = 16;
  private static final String SCRIPT = "grains_scsynth.py";

  /** The error is measured on single grains of each of these sines, at each of these rates. */
  private static final int[] HERTZ = {200, 1000, 5000};

  private static final double[] RATES = {0.6953125, 1.4140625};

  private final Workspace workspace;
  private final List<String> errors = new ArrayList<>();

  GrainsJob(Workspace workspace) throws IOException {
    this.workspace = workspace;
    for (int hertz : HERTZ) {
      compareErrors(hertz);
    }
    SplittableRandom random = new SplittableRandom(1);
    writeSource(frame -> random.nextDouble(-0.02, 0.02));
  }

  private void writeSource(IntToDoubleFunction sound) throws IOException {
    Audio block = Shape.audio(1, BLOCK).newFrame();
    int frames = FILE_SECONDS * RATE;
    try (WavWriter wav =
        new WavWriter(workspace.folder().resolve("source.wav"), RATE, 1, Pcm.FLOAT_32, frames)) {
      for (int first = 0; first < frames; first += BLOCK) {
        for (int i = 0; i < BLOCK; i++) {
          block.channel(0)[i] = (float) sound.applyAsDouble(first + i);
        }
        wav.write(block, 0, BLOCK);
      }
    }
  }

  private void compareErrors(int hertz) throws IOException {
    writeSource(frame -> 0.5 * Math.sin(2 * Math.PI * hertz * frame / RATE));
    double ours = Double.NEGATIVE_INFINITY;
    double theirs = ours;
    for (double rate : RATES) {
      workspace.render(
          patch(
              "density: 1, position-scatter: 0, spread: 0, pitch: "
                  + 12 * Math.log(rate) / Math.log(2)),
          1,
          "ours.wav");
      workspace.runPeer(SCRIPT, 1, 1, 0.1, rate, rate);
      double error = error("ours.wav", hertz * rate, 0.5);
      double peerError = error("peer.wav", hertz * rate, 1);
      if (!(error <= peerError && peerError < -30)) {
        throw new IOException(
            "at %d Hz and a rate of %s the error is %.0f dB, and scsynth's %.0f dB"
                .formatted(hertz, rate, error, peerError));
      }
      ours = Math.max(ours, error);
      theirs = Math.max(theirs, peerError);
    }
    errors.add("%.0f dB at %d Hz (scsynth %.0f)".formatted(ours, hertz, theirs));
  }

  /**
   * What is left of the first grain, in decibels, when the best-fitting sine in a Hann window is
   * taken from it.
   *
   * @param lead the samples by which the program's window is ahead of the grain's first sample
   */
  private double error(String file, double hertz, double lead) throws IOException {
    FloatBuffer stereo = workspace.readWav(file);
    double[] sound = new double[GRAIN];
    double[] sine = new double[GRAIN];
    double[] cosine = new double[GRAIN];
    for (int n = 0; n < GRAIN; n++) {
      double window = Math.pow(Math.sin(Math.PI * (n + lead) / GRAIN), 2);
      sound[n] = stereo.get(2 * n);
      sine[n] = window * Math.sin(2 * Math.PI * hertz * n / RATE);
      cosine[n] = window * Math.cos(2 * Math.PI * hertz * n / RATE);
    }
    double power = dot(sound, sound);
    for (double[] basis : List.of(sine, cosine, sine, cosine)) {
      double fit = dot(sound, basis) / dot(basis, basis);
      Arrays.setAll(sound, n -> sound[n] - fit * basis[n]);
    }
    return 10 * Math.log10(dot(sound, sound) / power);
  }

  private static double dot(double[] one, double[] other) {
    return IntStream.range(0, one.length).mapToDouble(n -> one[n] * other[n]).sum();
  }

  private static String patch(String settings) {
    return "modules: {cloud: {type: grains, files: source.wav, size: 0.1, %s}, out: {type: output, in: cloud}}"
        .formatted(settings);
  }

  @Override
  public double ours() throws IOException {
    double seconds =
        workspace.render(
            patch("pitch-scatter: 12, density: " + OVERLAP * RATE / GRAIN), SECONDS, "ours.wav");
    checkLevel("ours.wav", 1);
    return seconds;
  }

  @Override
  public List<Peer> peers() {
    return List.of(
        new Peer(
            "scsynth GrainBuf",
            2,
            () -> {
              double seconds =
                  workspace.runPeer(SCRIPT, SECONDS, OVERLAP * RATE / GRAIN, 0.1, 0.5, 2);
              checkLevel("peer.wav", 0.375 * OVERLAP);
              return seconds;
            }));
  }

  /**
   * The power shows that all the grains were played. Interpolation and filters take a little off
   * white noise.
   */
  private void checkLevel(String file, double expected) throws IOException {
    FloatBuffer stereo = workspace.readWav(file);
    double power =
        IntStream.range(2 * RATE, 4 * RATE).mapToDouble(i -> Math.pow(stereo.get(i), 2)).sum()
            / RATE;
    double share = power / (expected * 0.02 * 0.02 / 3);
    if (!(share > 0.7 && share < 1.05)) {
      throw new IOException(
          "%s has %.2f of the power of %d grains".formatted(file, share, OVERLAP));
    }
  }

  @Override
  public double work() {
    return (double) OVERLAP * SECONDS * RATE;
  }

  @Override
  public String remarks() {
    return "error: " + String.join(", ", errors);
  }
}
