package cellophone.stream;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import cellophone.control.Controller;
import cellophone.light.ArtNet;
import cellophone.testing.Piece;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.junit.jupiter.api.Test;

class ModuleDriversTest {
  private static final String PATCH =
      "modules: {cells: {type: life, width: 8, height: 8}, %s: {type: artnet, in: cells},"
          + " %s: {type: artnet, in: cells}}";

  private final List<String> calls = new ArrayList<>();
  private final Set<String> failOnce = new HashSet<>(Set.of("close a", "open d"));

  private String call(String verb, String name) {
    calls.add(verb + " " + name);
    if (failOnce.remove(verb + " " + name)) {
      throw new IllegalStateException();
    }
    return name;
  }

  @Test
  void anUpdateThatThrowsIsFinishedByTheNext() {
    try (Piece piece = Piece.of(PATCH.formatted("a", "b"))) {
      ModuleDrivers<String> drivers =
          new ModuleDrivers<>(
              piece.engine,
              ArtNet.class,
              module -> call("open", module.key()),
              name -> call("close", name));
      calls.clear();
      piece.swap(Piece.patch(PATCH.formatted("c", "d")), Controller.NOW);
      assertThatThrownBy(drivers::update).isInstanceOf(IllegalStateException.class);
      assertThat(drivers.all()).containsExactly("b");
      assertThatThrownBy(drivers::update).isInstanceOf(IllegalStateException.class);
      assertThat(drivers.update()).isTrue();
      assertThat(drivers.update()).isFalse();
      assertThat(drivers.all()).containsExactly("c", "d");
      assertThat(calls).containsExactly("close a", "close b", "open c", "open d", "open d");
    }
  }
}
