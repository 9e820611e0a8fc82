package cellophone.trials.mishaps;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Set;
import java.util.TreeSet;

/**
 * One number that the piece must show. A kill can leave several that would be right: any that was
 * true since the last save. The first to be seen then settles it.
 */
final class Fact {
  private final String name;
  private final Set<Integer> possible = new TreeSet<>();
  private final Set<Integer> onDisk = new TreeSet<>();

  Fact(String name, int value) {
    this.name = name;
    set(value);
  }

  void set(int value) {
    possible.clear();
    allow(value);
  }

  void allow(int value) {
    possible.add(value);
    onDisk.add(value);
  }

  void saved() {
    onDisk.retainAll(possible);
  }

  void resumed() {
    possible.addAll(onDisk);
  }

  void check(int seen) {
    assertThat(seen).as(name).isIn(possible);
  }
}
