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
 * Network namespaces on a bridge, one for each room. It needs root, iproute2, and for a poor
 * network vde-switch and vde-wirefilter.
 */
final class VirtualNetwork implements AutoCloseable {
  private final String prefix = "cello" + ProcessHandle.current().pid() + "-";
  private final Path folder;
  private final boolean poor;
  private final List<String> spaces = new ArrayList<>();
  private final List<Process> wires = new ArrayList<>();

  /** On a poor network a packet takes from 0 to 10 ms from room to room, and 1 % are lost. */
  VirtualNetwork(Path folder, int rooms, boolean poor) throws Exception {
    this.folder = folder;
    this.poor = poor;
    add("hub");
    ip("hub", "link add main up type bridge");
    for (int room = 0; room < rooms; room++) {
      add("r" + room);
      ip("hub", "link add v%d up type veth peer name eth0 netns %sr%1$d".formatted(room, prefix));
      ip("r" + room, "address add " + address(room) + "/24 dev eth0");
      ip("r" + room, "link set eth0 up");
      if (poor) {
        delay(room);
      }
      plug(room, true);
    }
  }

  static String address(int room) {
    return "10.77.0." + (room + 1);
  }

  private void add(String space) throws Exception {
    Program.run(folder, "ip", "netns", "add", prefix + space);
    spaces.add(space);
    ip(space, "link set lo up");
  }

  private void ip(String space, String words) throws Exception {
    Program.run(folder, (Object[]) ("ip -n " + prefix + space + " " + words).split(" ", -1));
  }

  /** A packet passes two such wires. */
  private void delay(int room) throws Exception {
    for (String words :
        List.of(
            "tuntap add a%d mode tap",
            "tuntap add b%d mode tap",
            "link add own%d up type bridge",
            "link set v%d master own%1$d",
            "link set a%d up master own%1$d",
            "link set b%d up")) {
      ip("hub", words.formatted(room));
    }
    Path socket = folder.resolve("switch" + room);
    wire("vde_switch", "--hub", "--tap", "a" + room, "--sock", socket.toString());
    LivePiece.soon().until(() -> Files.exists(socket.resolve("ctl")));
    wire("wirefilter", "-v", socket + ":tap://b" + room, "-d", "2.5+2.5", "-l", "0.5");
  }

  /** Both end with their standard input, so that is kept open. */
  private void wire(String... command) throws IOException {
    Program.require(command[0]);
    wires.add(
        new ProcessBuilder(within("hub", List.of(command)))
            .redirectErrorStream(true)
            .redirectOutput(Files.createTempFile(folder, "wire", ".log").toFile())
            .start());
  }

  void plug(int room, boolean in) throws Exception {
    ip("hub", "link set " + (poor ? "b" : "v") + room + (in ? " master main" : " nomaster"));
  }

  private List<String> within(String space, List<String> command) {
    return Stream.concat(Stream.of("ip", "netns", "exec", prefix + space), command.stream())
        .toList();
  }

  Program start(int room, String... command) throws IOException {
    return new Program(folder, Map.of(), within("r" + room, List.of(command)).toArray());
  }

  /** With the Ethernet headers. */
  long bytesSent(int room) throws Exception {
    try (Program cat = start(room, "cat", "/sys/class/net/eth0/statistics/tx_bytes")) {
      assertThat(cat.status()).isZero();
      return Long.parseLong(cat.out().strip());
    }
  }

  @Override
  public void close() throws IOException {
    wires.forEach(wire -> wire.destroyForcibly().onExit().join());
    for (String space : spaces) {
      new ProcessBuilder("ip", "netns", "delete", prefix + space).start().onExit().join();
    }
  }
}
