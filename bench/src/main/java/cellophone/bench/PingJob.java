package cellophone.bench;

import cellophone.live.LiveSession;
import cellophone.patch.Patch;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;

/** The median time from a ping to its answer on loopback, while the first piece plays. */
final class PingJob implements Job {
  private final Workspace workspace;
  private double seconds;

  PingJob(Workspace workspace) {
    this.workspace = workspace;
  }

  @Override
  public double ours() throws IOException {
    Patch patch =
        workspace.patch("osc: {port: 0}\n" + Files.readString(Path.of("configs/hodgepodge.yaml")));
    try (LiveSession live = new LiveSession(patch, new LiveSession.Options())) {
      seconds = workspace.runPeer("ping_liblo.py", live.oscAddress().getPort());
    }
    return seconds;
  }

  @Override
  public List<Peer> peers() {
    return List.of(new Peer("a liblo echo", 1 / 1.5, () -> workspace.runPeer("ping_liblo.py")));
  }

  @Override
  public double work() {
    return 1;
  }

  @Override
  public String remarks() {
    return "%.1f microseconds".formatted(seconds * 1e6);
  }
}
