package cellophone.bench;

import cellophone.patch.Patch;
import cellophone.render.RenderJob;
import cellophone.render.Renderer;
import cellophone.stream.Pcm;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/**
 * A whole render on two threads beside one on one, with its measures and its file. It takes the
 * time by the wall clock, so it needs two idle cores.
 */
final class RenderThreadsJob implements Job {
  private static final int SECONDS = 60;

  private final Workspace workspace;
  private final Patch patch;
  private final double target;
  private final List<Double> latencies = new ArrayList<>();

  private RenderThreadsJob(Workspace workspace, String yaml, double target) throws IOException {
    this.workspace = workspace;
    patch = workspace.patch(yaml);
    this.target = target;
  }

  /** Eight copies of a branch in which eight filtered saws share a room. */
  static Job branches(Workspace workspace) throws IOException {
    StringBuilder yaml = new StringBuilder("modules:\n");
    for (char name = 'a'; name <= 'h'; name++) {
      yaml.append(
          """
            saw-%1$c:  {type: oscillator, copies: 8, frequency: "= %2$d * n", gain: -40}
            dull-%1$c: {type: filter, copies: 8, in: saw-%1$c#, cutoff: "= 300 * n"}
            room-%1$c: {type: reverb, in: dull-%1$c}
          """
              .formatted(name, 50 + name - 'a'));
    }
    yaml.append(
        "  out: {type: output, in: [room-a, room-b, room-c, room-d, room-e, room-f, room-g, room-h]}");
    return new RenderThreadsJob(workspace, yaml.toString(), 1.6);
  }

  static Job voices(Workspace workspace) throws IOException {
    return new RenderThreadsJob(
        workspace,
        """
        modules:
          dice: {type: lfo, waveform: random, frequency: 30}
          tune: {type: scale, in: dice}
          keys: {type: voices, in: tune, count: 64, release: 3s, gain: -24}
          out:  {type: output, in: keys}
        """,
        1.6);
  }

  /** Branches that are too short to share, for which a second thread must cost nothing. */
  static Job small(Workspace workspace) throws IOException {
    return new RenderThreadsJob(workspace, Files.readString(Path.of("configs/copies.yaml")), 1);
  }

  @Override
  public double ours() throws IOException {
    latencies.add(CoreLatency.nanos());
    return render(2);
  }

  @Override
  public List<Peer> peers() {
    return List.of(new Peer("one thread", target, this::renderAndCompare));
  }

  private double renderAndCompare() throws IOException {
    double seconds = render(1);
    if (Files.mismatch(file(1), file(2)) >= 0) {
      throw new IOException("the threads have changed the result");
    }
    return seconds;
  }

  private double render(int threads) throws IOException {
    RenderJob.Outputs outputs =
        new RenderJob.Outputs(file(threads), Pcm.FLOAT_32, Map.of(), null, false, null);
    long samples = patch.audio().samples(SECONDS);
    long began = System.nanoTime();
    Renderer.render(new RenderJob(patch, null, null, null, samples, threads, outputs), done -> {});
    return (System.nanoTime() - began) * 1e-9;
  }

  private Path file(int threads) {
    return workspace.folder().resolve(threads + ".wav");
  }

  @Override
  public double work() {
    return SECONDS;
  }

  @Override
  public String remarks() {
    List<Double> sorted = latencies.stream().sorted().toList();
    return "the same bits; a write reached the other core in %.0f ns (%.0f to %.0f)"
        .formatted(sorted.get(sorted.size() / 2), sorted.get(0), sorted.get(sorted.size() - 1));
  }
}
