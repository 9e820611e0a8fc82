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
 * Sends the limited sound as 16-bit stereo to the browsers that listen. Further channels are mixed
 * to the left and the right in turn. The audio thread copies each block once, however many listen.
 */
final class AudioStream {
  private static final int PACKETS_PER_SECOND = 25;

  final Set<WebSocketConnection> listeners = ConcurrentHashMap.newKeySet();
  private final SpscRing<Audio> blocks;
  private final Audio stereo;
  private final byte[] packet;
  private volatile boolean hasListeners;
  private int filled;

  AudioStream(AudioSettings audio) {
    blocks =
        new SpscRing<>(
            audio.rate() / 2 / audio.block() + 1,
            Shape.audio(audio.channels(), audio.block())::newFrame);
    stereo = Shape.audio(2, audio.block()).newFrame();
    packet = new byte[4 * audio.block() * (audio.rate() / PACKETS_PER_SECOND / audio.block() + 1)];
  }

  /** Called by the audio thread. The block is dropped if nobody listens or the ring is full. */
  void offer(Audio block) {
    Audio slot = hasListeners ? blocks.claim() : null;
    if (slot != null) {
      slot.copy(block);
      blocks.publish();
    }
  }

  /** Sends the waiting sound to the listeners that keep up, and returns whether there are any. */
  boolean sendPending() {
    hasListeners = !listeners.isEmpty();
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
            .filter(listener -> !listener.isBusy())
            .forEach(listener -> listener.send(ByteBuffer.wrap(packet)));
      }
    }
    return hasListeners;
  }
}
