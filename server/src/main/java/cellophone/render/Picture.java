package cellophone.render;

import cellophone.api.Audio;
import cellophone.engine.Engine;
import cellophone.patch.AudioSettings;
import cellophone.patch.Palette;
import cellophone.support.OutputFiles;
import java.io.IOException;
import java.math.BigDecimal;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;

/**
 * A picture of a render: the last cells of its first grid, beside the spectrogram and the level.
 */
public final class Picture {
  private static final int HEIGHT = 480;
  private static final int COLUMNS = 900;
  private static final int METER = 60;
  private static final int MARGIN = 20;
  private static final int AXIS = 56;
  private static final int PAPER = 0x15151b;
  private static final int INK = 0xb8b8c4;
  private static final double FLOOR_DB = -100;
  private static final double TOP_DB = -10;

  private final Path file;
  private final AudioSettings audio;
  private final long duration;
  private final Spectrogram spectrogram;
  private final @Nullable GridHistory cells;

  /** Places its tap, so it is made before the engine starts. */
  public Picture(Path file, Engine engine, long duration) throws IOException {
    this.file = file;
    this.duration = duration;
    audio = engine.patch().audio();
    OutputFiles.channel(file).close();
    spectrogram = new Spectrogram(audio, duration, COLUMNS);
    cells = GridHistory.ofFirstGrid(engine, engine.time() + duration, HEIGHT + METER);
  }

  public void add(Audio block) {
    spectrogram.add(block);
  }

  /** Only once the engine has stopped. */
  public void save() throws IOException {
    int left = AXIS + (cells == null ? 0 : MARGIN + HEIGHT + METER);
    Bitmap canvas = new Bitmap(left + COLUMNS + MARGIN, HEIGHT + METER + 3 * MARGIN - 8, PAPER);
    if (cells != null) {
      cells.draw(canvas, MARGIN, MARGIN);
    }
    double span = Math.log(audio.rate() / 2.0 / Spectrogram.LOWEST_HERTZ);
    for (int x = 0; x < COLUMNS; x++) {
      for (int y = 0; y < HEIGHT; y++) {
        double low = Spectrogram.LOWEST_HERTZ * Math.exp(span * y / HEIGHT);
        double level = spectrogram.level(x, low, low * Math.exp(span / HEIGHT));
        canvas.fill(
            left + x,
            MARGIN + HEIGHT - 1 - y,
            1,
            1,
            Palette.HEAT.colour((level - FLOOR_DB) / (TOP_DB - FLOOR_DB)));
      }
      // One pixel a decibel, down from full scale.
      int quiet = (int) Math.min(METER, -spectrogram.peak(x));
      canvas.fill(left + x, MARGIN + HEIGHT + quiet, 1, METER - quiet, 0x4f9d8f);
    }
    for (int hertz : new int[] {50, 100, 200, 500, 1000, 2000, 5000, 10_000, 20_000}) {
      int y =
          MARGIN
              + HEIGHT
              - (int) Math.round(Math.log(hertz / Spectrogram.LOWEST_HERTZ) / span * HEIGHT);
      if (y >= MARGIN) {
        mark(canvas, hertz < 1000 ? hertz + "Hz" : hertz / 1000 + "kHz", left, y);
      }
    }
    mark(canvas, "-20dB", left, MARGIN + HEIGHT + 20);
    mark(canvas, "-40dB", left, MARGIN + HEIGHT + 40);
    drawSeconds(canvas, left, MARGIN + HEIGHT + METER);
    OutputFiles.png(canvas.image, file);
  }

  private static void mark(Bitmap canvas, String text, int left, int y) {
    canvas.label(text, left - 6, y, INK);
    canvas.fill(left - 4, y, 4, 1, INK);
  }

  private void drawSeconds(Bitmap canvas, int left, int top) {
    double seconds = (double) duration / audio.rate();
    BigDecimal step = BigDecimal.ONE.scaleByPowerOfTen((int) Math.floor(Math.log10(seconds / 10)));
    double steps = seconds / step.doubleValue();
    step = step.multiply(BigDecimal.valueOf(steps > 60 ? 10 : steps > 24 ? 5 : steps > 12 ? 2 : 1));
    for (BigDecimal at = BigDecimal.ZERO; at.doubleValue() <= seconds; at = at.add(step)) {
      int x = left + (int) Math.round(at.doubleValue() / seconds * (COLUMNS - 1));
      String text = at.stripTrailingZeros().toPlainString() + "s";
      canvas.fill(x, top, 1, 4, INK);
      canvas.label(text, x + 4 * text.length(), top + 14, INK);
    }
  }
}
