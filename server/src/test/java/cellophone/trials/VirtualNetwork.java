package cellophone.trials;

import static org.assertj.core.api.Assertions.assertThat;

import cellophone.testing.LivePiece;
import cellophone.testing.Program;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/**
 * One network namespace for each machine, joined by a bridge. It needs root and iproute2, and for a
 * poor network vde-switch and vde-wirefilter.
 */
final class VirtualNetwork implements AutoCloseable {
  private final String prefix = "cello" + ProcessHandle.current().pid() + "-";
  private final Path folder;
  private final boolean poor;
  private final List<String> namespaces = new ArrayList<>();
  private final List<Process> vdeProcesses = new ArrayList<>();

  /** On a poor network a packet takes 0 to 10 ms between machines, and 1 % are lost. */
  VirtualNetwork(Path folder, int machines, boolean poor) throws Exception {
    this.folder = folder;
    this.poor = poor;
    add("hub");
    ip("hub", "link add main up type bridge");
    for (int machine = 0; machine < machines; machine++) {
      add("r" + machine);
      ip(
          "hub",
          "link add v%d up type veth peer name eth0 netns %sr%1$d".formatted(machine, prefix));
      ip("r" + machine, "address add " + address(machine) + "/24 dev eth0");
      ip("r" + machine, "link set eth0 up");
      if (poor) {
        delay(machine);
      }
      plug(machine, true);
    }
  }

  static String address(int machine) {
    return "10.77.0." + (machine + 1);
  }

  private void add(String namespace) throws Exception {
    Program.run(folder, "ip", "netns", "add", prefix + namespace);
    namespaces.add(namespace);
    ip(namespace, "link set lo up");
  }

  private void ip(String namespace, String arguments) throws Exception {
    Program.run(
        folder, (Object[]) ("ip -n " + prefix + namespace + " " + arguments).split(" ", -1));
  }

  /** Adds delay and loss to one machine's link. A packet crosses two links. */
  private void delay(int machine) throws Exception {
    for (String arguments :
        List.of(
            "tuntap add a%d mode tap",
            "tuntap add b%d mode tap",
            "link add own%d up type bridge",
            "link set v%d master own%1$d",
            "link set a%d up master own%1$d",
            "link set b%d up")) {
      ip("hub", arguments.formatted(machine));
    }
    Path socket = folder.resolve("switch" + machine);
    vde("vde_switch", "--hub", "--tap", "a" + machine, "--sock", socket.toString());
    LivePiece.soon().until(() -> Files.exists(socket.resolve("ctl")));
    vde("wirefilter", "-v", socket + ":tap://b" + machine, "-d", "2.5+2.5", "-l", "0.5");
  }

  /** Starts a VDE program. These exit when their standard input closes, so it is kept open. */
  private void vde(String... command) throws IOException {
    Program.require(command[0]);
    vdeProcesses.add(
        new ProcessBuilder(within("hub", List.of(command)))
            .redirectErrorStream(true)
            .redirectOutput(Files.createTempFile(folder, "wire", ".log").toFile())
            .start());
  }

  void plug(int machine, boolean in) throws Exception {
    ip("hub", "link set " + (poor ? "b" : "v") + machine + (in ? " master main" : " nomaster"));
  }

  private List<String> within(String namespace, List<String> command) {
    return Stream.concat(Stream.of("ip", "netns", "exec", prefix + namespace), command.stream())
        .toList();
  }

  Program start(int machine, String... command) throws IOException {
    return new Program(folder, Map.of(), within("r" + machine, List.of(command)).toArray());
  }

  /** Includes the Ethernet headers. */
  long bytesSent(int machine) throws Exception {
    try (Program cat = start(machine, "cat", "/sys/class/net/eth0/statistics/tx_bytes")) {
      assertThat(cat.status()).isZero();
      return Long.parseLong(cat.out().strip());
    }
  }

  @Override
  public void close() throws IOException {
    vdeProcesses.forEach(vde -> vde.destroyForcibly().onExit().join());
    for (String namespace : namespaces) {
      new ProcessBuilder("ip", "netns", "delete", prefix + namespace).start().onExit().join();
    }
  }
}
