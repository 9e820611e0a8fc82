package cellophone.synths;

import cellophone.api.Dice;
import cellophone.dsp.ExactMath;
import cellophone.formats.sound.SoundDecoder;
import cellophone.formats.sound.SoundFile;
import java.util.Arrays;
import java.util.function.LongSupplier;

/** The sound of a {@code player} that has no file: gong strokes, synthesised from a random key. */
final class Gong implements SoundDecoder {
  private static final int RATE = 48_000;
  private static final int STROKE_SAMPLES = RATE;
  private static final int STROKES = 6;
  private static final int PARTIALS = 14;
  private static final int CHUNK = 4000;

  private final long key;
  private final float[][] samples = new float[1][CHUNK];
  private int position;

  private Gong(long key) {
    this.key = key;
  }

  static SoundFile sound(LongSupplier key) {
    return SoundFile.of(RATE, 1, STROKES * STROKE_SAMPLES, () -> new Gong(key.getAsLong()));
  }

  @Override
  public long seek(long frame) {
    position = (int) (frame - frame % CHUNK);
    return position;
  }

  @Override
  public int decode() {
    Arrays.fill(samples[0], 0);
    // Each stroke overlaps the next two, and the last ones overlap the first, so the sound loops
    // seamlessly.
    for (int back = 0; back < 3; back++) {
      long stroke = Dice.bits(key, Math.floorMod(position / STROKE_SAMPLES - back, STROKES));
      for (int p = 0; p < PARTIALS; p++) {
        addPartial(
            position % STROKE_SAMPLES + back * STROKE_SAMPLES,
            90 * ExactMath.exp2(Dice.draw(key, -1) + 0.4 * p + 0.6 * Dice.draw(stroke, p)),
            0.11 / Math.sqrt(1 + p));
      }
    }
    position += CHUNK;
    return CHUNK;
  }

  private void addPartial(int from, double hertz, double level) {
    double coefficient = 2 * ExactMath.sinTurns(0.25 + hertz / RATE);
    double before = ExactMath.sinTurns(hertz * (from - 1) / RATE);
    double now = ExactMath.sinTurns(hertz * from / RATE);
    for (int i = 0; i < CHUNK; i++) {
      double left = 1 - (from + i) / (3.0 * STROKE_SAMPLES);
      samples[0][i] += (float) (level * now * left * left * left * Math.min(1, (from + i) / 200.0));
      double next = coefficient * now - before;
      before = now;
      now = next;
    }
  }

  @Override
  public float[][] samples() {
    return samples;
  }

  @Override
  public void close() {}
}
