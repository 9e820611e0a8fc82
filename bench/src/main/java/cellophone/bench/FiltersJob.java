package cellophone.bench;

import static java.util.stream.Collectors.joining;

import java.io.IOException;
import java.math.BigInteger;
import java.nio.FloatBuffer;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** 64 saws over four octaves, each through its own low-pass. */
final class FiltersJob implements Job {
  private static final int SAWS = 64;
  private static final int RATE = 48_000;
  private static final int SECONDS = 20;
  private static final double LEVEL = 0.004;
  private static final int CUTOFF_HARMONIC = 4;
  private static final double Q = 2;

  private final Workspace workspace;

  /** They are prime, so no low harmonic of one saw is a harmonic of another. */
  private final int[] pitches = new int[SAWS];

  private final Findings errors = new Findings();

  FiltersJob(Workspace workspace) {
    this.workspace = workspace;
    for (int i = 0, last = 0; i < SAWS; last = pitches[i++]) {
      long above = Math.max(last, Math.round(55 * Math.pow(2, i / 16.0)));
      pitches[i] = BigInteger.valueOf(above).nextProbablePrime().intValue();
    }
  }

  @Override
  public double ours() throws IOException {
    String voices =
        IntStream.of(pitches)
            .mapToObj(
                pitch ->
                    """
                      saw%1$d: {type: oscillator, frequency: %1$d, gain: %2$s}
                      low%1$d: {type: filter, in: saw%1$d, cutoff: %3$d, resonance: %4$s}
                    """
                        .formatted(pitch, 20 * Math.log10(LEVEL), CUTOFF_HARMONIC * pitch, Q))
            .collect(joining());
    String names = IntStream.of(pitches).mapToObj(pitch -> "low" + pitch).collect(joining(", "));
    double seconds =
        workspace.render(
            "modules:%n%s  out: {type: output, in: [%s]}%n".formatted(voices, names),
            SECONDS,
            "ours.wav");
    check("Cellophone", "ours.wav");
    return seconds;
  }

  @Override
  public List<Peer> peers() {
    return List.of(
        peer("Csound vco2 svfilter", 2, "filters_csound.py"),
        peer("scsynth Saw RLPF", Peer.NO_TARGET, "filters_scsynth.py"));
  }

  private Peer peer(String name, double target, String script) {
    Object[] arguments =
        Stream.concat(Stream.of(SECONDS, LEVEL, CUTOFF_HARMONIC, Q), IntStream.of(pitches).boxed())
            .toArray();
    return workspace.soundPeer(name, target, this::check, script, arguments);
  }

  /** Compares every saw's harmonics below, at and above its cutoff with an analogue filter's. */
  private void check(String who, String file) throws IOException {
    FloatBuffer sound = workspace.readWav(file);
    double worst = 0;
    for (int pitch : pitches) {
      for (int harmonic : new int[] {1, CUTOFF_HARMONIC, 2 * CUTOFF_HARMONIC}) {
        double ratio = (double) harmonic / CUTOFF_HARMONIC;
        double exact = LEVEL * 2 / (Math.PI * harmonic) / Math.hypot(1 - ratio * ratio, ratio / Q);
        worst =
            Math.max(worst, Math.abs(20 * Math.log10(levelAt(sound, harmonic * pitch) / exact)));
      }
    }
    errors.put(who, worst);
    if (!(worst < 2.5)) {
      throw new IOException("%s has a harmonic that is %.1f dB out".formatted(who, worst));
    }
  }

  /** Goertzel's measure of one sine, in the right channel's last second. */
  private static double levelAt(FloatBuffer sound, int hertz) {
    double coefficient = 2 * Math.cos(2 * Math.PI * hertz / RATE);
    double last = 0;
    double before = 0;
    for (int n = (SECONDS - 1) * RATE; n < SECONDS * RATE; n++) {
      double next = sound.get(2 * n + 1) - before + coefficient * last;
      before = last;
      last = next;
    }
    return 2 * Math.sqrt(last * last + before * before - coefficient * last * before) / RATE;
  }

  @Override
  public double work() {
    return (double) SAWS * SECONDS * RATE;
  }

  @Override
  public String remarks() {
    return "furthest from an analogue filter: " + errors.describe("%.1f dB");
  }
}
