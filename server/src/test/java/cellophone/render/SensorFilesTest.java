package cellophone.render;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import cellophone.patch.Patch;
import cellophone.schedule.SensorScript;
import cellophone.testing.Piece;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDateTime;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class SensorFilesTest {
  private static final Instant START = Instant.parse("2027-03-26T23:00:00Z");
  private static final Patch PATCH =
      Piece.patch(
          """
          modules:
            crowd: {type: sensor, address: /visitors, rest: -1}
            place: {type: sensor, count: 2, rest: 7}
          schedule: {zone: Europe/Berlin}
          """);

  @TempDir Path folder;

  private final List<String> warnings = new ArrayList<>();

  private SensorScript read(String table) throws IOException {
    Path file = Files.writeString(folder.resolve("t.csv"), table.replace("/ ", "\r\n"));
    return SensorFiles.read(file, PATCH, START, warnings::add);
  }

  private static double[] at(SensorScript script, String sensor, String local) {
    SensorScript.Cursor cursor = script.cursor(PATCH.module(sensor), START, PATCH.audio());
    Instant instant = LocalDateTime.parse(local).atZone(ZoneId.of("Europe/Berlin")).toInstant();
    cursor.moveTo(Duration.between(START, instant).toSeconds() * Piece.RATE);
    return cursor.values();
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "time,crowd/ 10:00,0.5/ 14:30,2",
        "\uFEFFDoor counts/ / Zeit;Crowd;/ 10:00:00;0,5;/ 12:00:00;;/ 14:30:00;2;/ ;;",
        "/visitors\ttime/ 2\t2:30 PM/ 0.5\t10:00 am",
        "date,time,crowd/ 2027-03-28,10:00,0.5/ 2027-03-28,12:00,NA/ 2027-03-28,14:30,2",
        "Zeit;crowd/ 28.03.2027 10:00;0,5/ 28.3.2027 14:30;2",
        "at,crowd.x/ 2027-03-28T08:00:00Z,0.5/ 2027-03-28 14:30:00.0+02:00,2"
      })
  void theseAreOneTableAlsoOnADayOfDaylightSaving(String table) throws IOException {
    SensorScript script = read(table);
    assertThat(at(script, "crowd", "2027-03-28T09:59:59")).containsExactly(-1);
    assertThat(at(script, "crowd", "2027-03-28T10:00")).containsExactly(0.5);
    assertThat(at(script, "crowd", "2027-03-28T14:29:59")).containsExactly(0.5);
    assertThat(at(script, "crowd", "2027-03-28T23:59")).containsExactly(2);
    assertThat(at(script, "place", "2027-03-28T12:00")).containsExactly(7, 7);
    assertThat(warnings).isEmpty();
  }

  @Test
  void aTableWithoutDatesRepeatsAndAMisspeltColumnIsNamed() throws IOException {
    SensorScript script = read("time,place.y,crowds/ 10:00,3,1");
    assertThat(at(script, "place", "2027-06-01T09:00")).containsExactly(7, 7);
    assertThat(at(script, "place", "2027-06-01T11:00")).containsExactly(7, 3);
    assertThat(warnings).singleElement().asString().contains("'crowds' is left out", "crowd");
  }

  @ParameterizedTest
  @ValueSource(strings = {"time;crowd/ 10:00;1.200", "time,crowd/ 10:00,\"1,200\""})
  void whatMayBeThousandsGetsAWarning(String table) throws IOException {
    assertThat(at(read(table), "crowd", "2027-06-01T11:00")).containsExactly(1.2);
    assertThat(warnings).singleElement().asString().contains("line 2", "read as fractions");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          time,people/ 10:00,1                          | no header that names one of crowd
          time,crowd                                    | no row
          time,crowd/ 10:00,many                        | line 2, column 2
          time,crowd/ 25:00,1                           | line 2: expected a time
          time,crowd/ 600,1                             | line 2: expected a time
          time,crowd/ 03/04/2027 10:00,1                | line 2: expected a time
          time,crowd/ 2027-02-30 10:00,1                | line 2: expected a time
          time,crowd/ 10:00,1/ 2027-04-01 10:00,1       | line 3: either every row
          time,crowd/ 2026-04-01 10:00,1                | from before the show
          time,crowd,Crowd/ 10:00,1,2                   | two columns
          """)
  void mistakesAreNamed(String table, String why) {
    assertThatThrownBy(() -> read(table)).isInstanceOf(IOException.class).hasMessageContaining(why);
  }
}
