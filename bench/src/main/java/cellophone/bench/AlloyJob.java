package cellophone.bench;

import java.io.IOException;
import java.nio.FloatBuffer;
import java.util.List;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Blends two one-minute files under a moving mask, and writes the result to a file. */
final class AlloyJob implements Job {
  private static final int SECONDS = 60;
  private static final int WINDOW = 2048;
  private static final int HOPS_A_ROW = 25;
  private static final List<Integer> FIRST_ROW =
      List.of(1, 0, 0, 1, 1, 0, 1, 0, 0, 0, 1, 1, 1, 0, 1, 0, 0, 1, 0, 1);

  private final Workspace workspace;
  private double decibels;

  AlloyJob(Workspace workspace) throws IOException {
    this.workspace = workspace;
    for (String name : List.of("a", "b")) {
      workspace.render(
          "{audio: {channels: 1}, modules: {%s: {type: noise, gain: -20dB}, out: {type: output, in: %1$s}}}"
              .formatted(name),
          SECONDS,
          name + ".wav");
    }
  }

  @Override
  public double ours() throws IOException {
    // Rule 170 shifts the row by one cell.
    return workspace.render(
        """
        audio: {channels: 1}
        modules:
          a:     {type: player, file: a.wav, loop: off, gain: 0}
          b:     {type: player, file: b.wav, loop: off, gain: 0}
          cells: {type: elementary, rule: 170, start: %s, rate: %s, revive: off}
          both:  {type: alloy, a: a, b: b, mask: cells, window: %d, smoothing: 0}
          out:   {type: output, in: both}
        """
            .formatted(FIRST_ROW, 48_000.0 / (HOPS_A_ROW * WINDOW / 2), WINDOW),
        SECONDS,
        "ours.wav");
  }

  @Override
  public List<Peer> peers() {
    return List.of(new Peer("scipy.signal", 2.5, this::scipy));
  }

  private double scipy() throws IOException {
    double seconds =
        workspace.runPeer(
            "alloy_scipy.py",
            Stream.concat(Stream.of(WINDOW, HOPS_A_ROW), FIRST_ROW.stream()).toArray());
    FloatBuffer ours = workspace.readWav("ours.wav");
    FloatBuffer theirs = workspace.readWav("peer.wav");
    IntToDoubleFunction error = i -> Math.pow(ours.get(i) - theirs.get(i), 2);
    int end = ours.limit() - 2 * WINDOW;
    decibels =
        10
            * Math.log10(
                IntStream.range(0, end).mapToDouble(error).sum()
                    / IntStream.range(0, end).mapToDouble(i -> Math.pow(theirs.get(i), 2)).sum());
    if (!(decibels < -90)) {
      throw new IOException("SciPy's blend is %.0f dB from ours".formatted(decibels));
    }
    return seconds;
  }

  @Override
  public double work() {
    return SECONDS * 48_000;
  }

  @Override
  public String remarks() {
    return "the two blends differ by %.0f dB".formatted(decibels);
  }
}
