package cellophone.control;

import static org.assertj.core.api.Assertions.assertThat;

import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;

class DecimalsTest {
  @Property(seed = "1")
  void aTypedDecimalOfUpToSixDigitsComesBackExactly(
      @ForAll @IntRange(min = -999_999, max = 999_999) int digits,
      @ForAll @IntRange(max = 15) int places) {
    String typed = digits + "e-" + places;
    assertThat(Decimals.widen(Float.parseFloat(typed))).isEqualTo(Double.parseDouble(typed));
  }

  @Property(seed = "2")
  void anyFloatIsStillThatFloat(@ForAll int bits) {
    float value = Float.intBitsToFloat(bits * 0x9E3779B1);
    assertThat(Float.valueOf((float) Decimals.widen(value))).isEqualTo(Float.valueOf(value));
  }
}
