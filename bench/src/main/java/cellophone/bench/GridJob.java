package cellophone.bench;

import static java.util.Objects.requireNonNull;

import cellophone.api.Grid;
import cellophone.api.Limits;
import cellophone.api.Names;
import cellophone.api.Values;
import cellophone.engine.Engine;
import cellophone.patch.PortRef;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.ShortBuffer;
import java.nio.file.Files;
import java.util.List;
import java.util.concurrent.atomic.AtomicReference;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * An automaton on a large torus. Each peer starts from Cellophone's first grid, and must reach its
 * last.
 */
final class GridJob implements Job {
  /** How a peer's last grid is compared with Cellophone's. */
  enum Comparison {
    CELLS,
    /** For real numbers, which a peer may round otherwise: no cell is more than one state off. */
    NEAR_CELLS,
    /** For a random rule: the fraction of cells in each state, to half a per cent. */
    SHARES,
    /** For a peer that is given an easier job. */
    NONE
  }

  /**
   * A peer's script, with the arguments that follow the grid's side and the number of generations.
   */
  record PeerScript(
      String name, double target, Comparison comparison, String file, List<?> arguments) {}

  private final Workspace workspace;
  private final String keys;
  private final int side;
  private final int generations;
  private final List<PeerScript> scripts;
  private boolean histogram;
  private double[] lastBins = {};

  GridJob(Workspace workspace, String keys, int side, int generations, PeerScript... scripts) {
    this.workspace = workspace;
    this.keys = keys;
    this.side = side;
    this.generations = generations;
    this.scripts = List.of(scripts);
  }

  static GridJob hodgePodge(Workspace workspace, int states, int g, double target) {
    return new GridJob(
        workspace,
        "type: hodgepodge, k1: 2, k2: 3, states: %d, g: %d".formatted(states, g),
        2000,
        50,
        new PeerScript(
            "NumPy", target, Comparison.CELLS, "hodgepodge_numpy.py", List.of(states, 2, 3, g)));
  }

  /** The peer counts nothing, but our last bins must be those of its last grid. */
  static GridJob hodgePodgeWithHistogram(Workspace workspace) {
    GridJob job = hodgePodge(workspace, 256, 28, 7);
    job.histogram = true;
    return job;
  }

  static GridJob life(Workspace workspace) {
    return new GridJob(
        workspace,
        "type: life, density: 0.5",
        2048,
        1000,
        new PeerScript(
            "bgolly on a torus",
            100,
            Comparison.CELLS,
            "life_bgolly.py",
            List.of("torus", "B3/S23")),
        new PeerScript(
            "bgolly on its plane",
            6,
            Comparison.NONE,
            "life_bgolly.py",
            List.of("plane", "B3/S23")));
  }

  /** The rule's soups must stay alive to the edges, or bgolly would have less to do. */
  static GridJob largerThanLife(Workspace workspace, String rule) {
    return new GridJob(
        workspace,
        "type: life, rule: '%s'".formatted(rule),
        1024,
        200,
        new PeerScript(
            "bgolly on a torus", 1, Comparison.CELLS, "life_bgolly.py", List.of("torus", rule)));
  }

  /** It runs for 1,000 steps, before chaos has made much of a difference in rounding. */
  static GridJob grayScott(Workspace workspace, int side) {
    return new GridJob(
        workspace,
        "type: reaction-diffusion, steps: 8, states: 64, feed: 0.026, kill: 0.051",
        side,
        125,
        new PeerScript(
            "C", 0.8, Comparison.NEAR_CELLS, "gray_scott_c.py", List.of(8, 64, 0.026, 0.051)));
  }

  static GridJob voter(Workspace workspace) {
    List<Double> keep = IntStream.range(0, 20).mapToObj(colour -> (20 - colour) / 20.0).toList();
    return new GridJob(
        workspace,
        "type: voter, jitter: 0, keep: " + keep,
        2000,
        50,
        new PeerScript("NumPy", 12, Comparison.SHARES, "voter_numpy.py", keep));
  }

