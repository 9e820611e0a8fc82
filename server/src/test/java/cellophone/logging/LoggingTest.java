package cellophone.logging;

import static org.assertj.core.api.Assertions.assertThat;

import ch.qos.logback.classic.Level;
import ch.qos.logback.classic.spi.LoggingEvent;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class LoggingTest {
  @Test
  void anErrorThatComesAHundredThousandTimesIsLoggedOnceAndTheFileKeepsToItsSize(
      @TempDir Path folder) throws IOException {
    Path file = folder.resolve("log");
    LogFile log = new LogFile(file, 2000, new Logging.LineEncoder()::encode);
    for (int i = 0; i < 100_000; i++) {
      log.append(event("the same\nagain"));
    }
    assertThat(Files.readAllLines(file)).singleElement().asString().contains("ERROR the same");
    for (int i = 0; i < 1000; i++) {
      log.append(event("error " + i));
    }
    assertThat(folder.toFile().listFiles()).hasSize(2).allMatch(each -> each.length() <= 2000);
  }

  private static LoggingEvent event(String text) {
    LoggingEvent event = new LoggingEvent();
    event.setLevel(Level.ERROR);
    event.setMessage(text);
    event.setInstant(Instant.now());
    return event;
  }
}
