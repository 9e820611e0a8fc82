package cellophone.bench;

import java.io.IOException;
import java.nio.FloatBuffer;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * 1,024 sines from 40 Hz to 16 kHz, whose levels, and optionally frequencies, ramp to new values
 * every 40 ms.
 */
final class SineBankJob implements Job {
  private static final int PARTIALS = 1024;
  private static final int RATE = 48_000;
  private static final int FRAME = 1920;
  private static final int SECONDS = 20;

  private final Workspace workspace;
  private final boolean gliding;
  private final double[] hertz;

  /** Each frame's transposition, as a ratio. */
  private final double[] ratios;

  private final double[][] levels;
  private final Findings errors = new Findings();

  SineBankJob(Workspace workspace, boolean gliding) throws IOException {
    this.workspace = workspace;
    this.gliding = gliding;
    ratios =
        IntStream.range(0, gliding ? 25 : 1)
            .mapToDouble(frame -> 1 + (12 - Math.abs(frame - 12)) / 1024.0)
            .toArray();
    // In eighths of a hertz, which the peers' floats hold exactly.
    hertz =
        IntStream.range(0, PARTIALS)
            .mapToDouble(i -> Math.rint(320 * Math.pow(400, i / (PARTIALS - 1.0))) / 8)
            .toArray();
    SplittableRandom random = new SplittableRandom(1);
    levels =
        Stream.generate(() -> random.doubles(PARTIALS, 0, 1.0 / PARTIALS).toArray())
            .limit(25)
            .toArray(double[][]::new);
    workspace.writeCsv(
        "hertz.csv",
        DoubleStream.of(ratios)
            .mapToObj(ratio -> DoubleStream.of(hertz).map(each -> each * ratio).toArray())
            .toArray(double[][]::new));
    workspace.writeCsv("levels.csv", levels);
    workspace.writeCsv(
        "places.csv",
        DoubleStream.of(ratios)
            .mapToObj(ratio -> DoubleStream.of(hertz).map(each -> 1024 * ratio).toArray())
            .toArray(double[][]::new));
  }

  @Override
  public double ours() throws IOException {
    double seconds =
        workspace.render(
            """
        audio: {channels: 1}
        modules:
          levels: {type: sequence, file: levels.csv, rate: 25}
          %s
          tones: {type: partials, %sin: levels, normalize: off, fundamental: 1, tuning: %s}
          voice: {type: additive, in: tones, gain: 0}
          out: {type: output, in: voice}
        """
                .formatted(
                    gliding ? "places: {type: sequence, file: places.csv, rate: 25}" : "",
                    gliding ? "position: places, " : "",
                    Arrays.toString(hertz)),
            SECONDS,
            "ours.wav");
    check("Cellophone", "ours.wav", SECONDS * RATE - FRAME, -90);
    return seconds;
  }

  @Override
  public List<Peer> peers() {
    return gliding
        ? List.of(peer("scsynth", 6, "bank_scsynth.py"))
        : List.of(
            peer("scsynth", 36, "bank_scsynth.py"), peer("Csound adsynt2", 16, "bank_csound.py"));
  }

  /**
   * A peer is checked near the start, before its phases drift, and only loosely enough to show that
   * it does the same job.
   */
  private Peer peer(String name, double target, String script) {
    return workspace.soundPeer(
        name, target, (who, file) -> check(who, file, 3 * FRAME, -15), script, SECONDS);
  }

  private void check(String who, String file, int from, double maxDecibels) throws IOException {
    FloatBuffer sound = workspace.readWav(file);
    double error = 0;
    double power = 0;
    for (int n = from; n < from + FRAME; n++) {
      double[] before = levels[(n / FRAME - 1) % levels.length];
      double[] after = levels[n / FRAME % levels.length];
      double seconds = warpedTime(n) / RATE;
      double exact = 0;
      for (int i = 0; i < PARTIALS; i++) {
        exact +=
            (before[i] + (after[i] - before[i]) * (n % FRAME) / FRAME)
                * Math.sin(2 * Math.PI * hertz[i] * seconds);
      }
      error += Math.pow(sound.get(n) - exact, 2);
      power += exact * exact;
    }
    double decibels = 10 * Math.log10(error / power);
    errors.put(who, decibels);
    if (!(decibels < maxDecibels)) {
      throw new IOException("%s is %.0f dB from exact sines".formatted(who, decibels));
    }
  }

  /**
   * The integral of the transposition up to that sample. The first frame's ratio applies from
   * sample 0.
   */
  private double warpedTime(int sample) {
    double sum = 0;
    for (int frame = 0; frame * FRAME < sample; frame++) {
      double from = ratios[Math.max(0, frame - 1) % ratios.length];
      double length = Math.min(FRAME, sample - frame * FRAME);
      sum += length * (from + (ratios[frame % ratios.length] - from) * length / (2 * FRAME));
    }
    return sum;
  }

  @Override
  public double work() {
    return (double) PARTIALS * SECONDS * RATE;
  }

  @Override
  public String remarks() {
    return "error: " + errors.describe("%.0f dB");
  }
}
