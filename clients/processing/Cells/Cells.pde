// Draws a Cellophone grid in step with its sound, and paints into it with the mouse.
// It needs no library. Start the server first: bin/cellophone run configs/hodgepodge.yaml
import java.io.IOException;
import java.net.DatagramPacket;
import java.net.DatagramSocket;
import java.net.InetSocketAddress;
import java.nio.ByteBuffer;

final InetSocketAddress SERVER = new InetSocketAddress("127.0.0.1", 9000);
final String MODULE = "/cells";

DatagramSocket socket;
int[] arriving = new int[0];
volatile PImage newest;
int renewAt;

void setup() {
  size(720, 720);
  noSmooth();
  try {
    socket = new DatagramSocket();
  } catch (IOException e) {
    throw new RuntimeException(e);
  }
  thread("listen");
}

void draw() {
  // A subscription lapses after a minute, and the server may start later than the sketch.
  if (millis() >= renewAt) {
    send("/server/subscribe", MODULE + "/grid");
    renewAt = millis() + 2000;
  }
  background(0);
  PImage cells = newest;
  if (cells != null) {
    image(cells, 0, 0, width, height);
  }
}

void mouseDragged() {
  send(MODULE + "/paint/norm", "" + (float) mouseX / width, "" + (float) mouseY / height, "500", "3");
}

// The server sends each frame at the moment that it is heard, so it is shown as it comes.
public void listen() throws IOException {
  DatagramPacket datagram = new DatagramPacket(new byte[2048], 2048);
  while (true) {
    socket.receive(datagram);
    ByteBuffer bytes = ByteBuffer.wrap(datagram.getData(), 0, datagram.getLength());
    String address = readText(bytes);
    readText(bytes);
    if (!address.startsWith(MODULE + "/")) {
      continue;
    }
    bytes.getInt(); // the generation
    int across = bytes.getInt();
    int down = bytes.getInt();
    int offsetOrStates = bytes.getInt();
    if (arriving.length != across * down) {
      arriving = new int[across * down];
    }
    if (address.endsWith("/grid")) {
      bytes.asIntBuffer().get(arriving, offsetOrStates, bytes.remaining() / 4);
    } else {
      PImage frame = createImage(across, down, RGB);
      for (int i = 0; i < arriving.length; i++) {
        frame.pixels[i] = 0xFF000000 | 0x010101 * (255 * arriving[i] / (offsetOrStates - 1));
      }
      newest = frame;
    }
  }
}

String readText(ByteBuffer bytes) {
  StringBuilder text = new StringBuilder();
  for (byte next = bytes.get(); next != 0; next = bytes.get()) {
    text.append((char) next);
  }
  bytes.position((bytes.position() + 3) & ~3);
  return text.toString();
}

// The server reads numbers from strings too, so that is all that this sends.
void send(String address, String... words) {
  String packet = padded(address) + padded("," + "s".repeat(words.length));
  for (String word : words) {
    packet += padded(word);
  }
  try {
    socket.send(new DatagramPacket(packet.getBytes(), packet.length(), SERVER));
  } catch (IOException e) {
    println(e.getMessage());
  }
}

String padded(String text) {
  return text + "\0".repeat(4 - text.length() % 4);
}
