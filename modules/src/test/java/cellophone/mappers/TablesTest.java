package cellophone.mappers;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import cellophone.api.Values;
import cellophone.harness.Harness;
import cellophone.harness.ModuleUnderTest;
import cellophone.testing.Refusals;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/**
 * Tables as loggers, spreadsheets and pandas write them. A case is the file, the settings, the
 * frames and a part of each warning. A tilde ends a line or a frame, and an ampersand a warning.
 */
class TablesTest {
  @TempDir Path folder;

  private ModuleUnderTest sequence(String text, String settings) throws IOException {
    Files.writeString(folder.resolve("a.csv"), text.replace('~', '\n') + "\n");
    return new Harness()
        .folder(folder)
        .add("sequence", "file: a.csv, loop: off, " + (settings == null ? "" : settings));
  }

  private void check(String text, String settings, String frames, String warnings)
      throws IOException {
    ModuleUnderTest sequence = sequence(text, settings);
    assertThat(
            sequence.play(0.2).out().frames(Values.class).stream()
                .map(frame -> Arrays.toString(frame.array()).replaceAll("\\.0\\b|[\\[\\],]", ""))
                .collect(joining("~")))
        .isEqualTo(frames);
    String[] parts = warnings == null ? new String[0] : warnings.split("&", -1);
    assertThat(sequence.warnings()).hasSize(parts.length);
    for (String part : parts) {
      assertThat(sequence.warnings()).anyMatch(warning -> warning.contains(part));
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      Pegel~0,5~0,25~0,75||0.5~0.25~0.75|read as one number
      Pegel~0,5~NA~-3|decimal: comma|0.5~0.5~-3|missing
      0,5~1~2,25||0.5~1~2.25|read as one number
      20,5~21,3||20 5~21 3|read as several columns
      20,5~21,3|decimal: comma|20.5~21.3|
      20,5~21,3|decimal: point|20 5~21 3|
      Title~20,5~21,3|decimal: point|20 5~21 3|
      a,b~20,5~21,3||20 5~21 3|
      visitors,rain~987,2~"1,234",0||987 2~1234 0|line 3, column 1: '1,234' is read as 1234
      visitors,rain~987,2~"1,234",0|decimal: point|987 2~1234 0|
      visitors,rain~987,2~"1,234",0|decimal: comma|987 2~1.234 0|
      visitors~987~1,234~1,234,567|decimal: point|987~1234~1234567|
      visitors~987~1,234||987~1234|one number&read as 1234
      a,b~"1,234.5","2,000,000"||1234.5 2000000|
      a;b;c~1.234,5;1 234;12’345.5||1234.5 1234 12345.5|
      a;b~1.234;0,5||1234 0.5|read as 1234
      a;b~1,234;0,5||1.234 0.5|
      a;b~1.234;2||1.234 2|read as 1.234, not as 1234
      a;b~1.234;2|decimal: comma|1234 2|
      a,b~1.234,2||1.234 2|
      time,level~10:00,0,5~10:10,0,25||0 5~0 25|left out&2 names for 3 columns
      """)
  void decimalMarksAndThousands(String text, String settings, String frames, String warnings)
      throws IOException {
    check(text, settings, frames, warnings);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      ,0,1~0,0.25,0.5~1,0.75,0.125||0.25 0.5~0.75 0.125|header of numbers&column 1 is left out
      ,0~0,0.25~1,0.75||0.25~0.75|header of numbers&column 1 is left out
      ,0,1~0,0.25,0.5|header: off, empty: zero|0 0 1~0 0.25 0.5|
      "","a"~"1",0.5~"2",0.25||0.5~0.25|column 1 is left out
      ,440,880~low,1,2~high,3,4||1 2~3 4|header of numbers&left out
      0,1~0.25,0.5||0 1~0.25 0.5|may be a header
      0~0.25~0.5||0~0.25~0.5|may be a header
      440,880~0.25,0.5|header: on|0.25 0.5|
      2019,2020,total~1,2,3|header: on|1 2 3|
      0,1,2~0.5,0,1||0.5 0 1|only numbers the columns
      0,1,2~0.5,0,1|header: off|0 1 2~0.5 0 1|
      land,2019,2020~Chad,1,2~Peru,3,4||1 2~3 4|only numbers the columns&left out
      time,100,200~10:00,1,2~10:10,3,4||1 2~3 4|starts with a word&left out
      Serial,123~time,level~10:00,1~10:10,2~10:20,3|columns: level|1~2~3|line 1 starts with a word&line 2 has no number
      time,level~s,m~10:00,1|columns: level|1|line 2 has no number
      Title,,~a,b,c~1,0,0||1 0 0|
      """)
  void headers(String text, String settings, String frames, String warnings) throws IOException {
    check(text, settings, frames, warnings);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      time,level~2027-03-01 10:00,0.25~2027-03-01 10:10,0.5||0.25~0.5|column 1 ('time') is left out
      mon,5,dry~tue,2,wet||5~2|columns 1, 3 are left out
      Datum;Wert~01.03.2027;0,5~02.03.2027;1||0.5~1|left out
      id,v~A1,5~12,6~B,7~C,8||5~6~7~8|left out
      timestamp,v~1700,5~1760,6||1700 5~1760 6|seems to count time
      day,Wind Speed,rain~mon,1,2~tue,3,4|columns: [RAIN, wind speed]|2 1~4 3|
      day,wind,rain~mon,1,2~tue,3,x|columns: 2|1~3|
      7,5,3,1~2,4,6,8|columns: [4..2, 1]|1 3 5 7~8 6 4 2|
      land,2019,2020~Chad,1,2|columns: 2020|2|header of numbers
      ,0,1~0,5,6~1,7,8|columns: 1, header: on|6~8|the name of column 3
      ,0,1~0,5,6~1,7,8|columns: 1..1, header: on|0~1|
      '# x y~1 2~3 4'|columns: y|2~4|
      """)
  void columns(String text, String settings, String frames, String warnings) throws IOException {
    check(text, settings, frames, warnings);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      level~NA~NA~0.5~0.25||0~0~0.5~0.25|line 2 (and 1 more) has a missing value
      a,b~1,2~NaN,-~#N/A,3~null,n/a~4,None||1 2~1 2~1 3~1 3~4 3|line 3 (and 3 more)
      Na,K~1,2||1 2|
      t,v~10:00,~10:10,5~10:20,||0~5~5|left out&empty cell, which holds
      a,b~1,2~,3||1 2~0 3|empty cell, which is 0
      a,b~1,2~,3|empty: hold|1 2~1 3|
      t,v~10:10,5~10:20,|empty: zero, columns: v|5~0|
      level~1~""~2||1~1~2|empty cell, which holds
      level~1~~2~||1~2|line 3 is empty, and is left out
      level~1~~2~|empty: hold|1~1~2|
      a,b~1,2~,~~3,4~,||1 2~3 4|line 3 is empty
      level~broken~1||1|line 2 has no number
      a,b~1,2~#3,4||1 2|line 3 starts with #
      """)
  void missingValuesAndRows(String text, String settings, String frames, String warnings)
      throws IOException {
    check(text, settings, frames, warnings);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '!',
      quoteCharacter = '`',
      textBlock =
          """
      t,a,b~10:00,1,2~10:01,3!!1 2!left out, as&line 3 is the last and is too short
      t,a~10:00,1~t,a~10:01,2!!1~2!left out, as&line 3 has no number
      a,b~1,2~Card full~3,4~Saved on 1 May!!1 2~3 4!line 3 has no number&line 5 is the last
      a,b~1,2~3~5,6!empty: hold!1 2~3 2~5 6!
      "#","wind","rain"~1,5,6~2,7,8!columns: wind!5~7!
      "wind" "rain"~"1" 5 6~"2" 7 8!columns: wind!5~7!
      "wind" "rain"~"1" 5 6~"2" 7 8!!5 6~7 8!column 1 ('Unnamed: 0') is left out
      ,a,a~,x,y~date,,~2027-01-01,1,2!!1 2!left out&line 2 (and 1 more) has no number
      a|b~1|2,5!!1 2.5!
      place,v~Bonn,1~Kiel,2~x; y,3!!1~2~3!left out
      share;sum~12,5%;$3~50%;$4!!0.125 3~0.5 4!as fractions&as plain numbers
      t,v~10:00,20.5 °C~10:01,NA!columns: v!20.5~20.5!as plain numbers&missing
      10:00:01.123 -> x:512,y:3~10:00:01.223 -> x:515,y:4!!512 3~515 4!as plain numbers
      50%,100 Hz~0.5,1!!0.5 1!
      door,v~True,5~False,6!columns: [door, v]!1 5~0 6!
      -~Level~0.5!!0.5!line 2 has no number
      NA~0.5;1!!0.5 1!
      None,2~0.5,1,2!!0.5 1 2!starts with a word&2 names
      a,b~-,-~1,2!!1 2!line 2 has no number
      """)
  void whatLoggersAndOtherProgramsAdd(String text, String settings, String frames, String warnings)
      throws IOException {
    check(text, settings, frames, warnings);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
      wind,rain~1,2|columns: snow|no column 'snow'; it has 1 ('wind'), 2 ('rain')
      1,2,4|columns: 0|no column '0'; it has columns 1..3
      day,v~mon,1|columns: day|line 2, column 1: 'mon' is not a number
      a;b~0.5;1|decimal: comma|'0.5' is not a number with the 'decimal' mark
      2019,total~1,2||set 'header: on'
      level~NA||no row of numbers
      """)
  void refusals(String text, String settings, String why) {
    assertThat(Refusals.of(() -> sequence(text, settings))).contains(why);
  }

  @Test
  void theSettingsAreRefusedWithoutATable() {
    assertThat(Refusals.of(() -> new Harness().add("sequence", "frames: [[1, 2]], columns: 1")))
        .contains("only to a .csv file");
  }
}
