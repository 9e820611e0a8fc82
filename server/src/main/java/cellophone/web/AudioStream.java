package cellophone.web;

import cellophone.api.Audio;
import cellophone.api.Shape;
import cellophone.engine.Engine;
import cellophone.engine.Headphones;
import cellophone.patch.AudioSettings;
import cellophone.stream.Pcm;
import cellophone.support.SpscRing;
import java.nio.ByteBuffer;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;

/**
 * Sends the limited sound to the browsers that listen, as 16-bit stereo for headphones. The audio
 * thread copies each block once, however many listen, and the head is worked out on the sending
 * thread.
 */
final class AudioStream {
  private static final int PACKETS_PER_SECOND = 25;

  final Set<WebSocketConnection> listeners = ConcurrentHashMap.newKeySet();
  private final SpscRing<Audio> blocks;
  private final Engine engine;
  private final Headphones headphones;
  private final byte[] packet;
  private volatile boolean hasListeners;
  private int filled;

  AudioStream(Engine engine) {
    this.engine = engine;
    AudioSettings audio = engine.output();
    blocks =
        new SpscRing<>(
            audio.rate() / 2 / audio.block() + 1,
            Shape.audio(audio.channels(), audio.block())::newFrame);
    // What is already binaural has two channels and no speakers, so it is kept as it is.
    headphones = new Headphones(audio, true);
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
      Audio stereo = headphones.apply(block, engine.output().speakers());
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
