package cellophone.osc;

import static org.assertj.core.api.Assertions.assertThat;

import cellophone.api.In;
import cellophone.api.Notes;
import cellophone.api.Out;
import cellophone.api.Shape;
import cellophone.testing.Cli;
import cellophone.testing.ClusterMachine;
import cellophone.testing.LivePiece;
import cellophone.testing.OscClient;
import cellophone.testing.Piece;
import cellophone.testing.Probe;
import java.io.IOException;
import java.net.InetAddress;
import java.net.Socket;
import java.nio.ByteBuffer;
import java.util.List;
import org.junit.jupiter.api.Test;

/** A connection that goes away ends the notes that it holds, and no others. */
class HeldNotesTest {
  private static final String PATCH = "modules: {keys: {type: thru}}\n";
  private static final String STREAM = "/keys/played";

  private static final int FATAL = 1;

  private static final Probe THRU =
      new Probe(
          "thru",
          setup -> {
            In<Notes> in = setup.optionalInput("in", Notes.class, "").orElseThrow();
            Out<Notes> out = setup.output("out", Shape.notes(), "");
            return tick -> {
              if (in.fresh() && in.frame().size() > 0) {
                if (in.frame().pitch(0) == FATAL) {
                  throw new IllegalStateException("as the test asks");
                }
                out.next(0).copy(in.frame());
              }
            };
          });

  private static Socket connect(int port) throws IOException {
    return new Socket(InetAddress.getLoopbackAddress(), port);
  }

  private static void play(Socket socket, OscClient listener, Object... note) throws IOException {
    byte[] packet = OscClient.encode(OscClient.message("/keys/note", note));
    socket
        .getOutputStream()
        .write(ByteBuffer.allocate(4 + packet.length).putInt(packet.length).put(packet).array());
    assertNext(listener, (int) note[0], true);
  }

  private static void assertNext(OscClient listener, float pitch, boolean begins) {
    List<Object> note = listener.next(STREAM).arguments();
    assertThat(List.of(note.get(0), (float) note.get(1) > 0)).containsExactly(pitch, begins);
  }

  private static OscClient listening(OscClient client) {
    client.send("/server/subscribe", STREAM).drain();
    return client;
  }

  @Test
  void onlyItsOwnEndlessNotesEnd() throws Exception {
    try (LivePiece live = LivePiece.of(PATCH, THRU);
        OscClient listener = listening(live.client());
        Socket other = connect(live.session.oscAddress().getPort())) {
      Cli.succeed("send", "--to", "127.0.0.1:" + other.getPort(), "/keys/note", 50, 100);
      assertNext(listener, 50, true);
      try (Socket player = connect(other.getPort())) {
        play(player, listener, 60, 100);
        play(player, listener, 62, 100, 600);
        play(player, listener, 64, 100);
        play(other, listener, 64, 100);
        // The pitch has passed to the other, and this is the end of its first note.
        assertNext(listener, 64, false);
      }
      assertNext(listener, 60, false);
      listener.send("/keys/note", 70, 100);
      assertNext(listener, 70, true);
    }
  }

  @Test
  void aModuleThatFailsEndsItsNotesInAStream() throws Exception {
    try (LivePiece live = LivePiece.of(PATCH, THRU);
        OscClient listener = listening(live.client())) {
      assertNext(listener.send("/keys/note", 60, 100), 60, true);
      assertNext(listener.send("/keys/note", FATAL, 100), 60, false);
    }
  }

  @Test
  void inAClusterTheyEndWithTheMachineThatTheyCameThrough() throws Exception {
    String yaml = ClusterMachine.cluster("100ms", "hall", "stairs") + "osc: {port: 0}\n" + PATCH;
    try (ClusterMachine hall = new ClusterMachine(Piece.patchOn("hall", yaml, THRU));
        OscClient listener = hall.client()) {
      ClusterMachine stairs = new ClusterMachine(Piece.patchOn("stairs", yaml, THRU));
      try (Socket player = connect(stairs.session().oscAddress().getPort())) {
        try (stairs) {
          ClusterMachine.awaitInStep(listener, 2);
          play(player, listening(listener), 60, 100);
        }
        assertNext(listener, 60, false);
      }
    }
  }
}
