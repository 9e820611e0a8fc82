package cellophone.mappers;

import static java.util.stream.Collectors.counting;
import static java.util.stream.Collectors.groupingBy;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;
import static org.assertj.core.api.Assertions.within;

import cellophone.api.Grid;
import cellophone.harness.Harness;
import cellophone.harness.ModuleUnderTest;
import cellophone.harness.Note;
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
import org.assertj.core.groups.Tuple;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class CamusTest {
  /** Samples in a tick of 10 ms. */
  private static final int TICK = 480;

  /** A melody, and the two automata that it reads and steps. */
  private record Chain(ModuleUnderTest life, ModuleUnderTest demon, ModuleUnderTest melody) {
    static Chain of(String life, String demon, String melody) {
      Harness harness = new Harness();
      return new Chain(
          harness.add("life", "rate: 0, " + life),
          harness.add("demon", "cyclic", "rate: 0, " + demon),
          harness.add("melody", "camus", "life: life, demon: demon, " + melody));
    }

    List<Note> notes(double seconds) {
      return melody.play(seconds).out().notes();
    }
  }

  private static List<Note> notes(JsonNode vector) {
    return Chain.of(
            "start: " + vector.get("life"),
            "start: " + vector.get("demon"),
            "tick: 10ms, roots: " + vector.get("roots"))
        .notes(10);
  }

  @Test
  void tripletsMatchTheVectors() {
    for (JsonNode vector : Vectors.cases("camus")) {
      List<Tuple> expected = new ArrayList<>();
      for (JsonNode triplet : vector.get("triplets")) {
        for (int i = 0; i < 3; i++) {
          expected.add(
              tuple(
                  TICK * triplet.get("on").get(i).asLong(),
                  TICK * triplet.get("off").get(i).asLong(),
                  triplet.get("pitches").get(i).asDouble(),
                  triplet.get("instrument").asInt() + 1));
        }
      }
      assertThat(notes(vector).subList(0, expected.size()))
          .extracting(Note::on, Note::off, Note::pitch, Note::channel)
          .containsExactlyInAnyOrderElementsOf(expected);
    }
  }

  @Test
  void chordsInThreeDimensionsMatchTheVectorsAndEnterFromTheBottom() {
    for (JsonNode vector : Vectors.cases("camus3d")) {
      Iterator<Note> notes = notes(vector).iterator();
      for (JsonNode chord : vector.get("chords")) {
        List<Note> four = Stream.generate(notes::next).limit(4).toList();
        assertThat(four.stream().mapToDouble(Note::pitch).toArray())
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
    List<Note> three =
        Chain.of(
                "start: " + Arrays.deepToString(cells),
                "start: " + Arrays.deepToString(marks),
                "tick: 10ms")
            .notes(0.3)
            .stream()
            .filter(note -> note.channel() == 2)
            .limit(3)
            .toList();
    long start = three.get(0).on();
    assertThat(three.get(2).on())
        .as("they overlap")
        .isLessThan(three.stream().mapToLong(Note::off).min().orElseThrow());
    assertThat(three).allMatch(note -> note.off() - start <= 5 * TICK);
    List<Note> rising = three.stream().sorted(Comparator.comparingDouble(Note::pitch)).toList();
    return Stream.concat(rising.stream().map(Note::on), rising.stream().map(Note::off))
        .map(time -> "" + (time - start) / TICK)
        .collect(joining());
  }

  @Test
  void neighboursGiveTenOrdersOfEntryAndThePapersExample() {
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
    Chain chain =
        Chain.of(
            "width: 8, height: 8, start: [[0, 1, 0], [0, 0, 1], [1, 1, 1]]",
            "width: 8, height: 8",
            "tick: 10ms, order: " + order);
    List<Note> notes = chain.notes(2);
    List<Grid> life = chain.life.out().frames(Grid.class);
    List<Grid> demon = chain.demon.out().frames(Grid.class);
    for (int t = 0; t < 4; t++) {
      Grid grid = life.get(t);
      long end = life.get(t + 1).time();
      assertThat(
              notes.stream()
                  .filter(note -> note.on() >= grid.time() && note.off() <= end)
                  .map(Note::pitch))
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

  @Test
  void theMarkovRhythmHasItsLongRunShares() {
    List<Note> notes = Chain.of("depth: 12", "depth: 12", "tick: 2ms").notes(200);
    double[] shares = new double[5];
    for (int i = 0; i < 50_000; i++) {
      shares[(int) ((notes.get(i + 1).on() - notes.get(i).on()) / 96)] += 1 / 50_000.0;
    }
    assertThat(shares).containsExactly(new double[] {0, 0.403, 0.419, 0, 0.177}, within(0.02));
  }

  @Test
  void quarterTonesFoldIntoTheRangeAndStepsCanBeTheClock() {
    Chain chain =
        Chain.of(
            "start: [[0, 0, 0], [0, 0, 0], [0, 1, 0]]",
            "width: 3, height: 3",
            "tick: 10ms, running: off, divisions: 2, roots: B4, high: 72");
    IntStream.of(5000, 7000, 13_000, 14_000).forEach(time -> chain.melody.at(time).fire("step"));
    assertThat(chain.notes(1))
        .extracting(note -> note.on() + " " + note.off() + " " + note.pitch())
        .containsExactlyInAnyOrder("5000 13000 71.0", "7000 14000 71.5", "7000 14000 60.5");
  }

  @Test
  void stoppingEndsItsNotes() {
    Chain chain = Chain.of("", "", "tick: 1s");
    chain.melody.at(9000).set("running", "off");
    assertThat(chain.notes(3)).isNotEmpty().allMatch(note -> note.off() == 9000);
  }
}
