package cellophone.bench;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Stream;

/**
 * Runs each job alternately with its peers. On a shared machine, only the ratios within one round
 * are meaningful.
 */
public final class SideBySide {
  private static final int ROUNDS = Integer.getInteger("rounds", 5);
  private static final long WARM_UP_NANOS = 4_000_000_000L;

  /**
   * Some jobs take only 35 ms, which is too short to time on a shared machine, so they are repeated
   * for this long.
   */
  private static final long ROUND_NANOS = 1_500_000_000L;

  @FunctionalInterface
  private interface JobFactory {
    Job make(Workspace workspace) throws IOException;
  }

  private SideBySide() {}

  /** Exits with 1 if a target is missed. */
  public static void main(String[] wanted) throws IOException {
    Locale.setDefault(Locale.ROOT);
    Map<String, JobFactory> jobs = new LinkedHashMap<>();
    jobs.put("steady-partials", workspace -> new SineBankJob(workspace, false));
    jobs.put("gliding-partials", workspace -> new SineBankJob(workspace, true));
    jobs.put("life", GridJob::life);
    jobs.put(
        "larger-than-life-square",
        workspace -> GridJob.largerThanLife(workspace, "R5,C0,M1,S34..58,B34..45,NM"));
    jobs.put(
        "larger-than-life-diamond",
        workspace -> GridJob.largerThanLife(workspace, "R7,C0,M1,S32..54,B32..42,NN"));
    jobs.put(
        "larger-than-life-circle",
        workspace -> GridJob.largerThanLife(workspace, "R6,C0,M1,S39..66,B39..51,NC"));
    jobs.put("gray-scott-128", workspace -> GridJob.grayScott(workspace, 128));
    jobs.put("gray-scott-512", workspace -> GridJob.grayScott(workspace, 512));
    jobs.put("hodgepodge-256", workspace -> GridJob.hodgePodge(workspace, 256, 28, 12));
    jobs.put("hodgepodge-histogram", GridJob::hodgePodgeWithHistogram);
    jobs.put("hodgepodge-1000", workspace -> GridJob.hodgePodge(workspace, 1000, 110, 8));
    jobs.put("voter", GridJob::voter);
    jobs.put("alloy", AlloyJob::new);
    jobs.put("filters", FiltersJob::new);
    jobs.put("reverbs", ReverbsJob::new);
    jobs.put("players", PlayersJob::new);
    jobs.put("grains", GrainsJob::new);
    jobs.put("video-gradient", VideoJob::gradient);
    jobs.put("video-regions", VideoJob::regions);
    jobs.put("stream", StreamJob::new);
    for (String piece : List.of("camus", "alloy", "gallery")) {
      jobs.put("piece-" + piece, workspace -> new PieceJob(workspace, piece));
    }
    jobs.put("ping", PingJob::new);
    jobs.put("formulas", FormulaJob::new);
    jobs.put("groups", GroupsJob::new);
    jobs.put("scale-threads", ScaleJob::threads);
    jobs.put("scale-threads-branches", RenderThreadsJob::branches);
    jobs.put("scale-threads-voices", RenderThreadsJob::voices);
    jobs.put("scale-threads-small", RenderThreadsJob::small);
    jobs.put("scale-cells", ScaleJob::cells);
    jobs.put("scale-partials", ScaleJob::partials);
    jobs.put("scale-modules", ScaleJob::modules);
    jobs.put("scale-duration", ScaleJob::duration);
    List<String> chosen =
        jobs.keySet().stream()
            .filter(name -> wanted.length == 0 || Stream.of(wanted).anyMatch(name::startsWith))
            .toList();
    if (chosen.isEmpty()) {
      System.err.println("The jobs are " + String.join(", ", jobs.keySet()));
      System.exit(2);
    }
    boolean met = true;
    for (String name : chosen) {
      Workspace workspace =
          new Workspace(
              Files.createDirectories(Path.of("bench/target/work", name)).toAbsolutePath());
      met &= compare(name, requireNonNull(jobs.get(name)).make(workspace));
    }
    System.exit(met ? 0 : 1);
  }

  /** Cellophone's mean time, over as many runs as fit in that many nanoseconds. */
  private static double repeat(Job job, long nanos) throws IOException {
    double seconds = 0;
    int runs = 0;
    for (long began = System.nanoTime(); System.nanoTime() - began < nanos; runs++) {
      seconds += job.ours();
    }
    return seconds / runs;
  }

  private static boolean compare(String name, Job job) throws IOException {
    repeat(job, WARM_UP_NANOS);
    List<Job.Peer> peers = Boolean.getBoolean("alone") ? List.of() : job.peers();
    double[] ours = new double[ROUNDS];
    double[][] ratios = new double[peers.size()][ROUNDS];
    for (int round = 0; round < ROUNDS; round++) {
      ours[round] = repeat(job, ROUND_NANOS);
      for (int p = 0; p < peers.size(); p++) {
        ratios[p][round] = peers.get(p).run().seconds() / ours[round];
      }
    }
    Arrays.sort(ours);
    System.out.printf(
        "%s: %.3g a second; %s%n", name, job.work() / ours[ROUNDS / 2], job.remarks());
    boolean met = true;
    for (int p = 0; p < peers.size(); p++) {
      Arrays.sort(ratios[p]);
      double median = ratios[p][ROUNDS / 2];
      Job.Peer peer = peers.get(p);
      System.out.printf(
          "  %6.2f x %-20s (%.2f to %.2f; %s%s)%n",
          median,
          peer.name(),
          ratios[p][0],
          ratios[p][ROUNDS - 1],
          peer.target() == Job.Peer.NO_TARGET
              ? "no target"
              : "target %.3g".formatted(peer.target()),
          median < peer.target() ? ", MISSED" : "");
      met &= median >= peer.target();
    }
    return met;
  }
}
