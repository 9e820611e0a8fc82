package cellophone.testing;

import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;

/** A network that has only its own loopback, so that multicast reaches nobody else. */
public final class NetworkNamespace implements AutoCloseable {
  private final Program holder;
  private final boolean privileged;

  public NetworkNamespace(Path folder) throws Exception {
    Program.require("ip");
    Program.require("nsenter");
    // Root needs no namespace of users, in which JACK would lose its real-time priority.
    try (Program probe = new Program(folder, Map.of(), "unshare", "-n", "true")) {
      privileged = probe.status() == 0;
    }
    // It ends with its input, and so with the test's process.
    holder =
        Program.withInput(
            folder,
            Map.of(),
            "unshare",
            privileged ? "-n" : "-rn",
            "sh",
            "-c",
            "ip link set lo up && echo up && exec cat");
    LivePiece.soon().until(() -> !holder.out().isEmpty() || !holder.process.isAlive());
    assumeTrue(holder.process.isAlive(), "needs a network namespace: " + holder.err());
  }

  /** What runs a command in it. */
  public Object[] prefix() {
    long pid = holder.process.pid();
    return privileged
        ? new Object[] {"nsenter", "-t", pid, "-n"}
        : new Object[] {"nsenter", "-t", pid, "-n", "-U", "--preserve-credentials"};
  }

  /** The local ports of its UDP sockets. */
  public List<Integer> udpPorts() throws Exception {
    return Files.readAllLines(Path.of("/proc/" + holder.process.pid() + "/net/udp")).stream()
        .skip(1)
        .map(line -> Integer.parseInt(line.strip().split("[ :]+", -1)[2], 16))
        .toList();
  }

  @Override
  public void close() {
    holder.close();
  }
}
