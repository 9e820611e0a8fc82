package cellophone.simd;

import jdk.incubator.vector.ByteVector;
import jdk.incubator.vector.DoubleVector;
import jdk.incubator.vector.FloatVector;
import jdk.incubator.vector.IntVector;
import jdk.incubator.vector.LongVector;
import jdk.incubator.vector.ShortVector;
import jdk.incubator.vector.VectorSpecies;

/**
 * The vector width that all kernels use for each lane type. If two kernels use one lane type at
 * different widths, Java 17 allocates the vectors of both on the heap. In the few starts in which
 * it has no type profile yet, it does the same for a vector that is stored, and for one from a
 * loop's last turn whose method is called. So those are first cast to their {@code EXACT_} class.
 */
public final class Species {
  public static final VectorSpecies<Byte> BYTES = ByteVector.SPECIES_PREFERRED;
  public static final VectorSpecies<Short> SHORTS = ShortVector.SPECIES_PREFERRED;
  public static final VectorSpecies<Integer> INTS = IntVector.SPECIES_PREFERRED;
  public static final VectorSpecies<Long> LONGS = LongVector.SPECIES_PREFERRED;
  public static final VectorSpecies<Float> FLOATS = FloatVector.SPECIES_PREFERRED;

  /** At most 256 bits: with 512, overlapping stores occasionally stall a Zen 4 for 5 ms. */
  public static final VectorSpecies<Double> DOUBLES =
      LONGS.length() > 4 ? DoubleVector.SPECIES_256 : DoubleVector.SPECIES_PREFERRED;

  public static final Class<? extends ByteVector> EXACT_BYTES =
      BYTES.vectorType().asSubclass(ByteVector.class);
  public static final Class<? extends ShortVector> EXACT_SHORTS =
      SHORTS.vectorType().asSubclass(ShortVector.class);
  public static final Class<? extends IntVector> EXACT_INTS =
      INTS.vectorType().asSubclass(IntVector.class);
  public static final Class<? extends LongVector> EXACT_LONGS =
      LONGS.vectorType().asSubclass(LongVector.class);
  public static final Class<? extends FloatVector> EXACT_FLOATS =
      FLOATS.vectorType().asSubclass(FloatVector.class);
  public static final Class<? extends DoubleVector> EXACT_DOUBLES =
      DOUBLES.vectorType().asSubclass(DoubleVector.class);

  private Species() {}
}
