package cellophone.testing;

import cellophone.audio.SoundCard;
import cellophone.patch.AudioSettings;
import cellophone.stream.Pcm;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.LockSupport;

/** A sound card that plays by the system clock, a little fast if asked, and fails on request. */
public final class FakeCard implements SoundCard {
  public enum State {
    WELL,
    UNPLUGGED,
    FROZEN,
    DEAF
  }

  /** Receives each sample of a channel, with the time at which it is heard. */
  public interface SampleListener {
    void hear(float sample, long nanos);
  }

  public final AtomicInteger openings = new AtomicInteger();
  public final AtomicLong audible = new AtomicLong();
  public volatile State state = State.WELL;
  public volatile SampleListener firstChannel = (sample, nanos) -> {};

  public volatile SampleListener lastChannel = (sample, nanos) -> {};

  private final double speed;

  public FakeCard(double partsPerMillionFast) {
    speed = 1 + partsPerMillionFast * 1e-6;
  }

  @Override
  public Line open(AudioSettings audio) throws IOException {
    if (state == State.UNPLUGGED) {
      throw new IOException("there is no sound card");
    }
    openings.incrementAndGet();
    return new Line() {
      private final double nanosAFrame = 1e9 / audio.rate() / speed;
      private long start = System.nanoTime();
      private long written;
      private volatile boolean closed;

      @Override
      public String name() {
        return "fake";
      }

      @Override
      public Pcm format() {
        return Pcm.FLOAT_32;
      }

      @Override
      public boolean write(byte[] frames, int bytes) {
        int count = bytes / 4 / audio.channels();
        // After a gap it goes on from now, as a card does.
        start = Math.max(start, System.nanoTime() - (long) (written * nanosAFrame));
        while (state == State.FROZEN
            || (!closed && written + count - position() > audio.buffer())) {
          LockSupport.parkNanos(500_000);
        }
        if (state != State.WELL || closed) {
          return false;
        }
        ByteBuffer samples = ByteBuffer.wrap(frames).order(ByteOrder.LITTLE_ENDIAN);
        for (int i = 0; i < count; i++) {
          float sample = samples.getFloat(4 * i * audio.channels());
          audible.addAndGet(sample == 0 ? 0 : 1);
          long nanos = start + (long) (written++ * nanosAFrame);
          firstChannel.hear(sample, nanos);
          lastChannel.hear(samples.getFloat(4 * ((i + 1) * audio.channels() - 1)), nanos);
        }
        return true;
      }

      @Override
      public long position() {
        return Math.min(written, (long) ((System.nanoTime() - start) / nanosAFrame));
      }

      @Override
      public void close() {
        closed = true;
      }
    };
  }
}
