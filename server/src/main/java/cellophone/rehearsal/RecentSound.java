package cellophone.rehearsal;

import cellophone.api.Audio;
import cellophone.api.Shape;
import cellophone.engine.Engine;
import cellophone.engine.Headphones;
import cellophone.measures.Reading;
import cellophone.patch.AudioSettings;
import cellophone.stream.Pcm;
import cellophone.stream.WavWriter;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.Deque;

/**
 * Keeps the last seconds of a take for headphones, since a show that is played whole cannot be
 * played again for a clip. A long silence is cut short, so that one hears how it began.
 */
final class RecentSound {
  private static final double SILENCE_SECONDS = 4;

  private final Engine engine;
  private final Headphones headphones;
  private final Deque<Audio> blocks = new ArrayDeque<>();
  private final long capacity;
  private boolean isSilent;

  RecentSound(Engine engine, double seconds) {
    this.engine = engine;
    headphones = new Headphones(engine.output(), true);
    capacity = engine.output().samples(seconds) / engine.output().block();
  }

  void onReading(Reading reading) {
    isSilent = reading.silentFor() > SILENCE_SECONDS;
  }

  void add(Audio block) {
    if (!isSilent) {
      Audio heard = headphones.apply(block, engine.output().speakers());
      Audio kept =
          blocks.size() < capacity
              ? Shape.audio(heard.channels(), heard.length()).newFrame()
              : blocks.remove();
      kept.copy(heard);
      blocks.add(kept);
    }
  }

  void save(Path file) throws IOException {
    AudioSettings audio = engine.output();
    long samples = (long) blocks.size() * audio.block();
    try (WavWriter clip = new WavWriter(file, audio.rate(), 2, Pcm.INT_16, samples)) {
      for (Audio block : blocks) {
        clip.write(block, block.time(), block.time() + block.length());
      }
    }
  }
}
