package cellophone.bench;

import static java.util.stream.Collectors.joining;

import cellophone.api.Values;
import cellophone.engine.Engine;
import cellophone.patch.PortRef;
import java.io.IOException;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Two hundred formulas at 100 frames a second. The peer is the clock, so a ratio of 50 is 2 % of a
 * core. That includes their three sources and the rest of the engine.
 */
final class FormulaJob implements Job {
  private static final int FORMULAS = 200;
  private static final int RATE = 100;
  private static final int SECONDS = 30;
  private static final List<String> KINDS =
      List.of(
          "max(a, b) * c + %d",
          "1 - mean(a, b, c) / %d",
          "if(a > 0.5 and b < 0.5, c * %d, clamp(c, 0.2, 0.8))",
          "hz(48 + round(12 * a)) * (1 + %d * sin(b) / 1000)");
  private static final String PATCH =
      """
      modules:
        a: {type: lfo, frequency: 0.3}
        b: {type: lfo, frequency: 0.7}
        c: {type: lfo, frequency: 1.1}
      """
          + IntStream.rangeClosed(1, FORMULAS)
              .mapToObj(
                  n ->
                      "  f%d: {type: formula, of: '%s'}\n"
                          .formatted(n, KINDS.get((n - 1) % KINDS.size()).formatted(n)))
              .collect(joining());

  private final Workspace workspace;
  private double share;

  FormulaJob(Workspace workspace) {
    this.workspace = workspace;
  }

  @Override
  public double ours() throws IOException {
    try (Engine engine = workspace.engine(PATCH)) {
      Newest a = new Newest(engine, "a");
      Newest b = new Newest(engine, "b");
      Newest last = new Newest(engine, "f" + FORMULAS);
      // In a piece that has played for a while, a collection has moved the modules together.
      System.gc();
      double began = Workspace.threadSeconds();
      while (engine.time() < engine.patch().audio().samples(SECONDS)) {
        engine.next();
      }
      double seconds = Workspace.threadSeconds() - began;
      double wanted =
          440
              * Math.pow(2, (Math.round(12 * a.value) - 21) / 12.0)
              * (1 + FORMULAS * Math.sin(b.value) / 1000);
      if (last.frames < RATE * SECONDS || Math.abs(last.value - wanted) > 1e-9) {
        throw new IOException(last.frames + " frames, the last " + last.value + ", not " + wanted);
      }
      share = seconds / SECONDS;
      return seconds;
    }
  }

  /** Counts a module's frames, and keeps the first value of the newest. */
  private static final class Newest {
    int frames;
    double value;

    Newest(Engine engine, String module) {
      engine
          .taps()
          .attach(
              new PortRef(module, "out"),
              shape ->
                  frame -> {
                    frames++;
                    value = ((Values) frame).get(0);
                  });
    }
  }

  @Override
  public List<Peer> peers() {
    return List.of(new Peer("real time", 50, () -> SECONDS));
  }

  @Override
  public double work() {
    return FORMULAS * RATE * SECONDS;
  }

  @Override
  public String remarks() {
    return "%.2f %% of a core in the last run".formatted(100 * share);
  }
}
