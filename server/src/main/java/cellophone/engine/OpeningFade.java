package cellophone.engine;

import cellophone.api.Audio;
import java.nio.ByteBuffer;

/**
 * One stage's view of whether the gallery is open, with the fade between open and closed. The
 * stage's modules pause once it has faded to silence.
 */
final class OpeningFade {
  private boolean open = true;
  private double from = 1;
  private long since = -1;
  private long fade;

  void set(Command.SetOpen setOpen, long time) {
    from = level(time);
    open = setOpen.open();
    since = time;
    fade = setOpen.samples();
  }

  /** From 0 when closed to 1 when open. */
  double level(long time) {
    double moved = fade == 0 ? 1 : (double) Math.max(0, time - since) / fade;
    return open ? Math.min(1, from + moved) : Math.max(0, from - moved);
  }

  boolean isClosed(long time) {
    return !open && level(time) == 0;
  }

  /** Applies the fade to a block. The gain is the square of the level, which sounds more even. */
  void apply(Audio block, long start) {
    if (open && level(start) == 1) {
      return;
    } else if (isClosed(start)) {
      block.clear();
      return;
    }
    for (int c = 0; c < block.channels(); c++) {
      float[] samples = block.channel(c);
      for (int i = 0; i < samples.length; i++) {
        double level = level(start + i);
        samples[i] *= (float) (level * level);
      }
    }
  }

  void save(ByteBuffer out) {
    out.put((byte) (open ? 1 : 0)).putDouble(from).putLong(since).putLong(fade);
  }

  /** Restores the fade, unless a command has changed it since the snapshot's time. */
  void load(ByteBuffer in, long time) {
    if (since >= time) {
      return;
    }
    open = in.get() != 0;
    from = in.getDouble();
    since = in.getLong();
    fade = in.getLong();
  }
}
