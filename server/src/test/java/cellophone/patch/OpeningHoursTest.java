package cellophone.patch;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import cellophone.testing.Piece;
import java.time.Instant;
import java.time.LocalTime;
import java.time.ZoneOffset;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class OpeningHoursTest {
  private static final Instant MONDAY = Instant.parse("2027-03-01T00:00:00Z");

  private static String yaml(String keys) {
    return "modules: {a: {type: life}}\nschedule: {zone: UTC, " + keys + "}";
  }

  private static String hoursOfMonday(Patch patch) {
    return patch.automation().schedule().openings(MONDAY, MONDAY.plusSeconds(86_399)).stream()
        .map(
            each ->
                LocalTime.ofInstant(each.from(), ZoneOffset.UTC)
                    + "-"
                    + LocalTime.ofInstant(each.to(), ZoneOffset.UTC))
        .collect(joining(" "));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "10am-6pm|10:00-18:00",
        "10:30 AM – 6.15 p.m.|10:30-18:15",
        "10\u202fam to 6\u00a0pm|10:00-18:00",
        "10-6pm|10:00-18:00",
        "1:30-5pm|13:30-17:00",
        "10am-6|10:00-18:00",
        "9-1am|21:00-01:00",
        "10am-12pm, 2pm-17:30|10:00-12:00 14:00-17:30",
        "noon-midnight|12:00-00:00",
        "6pm-12am|18:00-00:00",
        "12am-6am|00:00-06:00",
        "9:00-17:00|09:00-17:00",
        "6:00-22:00|06:00-22:00",
        "10:00-06:00|10:00-06:00",
        "22:00-2:00|22:00-02:00",
        "19:00-10:00|19:00-10:00",
        "00:00-24:00|00:00-00:00"
      })
  void clearHoursAreReadWithoutAWarning(String written, String meant) {
    Patch patch = Piece.patch(yaml("open: {mon: '" + written + "'}"));
    assertThat(hoursOfMonday(patch)).isEqualTo(meant);
    assertThat(patch.warnings()).isEmpty();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "10:00-6:00|10:00-06:00|6:00 is on the next day, after 20 hours; write 18:00, or 06:00",
        "11:00-10:00|11:00-10:00|write 22:00, or 10:00am",
        "9:00-9:00|09:00-09:00|write 21:00, or 09:00",
        "10:00-12:00, 1:00-5:00|01:00-05:00 10:00-12:00|write 13:00, or 01:00",
        "6:00-9:00|06:00-09:00|write 18:00, or 06:00",
        "12am-6pm|00:00-18:00|write 12pm for noon",
        "6pm-12pm|18:00-12:00|write 12am for midnight"
      })
  void doubtfulHoursCountAsWrittenWithAWarning(String written, String read, String warning) {
    Patch patch = Piece.patch(yaml("open: {mon: '" + written + "'}"));
    assertThat(hoursOfMonday(patch)).isEqualTo(read);
    assertThat(patch.warnings()).map(Mistake::why).singleElement().asString().contains(warning);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      value = {
        "open: {thu: 10:00-21:00, wed-fri: 10:00-18:00}|'thu' never counts, since 'wed-fri'",
        "open: {mon: closed, daily: 10am-6pm}|'mon' never counts, since 'daily'",
        "open: {sat-sun: 1pm-2pm, sat: 1pm-3pm, sun: closed}|'sat-sun' never counts",
        "open: {2027-12-24: 1pm-2pm, 12-20..12-31: closed}|'2027-12-24' never counts",
        "open: {02-29: 1pm-2pm, 02-01..03-01: closed}|'02-29' never counts",
        "open: {2027-12-25: 1pm-2pm}, closed: 12-25|'2027-12-25' never counts, since 'closed'",
        "open: {mon: 1pm-2pm}, closed: mon|'mon' never counts, since 'closed'"
      })
  void anEntryThatNeverCountsGetsAWarning(String keys, String warning) {
    assertThat(Piece.patch(yaml(keys)).warnings())
        .map(Mistake::why)
        .singleElement()
        .asString()
        .contains(warning);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "open: {wed-fri: 10:00-18:00, thu: 10:00-21:00}",
        "open: {2027-03-01: 1pm-2pm, daily: 1pm-3pm}",
        "open: {12-24: 1pm-2pm, 2027-01-01..2030-01-01: closed}",
        "open: {mon: closed}, closed: mon"
      })
  void anEntryThatCountsOnSomeDayGetsNone(String keys) {
    assertThat(Piece.patch(yaml(keys)).warnings()).isEmpty();
  }

  @Test
  void aCueTakesTheTwelveHourClock() {
    Schedule schedule =
        Piece.patch(yaml("cues: [{at: 6:30pm, send: /a/reset}]")).automation().schedule();
    assertThat(schedule.cues(MONDAY, MONDAY.plusSeconds(86_399)))
        .map(Schedule.DueCue::at)
        .containsExactly(Instant.parse("2027-03-01T18:30:00Z"));
  }

  @ParameterizedTest
  @ValueSource(strings = {"10-6", "10am-18pm", "0am-6pm"})
  void whatIsOnNeitherClockIsRefused(String hours) {
    assertThat(Piece.refusal(yaml("open: " + hours))).contains("a time of day");
  }
}
