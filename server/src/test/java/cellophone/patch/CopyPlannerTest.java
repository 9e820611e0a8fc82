package cellophone.patch;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import cellophone.testing.Piece;
import org.junit.jupiter.api.Test;

class CopyPlannerTest {
  @Test
  void copiesThatAreAlikeShareADeclarationButKeepTheirNumbersAndSources() {
    Patch patch =
        Piece.patch(
            """
            modules:
              cells: {type: cyclic, copies: 3, rate: "= 10 * n"}
              bins:  {type: histogram, copies: 3, in: cells#}
            """);
    assertThat(patch.module("cells3").outputs()).isSameAs(patch.module("cells1").outputs());
    assertThat(patch.module("cells3").setting("rate")).isEqualTo(30.0);
    assertThat(patch.module("bins3").sources()).containsExactly(new PortRef("cells3", "out"));
  }

  @Test
  void aCopyWhoseSourceHasAnotherShapeIsDeclaredItself() {
    Patch patch =
        Piece.patch(
            """
            modules:
              cells: {type: cyclic, copies: 2, states: "= 4 * n"}
              bins:  {type: histogram, copies: 2, in: cells#}
            """);
    assertThat(patch.module("bins1").outputs().get(0).shape().size()).isEqualTo(4);
    assertThat(patch.module("bins2").outputs().get(0).shape().size()).isEqualTo(8);
  }

  @Test
  void aNumberThatTheDeclarationLooksAtIsLookedAtInEachCopy() {
    Patch patch =
        Piece.patch(
            "modules: {cells: {type: voter, copies: 2, keep: 0, jitter: '= (2 - n) / 10'}}");
    assertThat(patch.module("cells1").warnings()).isEmpty();
    assertThat(patch.module("cells2").warnings().toString()).contains("chessboard");
  }

  @Test
  void aMistakeInALaterCopyIsFound() {
    assertThatThrownBy(
            () -> Piece.patch("modules: {cells: {type: cyclic, copies: 2, rate: '= 1.5 - n'}}"))
        .hasMessageContaining("which comes to -0.5");
  }
}
