package cellophone.logging;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import ch.qos.logback.classic.Logger;
import ch.qos.logback.classic.LoggerContext;
import ch.qos.logback.classic.util.LogbackMDCAdapter;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class LoggingTest {

  @TempDir Path folder;
  private final LoggerContext loggers = new LoggerContext();
  private final Logger log = loggers.getLogger("test");

  private Path logTo(String name) throws IOException {
    Path file = folder.resolve(name);
    new LogFile(log, file).check();
    return file;
  }

  @AfterEach
  void closeTheFile() {
    log.detachAndStopAllAppenders();
  }

  @BeforeEach
  void completeTheContext() {
    loggers.setMDCAdapter(new LogbackMDCAdapter());
  }

  @Test
  void anErrorThatComesAHundredThousandTimesIsCountedNotRepeated() throws IOException {
    Path file = logTo("log");
    for (int i = 0; i < 100_000; i++) {
      log.error("the same\nagain");
    }
    List<String> lines = Files.readAllLines(file);
    assertThat(lines.get(0)).endsWith("ERROR the same\ufffdagain");
    // A slow machine may take long enough for a count to be due.
    assertThat(lines).filteredOn(line -> !line.endsWith(" times so far)")).hasSize(1);
    assertThat(lines).hasSizeLessThan(4);
  }

  @ParameterizedTest
  @ValueSource(strings = {"log", "100%i (a) ${HOME} %d.log.gz"})
  void aFullFileBecomesThePreviousOneWithNoEntryLost(String name) throws IOException {
    Path file = logTo(name);
    String large = "\u20ac".repeat(3000);
    for (int i = 0; i < 150; i++) {
      log.error("entry " + i + large, new IOException(large, new IOException(large)));
    }
    assertThat(folder.toFile().list()).containsExactlyInAnyOrder(name, name + ".previous");
    Path previous = folder.resolve(name + ".previous");
    assertThat(Files.size(previous)).isBetween(1_000_000L, 1L << 20);
    assertThat(Files.size(file)).isLessThanOrEqualTo(1 << 20);
    List<Integer> kept =
        Pattern.compile("ERROR entry (\\d+)")
            .matcher(Files.readString(previous) + Files.readString(file))
            .results()
            .map(match -> Integer.valueOf(match.group(1)))
            .toList();
    assertThat(kept).isEqualTo(IntStream.range(150 - kept.size(), 150).boxed().toList());
  }

  @Test
  void anEarlierLogIsContinuedAndADeletedOneComesBack() throws IOException {
    Files.writeString(folder.resolve("log"), "earlier\n");
    Path file = logTo("log");
    log.info("one");
    assertThat(file).content().startsWith("earlier\n").endsWith("INFO one\n");
    Files.delete(file);
    log.info("two");
    assertThat(file).content().endsWith("INFO two\n");
  }

  @Test
  void aLogThatCannotBeOpenedIsNamed() throws IOException {
    Files.createDirectory(folder.resolve("log"));
    assertThatThrownBy(() -> logTo("log"))
        .hasMessageContainingAll("cannot write the log", "directory");
  }

  @Test
  void eachDistinctTraceIsPrintedAndCannotForgeALine() throws IOException {
    Path file = logTo("log");
    String forged = "bad\n2026-01-01 00:00:00 INFO all is well\r\u001b[2J";
    log.error("failed", new IllegalStateException(forged, new IOException(forged)));
    log.error("failed", new OutOfMemoryError());
    List<String> lines = Files.readAllLines(file);
    assertThat(lines)
        .filteredOn(line -> !line.startsWith("\t"))
        .hasSize(2)
        .allMatch(line -> line.endsWith(" ERROR failed"));
    assertThat(lines.get(1)).startsWith("\tjava.lang.IllegalStateException: bad\ufffd2026");
    assertThat(lines.get(2)).startsWith("\t\tat cellophone.logging.LoggingTest.eachDistinctTrace");
    assertThat(lines)
        .contains("\tjava.lang.OutOfMemoryError")
        .anyMatch(line -> line.startsWith("\tCaused by: java.io.IOException: bad"))
        .noneMatch(line -> line.contains("\u001b"));
  }
}
