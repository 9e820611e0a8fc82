package cellophone.explore;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.stream.IntStream;

/**
 * Chooses the takes, in rounds. The first half is spread evenly, and each later round lies closer
 * to the best so far. A round depends only on the rounds before it, so threads change nothing. If
 * there are takes enough for every combination, each is tried once.
 */
final class Search {
  /**
   * For each round after the first: how far a take strays from its parent, as a share of a range.
   */
  private static final double[] REACH = {0.15, 0.08, 0.04};

  /** One in so many takes is among the best, from which the parents are drawn. */
  private static final int ELITE = 6;

  /** After so many draws that were tried already, the values have all but run out. */
  private static final int ATTEMPTS = 2000;

  /**
   * The values of one take.
   *
   * @param number counts from 1, in the order of the search
   * @param positions on each axis
   */
  record Point(int number, List<Double> positions, List<Axis.Value> values) {}

  private final List<Axis> axes;
  private final int total;
  private final boolean isExhaustive;
  private final SplittableRandom random;
  private final Set<List<Axis.Value>> tried = new HashSet<>();
  private int round;

  Search(List<Axis> axes, int takes, long seed) {
    this.axes = axes;
    double combinations = axes.stream().mapToDouble(Axis::size).reduce(1, (a, b) -> a * b);
    isExhaustive = combinations <= takes;
    total = (int) Math.min(combinations, takes);
    random = new SplittableRandom(seed);
  }

  /** There are fewer only if a narrow range runs out of values. */
  int total() {
    return total;
  }

  /**
   * The next round; empty at the end.
   *
   * @param ranked the takes so far that have a score above 0, best first
   */
  List<Point> next(List<Point> ranked) {
    List<Point> points = new ArrayList<>();
    int left = total - tried.size();
    if (isExhaustive) {
      IntStream.range(0, left).forEach(i -> claim(combination(i)).ifPresent(points::add));
    } else if (round == 0) {
      spread((total + 1) / 2).forEach(each -> claim(each).ifPresent(points::add));
    } else if (round <= REACH.length) {
      int count = -Math.floorDiv(-left, REACH.length + 1 - round);
      for (int attempt = 0; points.size() < count && attempt < ATTEMPTS; attempt++) {
        // Where all near the best has been tried, it looks further.
        double reach = REACH[round - 1] * (1 + attempt / 10.0);
        Optional<Point> point =
            claim(ranked.isEmpty() || reach > 1 ? anywhere() : near(ranked, reach));
        if (point.isPresent()) {
          points.add(point.get());
          attempt = -1;
        }
      }
    }
    round++;
    return points;
  }

  /** Empty if those values have been tried. */
  private Optional<Point> claim(double[] positions) {
    List<Axis.Value> values =
        IntStream.range(0, axes.size()).mapToObj(i -> axes.get(i).at(positions[i])).toList();
    return tried.add(values)
        ? Optional.of(new Point(tried.size(), Arrays.stream(positions).boxed().toList(), values))
        : Optional.empty();
  }

  private double[] combination(long index) {
    double[] positions = new double[axes.size()];
    long rest = index;
    for (int i = positions.length - 1; i >= 0; i--) {
      long size = axes.get(i).size();
      positions[i] = (rest % size + 0.5) / size;
      rest /= size;
    }
    return positions;
  }

  /**
   * A Latin hypercube: each axis is cut into as many parts as there are takes, with one in each.
   */
  private List<double[]> spread(int count) {
    List<double[]> points = IntStream.range(0, count).mapToObj(i -> anywhere()).toList();
    List<Integer> parts = new ArrayList<>(IntStream.range(0, count).boxed().toList());
    for (int axis = 0; axis < axes.size(); axis++) {
      for (int i = 0; i < count; i++) {
        Collections.swap(parts, i, random.nextInt(i, count));
        points.get(i)[axis] = inside((parts.get(i) + points.get(i)[axis]) / count);
      }
    }
    return points;
  }

  private double[] anywhere() {
    return axes.stream().mapToDouble(axis -> random.nextDouble()).toArray();
  }

  private double[] near(List<Point> ranked, double reach) {
    int elite = Math.min(ranked.size(), Math.max(2, tried.size() / ELITE));
    Point parent = ranked.get(Math.min(random.nextInt(elite), random.nextInt(elite)));
    double[] positions = new double[axes.size()];
    for (int i = 0; i < positions.length; i++) {
      double from = parent.positions().get(i);
      if (axes.get(i).isOrdered()) {
        positions[i] = inside(from + reach * random.nextGaussian());
      } else {
        positions[i] = random.nextDouble() < 2 * reach ? random.nextDouble() : from;
      }
    }
    return positions;
  }

  /** Reflects at the ends, where clamping would heap takes up. */
  private static double inside(double position) {
    double folded = Math.abs(position) % 2;
    return Math.min(Math.nextDown(1.0), folded < 1 ? folded : 2 - folded);
  }
}
