package cellophone.render;

import cellophone.api.Audio;
import cellophone.control.Controller;
import cellophone.engine.Engine;
import cellophone.patch.AudioSettings;
import cellophone.stream.Pcm;
import cellophone.stream.WavWriter;
import cellophone.support.Resources;
import java.io.IOException;
import java.nio.file.Path;

/** Writes only the sound between two samples of a render to a WAV file. */
public record Passage(Path file, Pcm format, long from, long to) implements Attachment.Factory {
  @Override
  public Attachment attach(Engine engine, Controller controller, Resources files)
      throws IOException {
    AudioSettings audio = engine.output();
    WavWriter sound =
        files.add(new WavWriter(file, audio.rate(), audio.channels(), format, to - from));
    return new Attachment() {
      @Override
      public void afterBlock(Audio block) throws IOException {
        sound.write(block, from, to);
      }
    };
  }
}
