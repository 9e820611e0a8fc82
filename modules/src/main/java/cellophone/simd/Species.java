package cellophone.simd;

import jdk.incubator.vector.ByteVector;
import jdk.incubator.vector.DoubleVector;
import jdk.incubator.vector.FloatVector;
import jdk.incubator.vector.IntVector;
import jdk.incubator.vector.LongVector;
import jdk.incubator.vector.ShortVector;
import jdk.incubator.vector.VectorSpecies;

/**
 * The one width of each lane type. Once two kernels use a type at different widths, Java 17 puts
 * the vectors of both on the heap. So it does if it has no profile for a vector that is stored,
 * unless that is first cast to its exact class.
 */
public final class Species {
  public static final VectorSpecies<Byte> BYTES = ByteVector.SPECIES_PREFERRED;
  public static final VectorSpecies<Short> SHORTS = ShortVector.SPECIES_PREFERRED;
  public static final VectorSpecies<Integer> INTS = IntVector.SPECIES_PREFERRED;
  public static final VectorSpecies<Long> LONGS = LongVector.SPECIES_PREFERRED;
  public static final VectorSpecies<Float> FLOATS = FloatVector.SPECIES_PREFERRED;

  /** At most 256 bits: with 512, overlapping stores now and then halt a Zen 4 for 5 ms. */
  public static final VectorSpecies<Double> DOUBLES =
      LONGS.length() > 4 ? DoubleVector.SPECIES_256 : DoubleVector.SPECIES_PREFERRED;

  public static final Class<? extends ByteVector> EXACT_BYTES =
      BYTES.vectorType().asSubclass(ByteVector.class);
  public static final Class<? extends ShortVector> EXACT_SHORTS =
      SHORTS.vectorType().asSubclass(ShortVector.class);
  public static final Class<? extends LongVector> EXACT_LONGS =
      LONGS.vectorType().asSubclass(LongVector.class);
  public static final Class<? extends FloatVector> EXACT_FLOATS =
      FLOATS.vectorType().asSubclass(FloatVector.class);
  public static final Class<? extends DoubleVector> EXACT_DOUBLES =
      DOUBLES.vectorType().asSubclass(DoubleVector.class);

  private Species() {}
}
