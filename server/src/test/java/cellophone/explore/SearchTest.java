package cellophone.explore;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.function.ToDoubleFunction;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.api.Test;

class SearchTest {
  private static final Axis THOUSAND = new Axis.Wholes(0, 1000, true);

  private static long value(Search.Point point, int axis) {
    return (Long) point.values().get(axis).plain();
  }

  private static List<Search.Point> all(Search search, ToDoubleFunction<Search.Point> loss) {
    List<Search.Point> points = new ArrayList<>();
    for (List<Search.Point> round = search.next(List.of());
        !round.isEmpty();
        round = search.next(points.stream().sorted(Comparator.comparingDouble(loss)).toList())) {
      points.addAll(round);
    }
    return points;
  }

  @Property(tries = 200)
  void itMakesAsManyDifferentTakesAsAreAskedForOrExist(
      @ForAll @IntRange(min = 1, max = 12) int wide,
      @ForAll @IntRange(min = 1, max = 12) int seeds,
      @ForAll @IntRange(min = 1, max = 100) int takes,
      @ForAll long seed) {
    Search search =
        new Search(
            List.of(new Axis.Wholes(5, wide, true), new Axis.Wholes(1, seeds, false)), takes, seed);
    List<Search.Point> points = all(search, point -> value(point, 0));
    assertThat(points).hasSize(Math.min(takes, wide * seeds)).hasSize(search.total());
    assertThat(points).extracting(Search.Point::values).doesNotHaveDuplicates();
    assertThat(points).allMatch(point -> value(point, 0) >= 5 && value(point, 0) < 5 + wide);
  }

  @Property(tries = 20)
  void theFirstHalfCoversEachRange(@ForAll long seed) {
    List<Search.Point> first = new Search(List.of(THOUSAND, THOUSAND), 40, seed).next(List.of());
    assertThat(first.stream().map(point -> value(point, 0) / 50).distinct()).hasSize(20);
    assertThat(first.stream().map(point -> value(point, 1) / 50).distinct()).hasSize(20);
  }

  /** By chance, one take in eight would lie that near the peak. */
  @Test
  void theSecondHalfGathersAtTheBest() {
    ToDoubleFunction<Search.Point> distance =
        point -> Math.hypot(value(point, 0) - 700.0, value(point, 1) - 250.0);
    for (int seed = 0; seed < 20; seed++) {
      List<Search.Point> points = all(new Search(List.of(THOUSAND, THOUSAND), 64, seed), distance);
      assertThat(points.subList(32, 64).stream().mapToDouble(distance).filter(far -> far < 200))
          .hasSizeGreaterThan(14);
    }
  }

  @Test
  void aRangeThatRunsOutOfValuesEnds() {
    Axis one = new Axis.Span(position -> 0.5, false, "", true);
    assertThat(all(new Search(List.of(one), 64, 1), point -> 0)).hasSize(1);
  }
}
