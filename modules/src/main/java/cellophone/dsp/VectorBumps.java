package cellophone.dsp;

import static cellophone.dsp.PlainSine.C1;
import static cellophone.dsp.PlainSine.C3;
import static cellophone.dsp.PlainSine.C5;
import static cellophone.dsp.PlainSine.C7;
import static jdk.incubator.vector.VectorOperators.I2F;

import jdk.incubator.vector.FloatVector;
import jdk.incubator.vector.IntVector;
import jdk.incubator.vector.VectorSpecies;

/**
 * {@link Bumps#addTo}: it works out a vector of sines at a time, and then adds a vector of bins.
 */
final class VectorBumps {
  private static final VectorSpecies<Float> FLOATS =
      FloatVector.SPECIES_PREFERRED.length() > Bumps.TAPS
          ? FloatVector.SPECIES_256
          : FloatVector.SPECIES_PREFERRED;
  private static final Class<? extends FloatVector> EXACT =
      FLOATS.vectorType().asSubclass(FloatVector.class);
  private static final VectorSpecies<Integer> INTS = FLOATS.withLanes(int.class);
  private static final Class<? extends IntVector> EXACT_INTS =
      INTS.vectorType().asSubclass(IntVector.class);
  private static final int LANES = FLOATS.length();

  private VectorBumps() {}

  /** It fills whole vectors, as does the next. */
  static void placeLoop(int[] places, float[] betweens, int count, int origin) {
    for (int i = 0; i < count; i += LANES) {
      IntVector place = IntVector.fromArray(INTS, places, i);
      EXACT_INTS.cast(place.add(origin)).intoArray(places, i);
      EXACT_INTS.cast(place.neg().add(origin - 1)).intoArray(places, Bumps.BATCH + i);
      EXACT
          .cast(FloatVector.fromArray(FLOATS, betweens, i).neg().add(1f))
          .intoArray(betweens, Bumps.BATCH + i);
    }
  }

  /** The sine and cosine are those of {@link PlainSine#of}, to the bit. */
  static void turnLoop(Bumps bumps, int count) {
    for (int i = 0; i < count; i += LANES) {
      IntVector phase = IntVector.fromArray(INTS, bumps.phases, i).add(PlainSine.QUARTER);
      FloatVector x = ((FloatVector) phase.convert(I2F, 0)).abs().mul(0x1p-31f).sub(0.5f);
      FloatVector square = x.mul(x);
      FloatVector sin = square.mul(C7).add(C5).mul(square).add(C3).mul(square).add(C1).mul(x);
      x =
          ((FloatVector) phase.add(PlainSine.QUARTER).convert(I2F, 0))
              .abs()
              .mul(0x1p-31f)
              .sub(0.5f);
      square = x.mul(x);
      FloatVector cos = square.mul(C7).add(C5).mul(square).add(C3).mul(square).add(C1).mul(x);
      FloatVector level = FloatVector.fromArray(FLOATS, bumps.levels, i);
      FloatVector slope = FloatVector.fromArray(FLOATS, bumps.slopes, i);
      FloatVector levelSin = level.mul(sin);
      FloatVector levelCos = level.mul(cos);
      FloatVector slopeSin = slope.mul(sin);
      FloatVector slopeCos = slope.mul(cos);
      EXACT.cast(levelSin.add(slopeCos)).intoArray(bumps.xs, i);
      EXACT.cast(slopeSin.sub(levelCos)).intoArray(bumps.ys, i);
      EXACT.cast(levelSin.sub(slopeCos)).intoArray(bumps.xs, Bumps.BATCH + i);
      EXACT.cast(slopeSin.add(levelCos)).intoArray(bumps.ys, Bumps.BATCH + i);
    }
  }

  /** The two sides take turns, since a bump must wait for a neighbour that it overlaps. */
  static void addLoop(Bumps bumps, int count, float[] real, float[] imaginary) {
    int[] places = bumps.places;
    float[] betweens = bumps.betweens;
    float[] xs = bumps.xs;
    float[] ys = bumps.ys;
    for (int n = 0; n < 2 * count; n++) {
      int i = (n >> 1) + (n & 1) * Bumps.BATCH;
      int row = (places[i] & (Bumps.FRACTIONS - 1)) * Bumps.TAPS;
      int bin = places[i] >> Bumps.FRACTION_BITS;
      float between = betweens[i];
      float x = xs[i];
      float y = ys[i];
      for (int tap = 0; tap < Bumps.TAPS; tap += LANES) {
        FloatVector below = FloatVector.fromArray(FLOATS, Bumps.TABLE, row + tap);
        FloatVector weight =
            FloatVector.fromArray(FLOATS, Bumps.TABLE, row + tap + Bumps.TAPS)
                .sub(below)
                .mul(between)
                .add(below);
        EXACT
            .cast(weight.mul(x).add(FloatVector.fromArray(FLOATS, real, bin + tap)))
            .intoArray(real, bin + tap);
        EXACT
            .cast(weight.mul(y).add(FloatVector.fromArray(FLOATS, imaginary, bin + tap)))
            .intoArray(imaginary, bin + tap);
      }
    }
  }
}
