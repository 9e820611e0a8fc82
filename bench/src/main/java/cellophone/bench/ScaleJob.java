package cellophone.bench;

import static java.util.stream.Collectors.joining;

import cellophone.api.Values;
import cellophone.engine.Engine;
import cellophone.patch.PortRef;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.IntFunction;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;

/**
 * Compares Cellophone with itself: with ten times as much of one thing, or with a second thread.
 */
record ScaleJob(Run own, Peer peer, double work, String remarks) implements Job {
  private static final String GRID =
      "modules: {cells: {type: hodgepodge, width: 2000, height: %d, rate: 100}, bins: {type: histogram, in: cells}}";

  static ScaleJob cells(Workspace workspace) {
    return tenfold(workspace, n -> GRID.formatted(200 * n), n -> 1);
  }

  static ScaleJob partials(Workspace workspace) {
    return tenfold(
        workspace,
        n ->
            """
        modules:
          cells: {type: cyclic, width: 8, height: 8, rate: 25}
          bins:  {type: histogram, in: cells, count: %d}
          lift:  {type: range, in: bins, output: [0.0001, 0.001]}
          tones: {type: partials, in: lift, tuning: random}
          voice: {type: additive, in: tones}
        """
                .formatted(2000 * n),
        n -> 20);
  }

  static ScaleJob modules(Workspace workspace) {
    return tenfold(
        workspace,
        n ->
            IntStream.range(0, 45 * n)
                .mapToObj(
                    "l%1$d: {type: lfo}, o%1$d: {type: oscillator, gain: {from: l%1$d}}"::formatted)
                .collect(joining(", ", "modules: {", "}")),
        n -> 5);
  }

  static ScaleJob duration(Workspace workspace) throws IOException {
    String piece = Files.readString(Path.of("configs/hodgepodge.yaml"));
    return tenfold(workspace, n -> piece, n -> 30 * n);
  }

  private static ScaleJob tenfold(
      Workspace workspace, IntFunction<String> patch, IntUnaryOperator seconds) {
    return new ScaleJob(
        () -> workspace.render(patch.apply(10), seconds.applyAsInt(10), "ours.wav"),
        new Peer(
            "ten runs of a tenth",
            10 / 11.0,
            () -> {
              double sum = 0;
              for (int run = 0; run < 10; run++) {
                sum += workspace.render(patch.apply(1), seconds.applyAsInt(1), "ours.wav");
              }
              return sum;
            }),
        1,
        "ten times the work");
  }

  /** Measures wall-clock time, where the other jobs measure CPU time. */
  static ScaleJob threads(Workspace workspace) {
    Set<Integer> results = new HashSet<>();
    return new ScaleJob(
        () -> stepGrid(workspace, 2, results),
        new Peer("one thread", 1.7, () -> stepGrid(workspace, 1, results)),
        4e6 * 200,
        "the same bits");
  }

  private static double stepGrid(Workspace workspace, int threads, Set<Integer> results)
      throws IOException {
    try (Engine engine =
        new Engine(workspace.patch(GRID.formatted(2000)), Engine.Options.offline(threads))) {
      long[] times = new long[2];
      engine
          .taps()
          .attach(
              new PortRef("bins", "out"),
              shape ->
                  frame -> {
                    if (frame.time() == 0 || frame.time() == 96_000) {
                      times[frame.time() == 0 ? 0 : 1] = System.nanoTime();
                    }
                    if (frame.time() == 96_000) {
                      results.add(Arrays.hashCode(((Values) frame).array()));
                    }
                  });
      while (engine.time() <= 96_000) {
        engine.next();
      }
      if (results.size() != 1) {
        throw new IOException("the threads have changed the result");
      }
      return (times[1] - times[0]) * 1e-9;
    }
  }

  @Override
  public double ours() throws IOException {
    return own.seconds();
  }

  @Override
  public List<Peer> peers() {
    return List.of(peer);
  }
}
