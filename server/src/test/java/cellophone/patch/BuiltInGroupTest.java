package cellophone.patch;

import static org.assertj.core.api.Assertions.assertThat;

import cellophone.api.ModuleType;
import cellophone.api.Processor;
import cellophone.api.Setup;
import cellophone.api.Types;
import cellophone.testing.Piece;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class BuiltInGroupTest {
  @ParameterizedTest
  @ValueSource(strings = {"hodgepodge", "life", "voter", "cyclic"})
  void theBuiltInGroupSoundsWithAnyAutomaton(String type) {
    String text =
        "modules: {cells: {type: %s, width: 32, height: 32}, drone: {type: histogram-synth, in: cells}, out: {type: output, in: drone}}";
    assertThat(Piece.sound(text.formatted(type), 1).cut(0.5, 1).level()).isBetween(-45.0, -6.0);
  }

  @Test
  void aPatchsOwnGroupAndAPlugInKeepTheirNames() {
    String own =
        """
        groups:
          histogram-synth: {modules: {hum: {type: oscillator}}}
          oscillator: {modules: {pure: {type: oscillator, waveform: sine}}}
        modules: {a: {type: histogram-synth}}
        """;
    assertThat(Piece.patch(own).modules()).containsKey("a/hum/pure");
    Patch patch =
        Piece.patch(
            "modules: {a: {type: histogram-synth, copies: 3}, n: {type: lfo}, group: {type: range, in: n}}",
            new Printer());
    assertThat(patch.module("a").setting("copies")).isEqualTo(3);
  }

  /** A plug-in from before there were copies or built-in groups. */
  private record Printer() implements ModuleType {
    @Override
    public String name() {
      return "histogram-synth";
    }

    @Override
    public String help() {
      return "Prints.";
    }

    @Override
    public Processor declare(Setup setup) {
      setup.fixed("copies", Types.whole(1, 9), 1, "How many.");
      return tick -> {};
    }
  }
}
