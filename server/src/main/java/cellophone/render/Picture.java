package cellophone.render;

import cellophone.api.Audio;
import cellophone.engine.Engine;
import cellophone.patch.AudioSettings;
import cellophone.support.OutputFiles;
import java.io.IOException;
import java.math.BigDecimal;
import java.nio.file.Path;
import java.util.Optional;

/**
 * A picture of a render: the last cells of its first grid, beside the spectrogram and the level.
 */
final class Picture {
  // The layout, in pixels. The spectrogram is COLUMNS by HEIGHT, with the level below it.
  private static final int HEIGHT = 480;
  private static final int COLUMNS = 900;
  private static final int LEVEL_HEIGHT = 60;
  private static final int MARGIN = 20;
  private static final int AXIS_WIDTH = 56;
  private static final int BACKGROUND = 0x15151b;
  private static final int FOREGROUND = 0xb8b8c4;

  private static final int SPECTRA_PER_COLUMN = 4;

  private final Path file;
  private final AudioSettings audio;
  private final long duration;
  private final Spectrogram spectrogram;
  private final long start;
  private final LastCells cells;

  /** Must be made before the engine starts. The render ends at the engine's sample {@code end}. */
  Picture(Path file, Engine engine, long end) throws IOException {
    this.file = file;
    start = engine.time();
    duration = end - start;
    audio = engine.output();
    // A file that cannot be written fails now, not after the render.
    OutputFiles.channel(file).close();
    spectrogram = new Spectrogram(audio, duration, COLUMNS, SPECTRA_PER_COLUMN);
    cells = new LastCells(engine, null, end, HEIGHT + LEVEL_HEIGHT);
  }

  /**
   * Takes each block of the sound, whose time counts from the render's start.
   *
   * @param next the engine's first sample of the next block
   */
  void add(Audio block, long next) {
    spectrogram.add(block);
    cells.afterBlock(next);
  }

  /** Says so if the cells that are drawn are not those of the render's end. */
  Optional<String> notice() {
    return cells.goneSince().stream()
        .mapToObj(
            time ->
                "From %.2f s the patch has no grid, so %s shows the last cells before then."
                    .formatted((double) (time - start) / audio.rate(), file))
        .findFirst();
  }

  /** May be called only once the engine has stopped. */
  void save() throws IOException {
    int left = AXIS_WIDTH + (cells.isEmpty() ? 0 : MARGIN + HEIGHT + LEVEL_HEIGHT);
    Bitmap bitmap =
        new Bitmap(left + COLUMNS + MARGIN, HEIGHT + LEVEL_HEIGHT + 3 * MARGIN - 8, BACKGROUND);
    cells.draw(bitmap, MARGIN, MARGIN);
    double span = Math.log(audio.rate() / 2.0 / Spectrogram.LOWEST_HERTZ);
    spectrogram.draw(bitmap, left, MARGIN, HEIGHT);
    for (int x = 0; x < COLUMNS; x++) {
      // The level is drawn at one pixel per decibel, down from full scale.
      int belowFullScale = (int) Math.min(LEVEL_HEIGHT, -spectrogram.peak(x));
      bitmap.fill(
          left + x, MARGIN + HEIGHT + belowFullScale, 1, LEVEL_HEIGHT - belowFullScale, 0x4f9d8f);
    }
    for (int hertz : new int[] {50, 100, 200, 500, 1000, 2000, 5000, 10_000, 20_000}) {
      int y =
          MARGIN
              + HEIGHT
              - (int) Math.round(Math.log(hertz / Spectrogram.LOWEST_HERTZ) / span * HEIGHT);
      if (y >= MARGIN) {
        drawTick(bitmap, hertz < 1000 ? hertz + "Hz" : hertz / 1000 + "kHz", left, y);
      }
    }
    drawTick(bitmap, "-20dB", left, MARGIN + HEIGHT + 20);
    drawTick(bitmap, "-40dB", left, MARGIN + HEIGHT + 40);
    drawTimeAxis(bitmap, left, MARGIN + HEIGHT + LEVEL_HEIGHT);
    OutputFiles.png(bitmap.image, file);
  }

  private static void drawTick(Bitmap bitmap, String text, int left, int y) {
    bitmap.label(text, left - 6, y, FOREGROUND);
    bitmap.fill(left - 4, y, 4, 1, FOREGROUND);
  }

  private void drawTimeAxis(Bitmap bitmap, int left, int top) {
    double seconds = (double) duration / audio.rate();
    BigDecimal step = BigDecimal.ONE.scaleByPowerOfTen((int) Math.floor(Math.log10(seconds / 10)));
    double steps = seconds / step.doubleValue();
    step = step.multiply(BigDecimal.valueOf(steps > 60 ? 10 : steps > 24 ? 5 : steps > 12 ? 2 : 1));
    for (BigDecimal at = BigDecimal.ZERO; at.doubleValue() <= seconds; at = at.add(step)) {
      int x = left + (int) Math.round(at.doubleValue() / seconds * (COLUMNS - 1));
      String text = at.stripTrailingZeros().toPlainString() + "s";
      bitmap.fill(x, top, 1, 4, FOREGROUND);
      bitmap.label(text, x + 4 * text.length(), top + 14, FOREGROUND);
    }
  }
}