  @Override
  public double ours() throws IOException {
    try (Engine engine =
        workspace.engine(
            "modules: {cells: {%s, width: %d, height: %d, rate: 100, generations: %d}%s}"
                .formatted(
                    keys,
                    side,
                    side,
                    generations,
                    histogram ? ", bins: {type: histogram, in: cells}" : ""))) {
      if (histogram) {
        engine
            .taps()
            .attach(
                new PortRef("bins", "out"), shape -> frame -> lastBins = ((Values) frame).array());
      }
      // The frame belongs to the engine, but the engine is not running while the frame is saved.
      AtomicReference<@Nullable Grid> newest = new AtomicReference<>();
      engine.taps().attach(new PortRef("cells", "out"), shape -> frame -> newest.set((Grid) frame));
      engine.next();
      save(requireNonNull(newest.get()), "start.u16");
      double began = Workspace.threadSeconds();
      while (!requireNonNull(newest.get()).last()) {
        engine.next();
      }
      double seconds = Workspace.threadSeconds() - began;
      save(requireNonNull(newest.get()), "ours.u16");
      return seconds;
    }
  }

  private void save(Grid grid, String name) throws IOException {
    ByteBuffer bytes = ByteBuffer.allocate(2 * side * side).order(ByteOrder.LITTLE_ENDIAN);
    for (int i = 0; i < side * side; i++) {
      bytes.putShort((short) grid.get(i % side, i / side));
    }
    Files.write(workspace.folder().resolve(name), bytes.array());
  }

  @Override
  public List<Peer> peers() {
    return scripts.stream()
        .map(script -> new Peer(script.name, script.target, () -> run(script)))
        .toList();
  }

  private double run(PeerScript script) throws IOException {
    double seconds =
        workspace.runPeer(
            script.file,
            Stream.concat(Stream.of(side, generations), script.arguments.stream()).toArray());
    if (script.comparison == Comparison.CELLS
        && Files.mismatch(
                workspace.folder().resolve("ours.u16"), workspace.folder().resolve("peer.u16"))
            >= 0) {
      throw new IOException(script.name + " reached other cells");
    } else if (script.comparison == Comparison.NEAR_CELLS) {
      ShortBuffer ours = cells("ours.u16");
      ShortBuffer theirs = cells("peer.u16");
      if (IntStream.range(0, side * side)
          .anyMatch(i -> Math.abs(ours.get(i) - theirs.get(i)) > 1)) {
        throw new IOException(script.name + " reached cells that are more than one state off");
      }
    } else if (script.comparison == Comparison.SHARES) {
      int[] ours = counts("ours.u16");
      int[] theirs = counts("peer.u16");
      if (IntStream.range(0, ours.length)
          .anyMatch(state -> Math.abs(ours[state] - theirs[state]) > side * side / 200)) {
        throw new IOException(script.name + " reached other shares of the states");
      }
    }
    if (histogram) {
      int[] theirs = counts("peer.u16");
      if (lastBins.length == 0
          || IntStream.range(0, lastBins.length)
              .anyMatch(state -> lastBins[state] != (double) theirs[state] / (side * side))) {
        throw new IOException(script.name + "'s cells have another histogram");
      }
    }
    return seconds;
  }

  private ShortBuffer cells(String name) throws IOException {
    return ByteBuffer.wrap(Files.readAllBytes(workspace.folder().resolve(name)))
        .order(ByteOrder.LITTLE_ENDIAN)
        .asShortBuffer();
  }

  private int[] counts(String name) throws IOException {
    int[] counts = new int[Limits.STATES];
    for (ShortBuffer cells = cells(name); cells.hasRemaining(); ) {
      counts[cells.get()]++;
    }
    return counts;
  }

  @Override
  public double work() {
    return (double) side * side * generations;
  }

  @Override
  public String remarks() {
    return "the same "
        + (scripts.get(0).comparison == Comparison.NEAR_CELLS
            ? "cells, to within one state,"
            : Names.canonical(scripts.get(0).comparison.name()))
        + (histogram ? " and histogram" : "")
        + " after "
        + generations
        + " generations";
  }
}
