package cellophone.explore;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import cellophone.patch.BadPatch;
import cellophone.patch.Patch;
import cellophone.testing.Piece;
import java.util.List;
import java.util.stream.DoubleStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.Chars;
import net.jqwik.api.constraints.DoubleRange;
import net.jqwik.api.constraints.Scale;
import net.jqwik.api.constraints.StringLength;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class VariationReaderTest {
  private static final Patch PATCH =
      Piece.patch(
          """
          modules:
            Cells: {type: hodgepodge}
            zoned: {type: hodgepodge, g: [100, 200]}
            life:  {type: life}
            tune:  {type: sweep, in: life}
            keys:  {type: voices, in: tune, modules: {tone: {type: oscillator}}}
            wood:  {type: histogram-synth, copies: 2, in: cells}
            hum:   {type: oscillator}
          """);

  private static Variation read(String flag) throws BadPatch {
    return new VariationReader(PATCH, 64).read(List.of(flag)).get(0);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          /cells/g=20..400                   | 20; 210; 400
          CELLS/G = 400 .. 20                | 20; 210; 400
          /cells/g=0..2000                   | 0; 1000; 2000
          /cells/k1                          | 1; 5; 8
          /zoned/g=20..400                   | 20; 210; 400
          /cells/density=10%..0.3            | 0.1; 0.2; 0.3
          /hum/frequency=A2..A4              | 110Hz; 220Hz; 440Hz
          /keys/tone/frequency=100..1.6kHz   | 100Hz; 400Hz; 1600Hz
          /wood/fundamental=A1..A3           | 55Hz; 110Hz; 220Hz
          /hum/gain=-inf..12dB               | -96dB; -19.63dB; 12dB
          /tune/tick=1/8 beat..2 beats       | 0.125 beats; 0.5 beats; 2 beats
          /tune/tick=1 beat..1 bar           | 1 beats; 2 beats; 4 beats
          /cells/width=16..48                | 16; 32; 48
          /wood/copies=2..8                  | 2; 5; 8
          /cells/neighbourhood               | moore; von-neumann; von-neumann
          /cells/running                     | on; off; off
          /cells/g=1, 2,3,                   | 1; 2; 3
          /life/type=life,voter              | life; voter; voter
          /audio/rate=22050,44100            | 22050; 44100; 44100
          /zoned/g=[1,2],[3, 4]              | [1,2]; [3, 4]; [3, 4]
          /cells/g== min(1, 2),3             | = min(1, 2); 3; 3
          /life/start=../a.rle,x/../it's.rle | ../a.rle; x/../it's.rle; x/../it's.rle
          /life/rule=23/3,"R2,C0,M1,S7..9,B7..8,NM" | 23/3; R2,C0,M1,S7..9,B7..8,NM; R2,C0,M1,S7..9,B7..8,NM
          seed                               | 1; 33; 64
          /seed=-2..2                        | -2; 0; 2
          seed=7,007,9                       | 7; 9; 9
          """)
  void valuesLieOnTheParametersOwnScale(String flag, String firstMiddleAndLast) throws BadPatch {
    Axis axis = read(flag).axis();
    assertThat(
            DoubleStream.of(0, 0.5, Math.nextDown(1.0))
                .mapToObj(position -> axis.at(position).text())
                .collect(joining("; ")))
        .isEqualTo(firstMiddleAndLast);
  }

  @Test
  void aPatternReachesWhatAMessageWould() throws BadPatch {
    assertThat(read("/*/g=1..9").addresses()).containsExactly("/cells/g", "/zoned/g");
    assertThat(read("/wood?/fundamental").addresses())
        .containsExactly("/wood1/fundamental", "/wood2/fundamental");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          /cels/g=1..9              | did you mean 'cells'?
          /cells/rat=1..9           | did you mean 'rate'?
          /cells/densty             | did you mean 'density'?
          /wood/fundamentl=1,2      | did you mean 'fundamental'?
          /keys/tone/frequncy=1,2   | frequency'?
          /*/densty=0..1            | did you mean '/*/density'?
          /cells=1..2               | expected /module/parameter=value
          /cells/reset=1,2          | reset
          /cells/width              | say which values to try
          /cells/g=                 | expected a range
          /cells/g=20..             | found nothing
          /cells/g=1.5..3           | a whole number
          /cells/g=1..5,9           | one range, or a list
          /hum/frequency=1s..2s     | write it like 440Hz
          /cells/edges=wrap..dead   | a range needs a number
          /tune/tick=1s..2 beats    | both ends in beats
          /zoned/g=[1,2             | do not pair up
          /{cells/g=1               | never closed
          seed=a,b                  | a whole number
          """)
  void aMistakeIsRefusedWithItsCause(String flag, String why) {
    assertThatThrownBy(() -> read(flag))
        .isInstanceOf(BadPatch.class)
        .hasMessageStartingWith("--vary " + flag + ": ")
        .hasMessageContaining(why);
  }

  @Test
  void nothingVariesTwice() {
    assertThatThrownBy(() -> new VariationReader(PATCH, 9).read(List.of("/*/g", "/Cells/g=1,2")))
        .hasMessageContaining("--vary /*/g varies /cells/g already");
  }

  @Property(tries = 100)
  void aRoundedValueStaysInItsRange(
      @ForAll @DoubleRange(min = 0.001, max = 20_000) @Scale(6) double one,
      @ForAll @DoubleRange(min = 0.001, max = 20_000) @Scale(6) double other,
      @ForAll @DoubleRange(max = 0.9999) @Scale(4) double position)
      throws BadPatch {
    String text = read("/hum/frequency=" + one + ".." + other).axis().at(position).text();
    assertThat(Double.parseDouble(text.replace("Hz", "")))
        .isBetween(Math.min(one, other), Math.max(one, other));
  }

  @Property(tries = 300)
  void anyTextIsReadOrRefused(
      @ForAll @Chars({'.', ',', '1', '0', '-', '[', ']', '"', '=', '/', ' '}) @StringLength(max = 8)
          String values) {
    for (String name : List.of("/cells/g=", "/hum/gain=", "seed=")) {
      try {
        assertThat(read(name + values).axis().at(0.5).text()).isNotNull();
      } catch (BadPatch refused) {
        assertThat(refused.why()).isNotBlank();
      }
    }
  }
}
