package cellophone.bench;

import static java.util.stream.Collectors.joining;

import java.io.IOException;
import java.nio.FloatBuffer;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;

/** Eight stereo reverbs, of a burst of dull noise that comes every two seconds. */
final class ReverbsJob implements Job {
  private static final int REVERBS = 8;
  private static final int RATE = 48_000;
  private static final int SECONDS = 20;
  private static final int PERIOD = 2 * RATE;
  private static final double DECAY = 3;

  private final Workspace workspace;
  private final Findings decays = new Findings();

  ReverbsJob(Workspace workspace) throws IOException {
    this.workspace = workspace;
    SplittableRandom random = new SplittableRandom(1);
    double[][] burst = new double[2][PERIOD];
    for (double[] channel : burst) {
      for (int i = 1; i < RATE / 4; i++) {
        channel[i] = 0.95 * channel[i - 1] + random.nextDouble(-0.003, 0.003);
      }
    }
    workspace.writeStereo("source.wav", RATE, PERIOD, (channel, frame) -> burst[channel][frame]);
  }

  @Override
  public double ours() throws IOException {
    String reverbs =
        IntStream.range(0, REVERBS)
            .mapToObj(
                i -> "  r%d: {type: reverb, in: burst, decay: %s, mix: 1}%n".formatted(i, DECAY))
            .collect(joining());
    String names = IntStream.range(0, REVERBS).mapToObj(i -> "r" + i).collect(joining(", "));
    double seconds =
        workspace.render(
            """
            modules:
              burst: {type: player, file: source.wav, crossfade: 0}
            %s  out: {type: output, in: [%s]}
            """
                .formatted(reverbs, names),
            SECONDS,
            "ours.wav");
    check("Cellophone", "ours.wav");
    return seconds;
  }

  @Override
  public List<Peer> peers() {
    return List.of(
        peer("Csound reverbsc", 2, "reverbs_csound.py"),
        peer("scsynth FreeVerb2", Peer.NO_TARGET, "reverbs_scsynth.py"));
  }

  private Peer peer(String name, double target, String script) {
    return workspace.soundPeer(name, target, this::check, script, SECONDS, REVERBS, DECAY);
  }

  /** The last burst's tail must fall at the right rate, and differ between the channels. */
  private void check(String who, String file) throws IOException {
    FloatBuffer sound = workspace.readWav(file);
    int early = SECONDS * RATE - PERIOD + RATE / 2;
    for (int c = 0; c < 2; c++) {
      double decay =
          6 / Math.log10(product(sound, c, c, early) / product(sound, c, c, early + RATE));
      decays.put(who, decay);
      if (!(Math.abs(decay / DECAY - 1) < 0.2)) {
        throw new IOException("%s decays in %.2f s".formatted(who, decay));
      }
    }
    double correlation =
        product(sound, 0, 1, early)
            / Math.sqrt(product(sound, 0, 0, early) * product(sound, 1, 1, early));
    if (!(Math.abs(correlation) < 0.5)) {
      throw new IOException("the channels of %s correlate by %.2f".formatted(who, correlation));
    }
  }

  /** The sum of two channels' products over a quarter of a second. */
  private static double product(FloatBuffer sound, int one, int other, int from) {
    return IntStream.range(from, from + RATE / 4)
        .mapToDouble(n -> (double) sound.get(2 * n + one) * sound.get(2 * n + other))
        .sum();
  }

  @Override
  public double work() {
    return (double) REVERBS * SECONDS * RATE;
  }

  @Override
  public String remarks() {
    return "decay: " + decays.describe("%.2f s");
  }
}
