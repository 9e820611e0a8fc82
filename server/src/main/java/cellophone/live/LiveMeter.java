package cellophone.live;

import cellophone.api.Audio;
import cellophone.api.Shape;
import cellophone.control.AlertWatch;
import cellophone.engine.Engine;
import cellophone.measures.SoundMeter;
import cellophone.patch.AudioSettings;
import cellophone.support.SpscRing;
import cellophone.support.ThreadJob;

/**
 * Measures the live sound for the status and the alerts. The audio thread only copies each block.
 */
final class LiveMeter implements ThreadJob {
  private static final long PERIOD_NANOS = 50_000_000;

  private final SpscRing<Audio> blocks;
  private final SoundMeter meter;

  LiveMeter(Engine engine) {
    AudioSettings audio = engine.output();
    blocks =
        new SpscRing<>(
            (audio.rate() / 2 + audio.buffer()) / audio.block() + 1,
            Shape.audio(audio.channels(), audio.block())::newFrame);
    meter = new SoundMeter(audio.rate(), audio.channels(), new AlertWatch(engine));
  }

  /** Called on the audio thread. A block that there is no room for goes unmeasured. */
  void offer(Audio block) {
    Audio slot = blocks.claim();
    if (slot != null) {
      slot.copy(block);
      blocks.publish();
    }
  }

  @Override
  public long step() {
    for (Audio block = blocks.peek(); block != null; block = blocks.peek()) {
      meter.add(block, 0, block.length());
      blocks.release();
    }
    return PERIOD_NANOS;
  }
}
