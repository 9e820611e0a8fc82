package cellophone.render;

import cellophone.api.Audio;
import cellophone.engine.Engine;
import cellophone.ffmpeg.VideoEncoder;
import cellophone.stream.Pcm;
import cellophone.stream.WavWriter;
import cellophone.support.Resources;
import java.io.File;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Optional;

/** Writes a wall's picture and the sound to a video file. */
public final class Video {
  /** What to write, and the ffmpeg that encodes it. */
  public record Request(Path file, WallRecorder.Settings settings, File ffmpeg) {}

  private final VideoEncoder encoder;
  private final Resources soundFile = new Resources();
  private final WavWriter sound;
  private final WallRecorder recorder;
  private final int channels;
  private final long samples;

  /** What it opens is closed with {@code files}. The sound has that many channels. */
  Video(Request request, Engine engine, int channels, long samples, Resources files)
      throws IOException {
    this.channels = channels;
    this.samples = samples;
    WallRecorder.Settings settings = request.settings;
    encoder =
        files.add(
            new VideoEncoder(
                request.ffmpeg, request.file, settings.width(), settings.height(), settings.fps()));
    int rate = engine.patch().audio().rate();
    sound =
        files
            .add(soundFile)
            .add(new WavWriter(encoder.soundFile(), rate, channels, Pcm.INT_24, samples));
    recorder = new WallRecorder(engine, settings, engine.time() + samples, encoder::add);
  }

  /** Takes the block that the engine has just made, with its time counted from the start. */
  void add(Audio block) throws IOException {
    sound.write(block, 0, samples);
    recorder.afterBlock();
  }

  void finish() throws IOException {
    soundFile.close();
    encoder.finish(channels);
  }

  Optional<String> notice() {
    return recorder.notice();
  }
}
