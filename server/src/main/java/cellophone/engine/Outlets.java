package cellophone.engine;

import cellophone.api.Audio;
import java.util.Collection;

/** All the outputs of one {@link Node}. */
final class Outlets {
  private final FrameOutlet<?>[] frames;
  private final AudioOutlet[] audio;

  Outlets(Collection<Outlet<?>> all) {
    frames = all.stream().filter(FrameOutlet.class::isInstance).toArray(FrameOutlet<?>[]::new);
    audio = all.stream().filter(AudioOutlet.class::isInstance).toArray(AudioOutlet[]::new);
  }

  /** The first sample from that one on at which each may have another frame. */
  long freeFrom(long now) {
    long free = now;
    for (FrameOutlet<?> outlet : frames) {
      free = Math.max(free, outlet.freeFrom(now));
    }
    return free;
  }

  /** Whether one must wait for the other stage to read some frames. */
  boolean isAnyFull() {
    for (FrameOutlet<?> outlet : frames) {
      if (outlet.isFull()) {
        return true;
      }
    }
    return false;
  }

  boolean hasFiniteFrames() {
    for (FrameOutlet<?> outlet : frames) {
      if (!outlet.isFinite()) {
        return false;
      }
    }
    return true;
  }

  boolean hasFiniteAudio() {
    for (AudioOutlet outlet : audio) {
      if (!outlet.isFinite()) {
        return false;
      }
    }
    return true;
  }

  boolean hasTaps() {
    boolean any = false;
    for (FrameOutlet<?> outlet : frames) {
      any |= outlet.taps().length > 0;
    }
    for (AudioOutlet outlet : audio) {
      any |= outlet.taps().length > 0;
    }
    return any;
  }

  void publish() {
    for (FrameOutlet<?> outlet : frames) {
      outlet.publish();
    }
  }

  /** Drops the frames that a failed tick has begun. */
  void abandon() {
    for (FrameOutlet<?> outlet : frames) {
      outlet.abandon();
    }
  }

  void silence() {
    for (AudioOutlet outlet : audio) {
      outlet.frame().clear();
    }
  }

  /**
   * Stamps the sound as that of the block which ends at that sample. Without a tap, that can wait
   * until the next block.
   */
  void stampAudio(long end) {
    for (int i = 0; end > 0 && i < audio.length; i++) {
      Audio block = audio[i].frame();
      block.stamp(end - block.length(), block.length(), false);
    }
  }

  void endBlock(long end) {
    stampAudio(end);
    for (FrameOutlet<?> outlet : frames) {
      outlet.endBlock(end);
    }
    for (AudioOutlet outlet : audio) {
      outlet.endBlock();
    }
  }
}
