package cellophone.render;

import cellophone.api.Audio;
import cellophone.control.Controller;
import cellophone.engine.Engine;
import cellophone.engine.Headphones;
import cellophone.patch.AudioSettings;
import cellophone.patch.PortRef;
import cellophone.stream.Pcm;
import cellophone.stream.WavWriter;
import cellophone.support.OutputFiles;
import cellophone.support.Resources;
import java.io.IOException;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;

/**
 * What a page shows of a render: a clip to hear, a small spectrogram, and the last cells. More than
 * two channels are mixed for headphones, since browsers play no more.
 */
public final class Preview implements Attachment {
  // In pixels.
  public static final int WIDTH = 240;
  public static final int HEIGHT = 120;

  private static final int SPECTRA_PER_COLUMN = 2;

  /**
   * What to write. Times are in samples since the start of the render.
   *
   * @param clip a WAV file, of the sound between {@code clipFrom} and {@code samples}
   * @param spectrogram a PNG file, of all the sound up to {@code samples}
   * @param cells a square PNG file, which is not written if there is no such grid
   * @param grid null for the patch's first
   */
  public record Request(
      Path clip, Path spectrogram, Path cells, @Nullable PortRef grid, long clipFrom, long samples)
      implements Factory {
    @Override
    public Attachment attach(Engine engine, Controller controller, Resources files)
        throws IOException {
      return new Preview(this, engine, files);
    }
  }

  private final Request request;
  private final Engine engine;
  private final Headphones headphones;
  private final WavWriter clip;
  private final Spectrogram spectrogram;
  private final LastCells cells;

  private Preview(Request request, Engine engine, Resources files) throws IOException {
    this.request = request;
    this.engine = engine;
    headphones = new Headphones(engine.output(), true);
    AudioSettings stereo = engine.output().onHeadphones();
    clip =
        files.add(
            new WavWriter(
                request.clip, stereo.rate(), 2, Pcm.INT_16, request.samples - request.clipFrom));
    spectrogram = new Spectrogram(stereo, request.samples, WIDTH, SPECTRA_PER_COLUMN);
    cells = new LastCells(engine, request.grid, engine.time() + request.samples, HEIGHT);
  }

  @Override
  public void afterBlock(Audio block) throws IOException {
    AudioSettings audio = engine.output();
    // Plain stereo is spared the delay and the work of a second limiter.
    boolean isPlain = audio.channels() == 2 && audio.speakers().isEmpty();
    Audio heard = isPlain ? block : headphones.apply(block, audio.speakers());
    heard.stamp(block.time(), block.span(), false);
    clip.write(heard, request.clipFrom, request.samples);
    spectrogram.add(heard);
    cells.afterBlock(engine.time());
  }

  @Override
  public void finish() throws IOException {
    Bitmap spectrum = new Bitmap(WIDTH, HEIGHT, 0);
    spectrogram.draw(spectrum, 0, 0, HEIGHT);
    OutputFiles.png(spectrum.image, request.spectrogram);
    if (!cells.isEmpty()) {
      Bitmap square = new Bitmap(HEIGHT, HEIGHT, 0);
      cells.draw(square, 0, 0);
      OutputFiles.png(square.image, request.cells);
    }
  }
}
