package cellophone.engine;

import cellophone.api.Audio;
import cellophone.api.Shape;
import cellophone.dsp.Finite;

/**
 * An audio output. Its readers run after it in the same block, so it needs one buffer and no ring.
 */
final class AudioOutlet extends Outlet<Audio> {
  private final Node node;
  private final Audio block;

  AudioOutlet(Node node, Shape<Audio> shape) {
    super(shape);
    this.node = node;
    block = shape.newFrame();
  }

  @Override
  public Audio next(int span) {
    throw new IllegalStateException("audio has a frame every block; fill frame()");
  }

  @Override
  public Audio frame() {
    return block;
  }

  @Override
  Node node() {
    return node;
  }

  boolean isFinite() {
    for (int c = 0; c < block.channels(); c++) {
      if (!Finite.all(block.channel(c))) {
        return false;
      }
    }
    return true;
  }

  /**
   * Adds the module's first samples to {@code early}, before it joins a stage; see {@code
   * Setup.readAhead}.
   */
  void runEarly(Audio early) {
    for (int done = 0; done < early.length(); done += block.length()) {
      int length = Math.min(block.length(), early.length() - done);
      node.process(length);
      for (int c = 0; c < early.channels(); c++) {
        for (int i = 0; i < length; i++) {
          early.channel(c)[done + i] += block.channel(c % block.channels())[i];
        }
      }
    }
  }

  /** Shows the finished block to the taps. */
  void endBlock() {
    for (Tap tap : taps()) {
      tap.onFrame(block);
    }
  }
}
