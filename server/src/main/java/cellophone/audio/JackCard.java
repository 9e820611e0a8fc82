package cellophone.audio;

import cellophone.api.Audio;
import cellophone.patch.AudioSettings;
import cellophone.stream.Pcm;
import cellophone.support.Parker;
import java.io.IOException;
import org.jspecify.annotations.Nullable;

/**
 * Plays and records through JACK: its physical ports for the device {@code jack}, and the ports
 * that have NAME in their names for {@code jack:NAME}.
 */
final class JackCard implements SoundCard {
  @Override
  public Line open(AudioSettings settings) throws IOException {
    JackConnection connection =
        new JackConnection(settings.device(), settings.channels(), settings, true);
    return new Line() {
      private final Parker parker = connection.parker;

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
        while (connection.isAlive() && connection.queue.size() + count > connection.targetFill()) {
          parker.pause(0);
        }
        for (int i = 0; i < count * settings.channels(); i++) {
          connection.queue.set(
              i % settings.channels(),
              i / settings.channels(),
              format().unpack(frames, Float.BYTES * i));
        }
        connection.queue.commit(connection.isAlive() ? count : 0);
        return connection.isAlive();
      }

      @Override
      public long position() {
        return connection.position();
      }

      @Override
      public @Nullable String restoreRouting() {
        return connection.restoreRouting();
      }

      @Override
      public void close() {
        connection.close();
      }
    };
  }

  @Override
  public Capture openInput(String device, int channels, AudioSettings settings) throws IOException {
    JackConnection connection = new JackConnection(device, channels, settings, false);
    return new Capture() {
      @Override
      public boolean read(Audio block) {
        while (connection.queue.size() < block.length()) {
          if (!connection.isAlive()) {
            return false;
          }
          connection.parker.pause(0);
        }
        for (int c = 0; c < channels; c++) {
          for (int i = 0; i < block.length(); i++) {
            block.channel(c)[i] = connection.queue.get(c, i);
          }
        }
        connection.queue.release(block.length());
        return true;
      }

      @Override
      public @Nullable String restoreRouting() {
        return connection.restoreRouting();
      }

      @Override
      public void close() {
        connection.close();
      }
    };
  }
}
