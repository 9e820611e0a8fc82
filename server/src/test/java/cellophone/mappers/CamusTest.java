package cellophone.mappers;

import static java.util.stream.Collectors.counting;
import static java.util.stream.Collectors.groupingBy;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import cellophone.api.Grid;
import cellophone.api.Notes;
import cellophone.testing.Piece;
import cellophone.testing.Played;
import cellophone.testing.Vectors;
import com.fasterxml.jackson.databind.JsonNode;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class CamusTest {
  /** Of 10 ms. */
  private static final int TICK = 480;

  private static String patch(String life, String demon, String keys) {
    return "modules: {life: {type: life, rate: 0, %s}, demon: {type: cyclic, rate: 0, %s}, melody: {type: camus, life: life, demon: demon, tick: 10ms, %s}}"
        .formatted(life, demon, keys);
  }

  private static List<Played> notes(String patch, double seconds) {
    return Played.notes(Piece.patch(patch), "melody", seconds);
  }

  private static List<Played> notes(JsonNode vector) {
    return notes(
        patch(
            "start: " + vector.get("life"),
            "start: " + vector.get("demon"),
            "roots: " + vector.get("roots")),
        10);
  }

  @Test
  void tripletsMatchTheVectors() {
    for (JsonNode vector : Vectors.cases("camus")) {
      List<Played> expected = new ArrayList<>();

      for (JsonNode triplet : vector.get("triplets")) {
        for (int i = 0; i < 3; i++) {
          expected.add(
              new Played(
                  TICK * triplet.get("on").get(i).asLong(),
                  TICK * triplet.get("off").get(i).asLong(),
                  triplet.get("pitches").get(i).asDouble(),
                  triplet.get("instrument").asInt() + 1));
        }
      }
      assertThat(notes(vector).subList(0, expected.size()))
          .containsExactlyInAnyOrderElementsOf(expected);
    }
  }

  @Test
  void chordsInThreeDimensionsMatchTheVectorsAndEnterFromTheBottom() {
    for (JsonNode vector : Vectors.cases("camus3d")) {
      Iterator<Played> notes = notes(vector).iterator();
      for (JsonNode chord : vector.get("chords")) {
        List<Played> four = Stream.generate(notes::next).limit(4).toList();
        assertThat(four.stream().mapToDouble(Played::pitch).toArray())
            .isEqualTo(Arrays.stream(Vectors.numbers(chord.get("pitches"))).sorted().toArray());
        assertThat(four)
            .allMatch(
                note ->
                    note.off() == four.get(0).off()
                        && note.channel() == chord.get("instrument").asInt() + 1);
      }
    }
  }

  /** The starts and then the ends, in ticks, of the notes of a cell with those eight neighbours. */
  private static String timing(int neighbours) {
    int[][] steps = {{0, -1}, {0, 1}, {1, 0}, {-1, 0}, {-1, -1}, {1, 1}, {1, -1}, {-1, 1}};
    int[][] cells = new int[5][5];
    cells[2][2] = 1;
    IntStream.range(0, 8)
        .forEach(i -> cells[2 + steps[i][1]][2 + steps[i][0]] = neighbours >> (7 - i) & 1);
    int[][] marks = new int[5][5];
    marks[2][2] = 1;
    List<Played> three =
        notes(
                patch(
                    "start: " + Arrays.deepToString(cells),
                    "start: " + Arrays.deepToString(marks),
                    ""),
                0.3)
            .stream()
            .filter(note -> note.channel() == 2)
            .limit(3)
            .toList();
    long start = three.get(0).on();
    assertThat(three.get(2).on())
        .as("they overlap")
        .isLessThan(three.stream().mapToLong(Played::off).min().orElseThrow());
    assertThat(three).allMatch(note -> note.off() - start <= 5 * TICK);
    List<Played> rising = three.stream().sorted(Comparator.comparingDouble(Played::pitch)).toList();
    return Stream.concat(rising.stream().map(Played::on), rising.stream().map(Played::off))
        .map(time -> "" + (time - start) / TICK)
        .collect(joining());
  }

  @Test
  void theAndCodeHasTenOrdersAndThePapersExample() {
    assertThat(timing(0b0111_0000)).isEqualTo("102344");
    assertThat(
            IntStream.range(0, 256)
                .mapToObj(each -> timing(each).substring(0, 3))
                .collect(groupingBy(order -> order, counting())))
        .isEqualTo(
            Map.of(
                "011", 16L, "120", 16L, "110", 16L, "101", 16L, "000", 32L, "021", 32L, "210", 32L,
                "012", 32L, "102", 32L, "201", 32L));
  }

  @ParameterizedTest
  @ValueSource(strings = {"columns", "rows", "random"})
  void eachLiveCellIsOneTripletAndThenBothAutomataStep(String order) {
    try (Piece piece =
        Piece.of(
            patch(
                "width: 8, height: 8, start: [[0, 1, 0], [0, 0, 1], [1, 1, 1]]",
                "width: 8, height: 8",
                "order: " + order))) {
      List<Grid> life = piece.watch("life", Grid.class);
      List<Grid> demon = piece.watch("demon", Grid.class);
      List<Notes> frames = piece.watch("melody", Notes.class);
      piece.play(2);
      for (int t = 0; t < 4; t++) {
        Grid grid = life.get(t);
        long end = life.get(t + 1).time();
        assertThat(
                Played.notes(frames).stream()
                    .filter(note -> note.on() >= grid.time() && note.off() <= end)
                    .map(Played::pitch))
            .containsExactlyInAnyOrderElementsOf(
                IntStream.range(0, 64)
                    .filter(i -> grid.get(i % 8, i / 8) == 1)
                    .boxed()
                    .flatMap(
                        i ->
                            DoubleStream.of(0, i % 8, i % 8 + Math.floorDiv(i, 8))
                                .mapToObj(step -> 48 + step))
                    .toList());
        assertThat(demon.get(t + 1).time()).isEqualTo(end);
      }
      assertThat(IntStream.range(0, 64))
          .as("the glider has moved")
          .allMatch(
              i -> life.get(4).get((i + 1) % 8, (i / 8 + 1) % 8) == life.get(0).get(i % 8, i / 8));
    }
  }

  @Test
  void theChainHasItsLongRunShares() {
    List<Played> notes = notes(patch("depth: 12", "depth: 12", "").replace("10ms", "2ms"), 200);
    double[] shares = new double[5];
    for (int i = 0; i < 50_000; i++) {
      shares[(int) ((notes.get(i + 1).on() - notes.get(i).on()) / 96)] += 1 / 50_000.0;
    }
    assertThat(shares).containsExactly(new double[] {0, 0.403, 0.419, 0, 0.177}, within(0.02));
  }

  @Test
  void defaultLifeComesToLoop() {
    assertThat(
            Piece.frames("modules: {life: {type: life, rate: 1000}}", "life", Grid.class, 3000)
                .stream()
                .filter(grid -> grid.generation() == 0))
        .hasSizeBetween(4, 40);
  }

  @Test
  void quarterTonesFoldIntoTheRangeAndAnotherProgramCanBeTheClock() {
    try (Piece piece =
        Piece.of(
            patch(
                "start: [[0, 0, 0], [0, 0, 0], [0, 1, 0]]",
                "width: 3, height: 3",
                "running: off, divisions: 2, roots: B4, high: 72"))) {
      List<Notes> frames = piece.watch("melody", Notes.class);
      IntStream.of(5000, 7000, 13_000, 14_000).forEach(time -> piece.at(time, "/melody/step"));
      piece.play(1);
      assertThat(Played.notes(frames))
          .extracting(note -> note.on() + " " + note.off() + " " + note.pitch())
          .containsExactlyInAnyOrder("5000 13000 71.0", "7000 14000 71.5", "7000 14000 60.5");
    }
  }

  @Test
  void stoppingEndsItsNotes() {
    try (Piece piece = Piece.of(patch("", "", "").replace("10ms", "1s"))) {
      List<Notes> frames = piece.watch("melody", Notes.class);
      piece.at(9000, "/melody/running", 0).play(3);
      assertThat(Played.notes(frames)).isNotEmpty().allMatch(note -> note.off() == 9000);
    }
  }

  @Test
  void aSweepPlaysColumnsFromTheBottomUp() {
    List<Played> notes =
        notes(
            """
        modules:
          roll: {type: life, rule: B/S012345678, rate: 0, revive: off, start: [[0, 1, 0], [0, 0, 0], [1, 1, 0]]}
          melody: {type: sweep, in: roll, tick: 10ms, scale: minor, tonic: A, low: A3}
        """,
            0.06);
    assertThat(notes.subList(0, 4))
        .containsExactlyInAnyOrder(
            new Played(0, 480, 57, 1),
            new Played(480, 960, 57, 1),
            new Played(480, 960, 60, 1),
            new Played(1440, 1920, 57, 1));
    List<Played> crowded =
        notes(
            "modules: {roll: {type: life, density: 1, rate: 0, width: 200}, melody: {type: sweep, in: roll, tick: 10ms, polyphony: 3}}",
            1.001);
    assertThat(crowded.stream().collect(groupingBy(Played::on, counting())).values())
        .containsOnly(3L);
    assertThat(crowded.stream().map(Played::pitch).distinct()).hasSize(16);
  }
}
