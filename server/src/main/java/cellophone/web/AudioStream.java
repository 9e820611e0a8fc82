package cellophone.web;

import cellophone.api.Audio;
import cellophone.api.Shape;
import cellophone.patch.AudioSettings;
import cellophone.stream.Pcm;
import cellophone.support.SpscRing;
import java.nio.ByteBuffer;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;

/**
 * The limited sound as 16-bit stereo, for browsers that listen. More channels are folded in turn.
 */
final class AudioStream {
  private static final int PACKETS_A_SECOND = 25;

  final Set<WebSocketConnection> listeners = ConcurrentHashMap.newKeySet();
  private final SpscRing<Audio> blocks;
  private final Audio stereo;
  private final byte[] packet;
  private volatile boolean wanted;
  private int filled;

  AudioStream(AudioSettings audio) {
    blocks =
        new SpscRing<>(
            audio.rate() / 2 / audio.block() + 1,
            Shape.audio(audio.channels(), audio.block())::newFrame);
    stereo = Shape.audio(2, audio.block()).newFrame();
    packet = new byte[4 * audio.block() * (audio.rate() / PACKETS_A_SECOND / audio.block() + 1)];
  }

  /** For the audio thread. */
  void offer(Audio block) {
    Audio slot = wanted ? blocks.claim() : null;
    if (slot != null) {
      slot.copy(block);
      blocks.publish();
    }
  }

  /** Sends what has come, and returns whether anyone listens. */
  boolean sendPending() {
    wanted = !listeners.isEmpty();
    for (Audio block = blocks.peek(); block != null; block = blocks.peek()) {
      stereo.clear();
      float share = 1f / ((block.channels() + 1) >> 1);
      for (int c = 0; c < Math.max(2, block.channels()); c++) {
        for (int i = 0; i < block.length(); i++) {
          stereo.channel(c % 2)[i] += share * block.channel(c % block.channels())[i];
        }
      }
      blocks.release();
      filled = Pcm.INT_16.pack(stereo, 0, stereo.length(), packet, filled) % packet.length;
      if (filled == 0) {
        listeners.stream()
            .filter(peer -> !peer.isBusy())
            .forEach(peer -> peer.send(ByteBuffer.wrap(packet)));
      }
    }
    return wanted;
  }
}
