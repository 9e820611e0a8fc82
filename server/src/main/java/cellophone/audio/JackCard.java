package cellophone.audio;

import cellophone.api.Audio;
import cellophone.engine.Parking;
import cellophone.engine.Pcm;
import cellophone.patch.AudioSettings;
import java.io.IOException;

/**
 * A JACK server, as the device {@code jack}; or {@code jack:NAME} for the ports that have that in
 * their names.
 */
final class JackCard implements SoundCard {
  @Override
  public Line open(AudioSettings settings) throws IOException {
    JackLink link = new JackLink(settings.device(), settings.channels(), settings, true);
    return new Line() {
      private final Parking parking = link.parking;

      @Override
      public String name() {
        return "jack";
      }

      @Override
      public Pcm format() {
        return Pcm.FLOAT_32;
      }

      @Override
      public boolean write(byte[] frames, int bytes) {
        int count = bytes / Float.BYTES / settings.channels();
        while (link.isAlive() && link.queue.size() + count > link.depth()) {
          parking.pause(0);
        }
        for (int i = 0; i < count * settings.channels(); i++) {
          link.queue.set(
              i % settings.channels(),
              i / settings.channels(),
              format().unpack(frames, Float.BYTES * i));
        }
        link.queue.commit(link.isAlive() ? count : 0);
        return link.isAlive();
      }

      @Override
      public long position() {
        return link.position();
      }

      @Override
      public void close() {
        link.close();
      }
    };
  }

  @Override
  public Capture listen(String device, int channels, AudioSettings settings) throws IOException {
    JackLink link = new JackLink(device, channels, settings, false);
    return new Capture() {
      @Override
      public boolean read(Audio block) {
        while (link.queue.size() < block.length()) {
          if (!link.isAlive()) {
            return false;
          }
          link.parking.pause(0);
        }
        for (int c = 0; c < channels; c++) {
          for (int i = 0; i < block.length(); i++) {
            block.channel(c)[i] = link.queue.get(c, i);
          }
        }
        link.queue.release(block.length());
        return true;
      }

      @Override
      public void close() {
        link.close();
      }
    };
  }
}
