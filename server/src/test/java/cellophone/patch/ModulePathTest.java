package cellophone.patch;

import static org.assertj.core.api.Assertions.assertThat;

import cellophone.testing.Piece;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ModulePathTest {
  @Test
  void pathsNestToAnyDepth() {
    ParameterPath path = ModulePath.of("wood", "keys").resolve(ParameterPath.parse("tones/shift"));
    assertThat(path.module().names()).containsExactly("wood", "keys", "tones");
    assertThat(path.address()).isEqualTo("/wood/keys/tones/shift");
    assertThat(ParameterPath.ofAddress("/wood/keys/tones/shift")).contains(path);
    assertThat(path.rest().rest()).hasToString("tones/shift").matches(ParameterPath::isInner);
    assertThat(path.rest().rest().rest()).hasToString("shift").matches(own -> !own.isInner());
  }

  @ParameterizedTest
  @ValueSource(strings = {"", "/", "/cells", "cells/rate"})
  void anAddressNeedsAModuleAndAParameter(String address) {
    assertThat(ParameterPath.ofAddress(address)).isEmpty();
  }

  @Test
  void anAddressIsSplitWhereTheModulesEnd() {
    ModulePlan keys = Piece.patch("modules: {keys: {type: voices}}").module("keys");
    assertThat(keys.leadingParameter(ModulePath.of("tones", "shift", "ramp")))
        .isEqualTo(ModulePath.of("tones").parameter("shift"));
    assertThat(keys.leadingParameter(ModulePath.of("gain", "ramp")))
        .isEqualTo(ModulePath.EMPTY.parameter("gain"));
    assertThat(keys.inner(ModulePath.of("tones", "deeper"))).isEmpty();
  }

  @Test
  void aPortsHashCodeIsTheOneThatStoredNoteIdsWereSaltedWith() {
    assertThat(new PortRef("melody", "out").hashCode()).isEqualTo(948455006);
  }

  @ParameterizedTest
  @ValueSource(strings = {"view", "Health", "metrics"})
  void aModuleCannotHideARouteOfTheWebServer(String name) {
    assertThat(Piece.refusal("modules: {%s: {type: lfo}}".formatted(name)))
        .contains("the name '" + name + "' is taken by an address of the web server");
  }
}
