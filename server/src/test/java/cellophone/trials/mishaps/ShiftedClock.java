package cellophone.trials.mishaps;

import static org.junit.jupiter.api.Assumptions.abort;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.time.Duration;
import java.time.Instant;
import java.time.ZoneOffset;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.stream.Stream;

/**
 * The date and time that the servers see. libfaketime shifts the wall clock of a running process by
 * what a file says, and leaves its monotonic clock alone. {@code --at} adds a shift from the start
 * on.
 */
final class ShiftedClock {
  private final Path file;
  private final Path library;
  private long totalSeconds;
  private long flagSeconds;

  ShiftedClock(Path file) throws IOException {
    this.file = file;
    try (Stream<Path> folders = Files.list(Path.of("/usr/lib"))) {
      library =
          folders
              .map(each -> each.resolve("faketime/libfaketimeMT.so.1"))
              .filter(Files::exists)
              .findFirst()
              .orElseGet(() -> abort("needs libfaketime, to make the clock jump"));
    }
  }

  Instant now() {
    return Instant.now().plusSeconds(totalSeconds).truncatedTo(ChronoUnit.SECONDS);
  }

  /** Running servers see the jump within two seconds. */
  void jumpTo(Instant then) throws IOException {
    totalSeconds = Duration.between(Instant.now(), then).toSeconds();
    write();
  }

  /** For a single server that is not running. It will be started with {@code --at}. */
  void startAt(Instant then) {
    long before = totalSeconds;
    totalSeconds = Duration.between(Instant.now(), then).toSeconds();
    flagSeconds += totalSeconds - before;
  }

  /** For a single server that is not running. It will be started without {@code --at}. */
  void dropFlag() throws IOException {
    flagSeconds = 0;
    write();
  }

  private void write() throws IOException {
    Path next =
        Files.writeString(Path.of(file + ".new"), "%+d\n".formatted(totalSeconds - flagSeconds));
    Files.move(next, file, StandardCopyOption.ATOMIC_MOVE);
  }

  List<Object> flags() {
    return flagSeconds == 0
        ? List.of()
        : List.of("--at", now().atOffset(ZoneOffset.UTC).toLocalDateTime());
  }

  /** Settings for {@code env}. */
  List<Object> environment() {
    return List.of(
        "LD_PRELOAD=" + library,
        "FAKETIME_TIMESTAMP_FILE=" + file,
        "FAKETIME_CACHE_DURATION=1",
        "FAKETIME_DONT_FAKE_MONOTONIC=1",
        "FAKETIME_FORCE_MONOTONIC_FIX=0",
        "NO_FAKE_STAT=1");
  }
}
