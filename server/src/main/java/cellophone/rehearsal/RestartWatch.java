package cellophone.rehearsal;

import static java.util.Objects.requireNonNullElse;

import java.time.LocalDate;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Finds an automaton that has begun to die out. With {@code revive}, which is the default, such a
 * one never stays frozen, but restarts again and again. Some do so by design, so it is compared
 * with itself earlier in the show. It must be told in the order of time, by one thread.
 */
final class RestartWatch {
  /** Fewer restarts in one window may be chance. */
  private static final int FEWEST = 4;

  /** They must also come so many times as often as they did. */
  private static final int FACTOR = 10;

  /**
   * The restarts of one automaton between two seconds of a take.
   *
   * @param setting as a {@link Symptom} has it; it held throughout
   */
  record Window(String automaton, String setting, double from, double to, long restarts) {}

  private record Key(String automaton, String setting) {}

  /** Over all earlier windows that were no symptom. */
  private static final class History {
    double seconds;
    long restarts;

    /** One more than were seen, so that a short history proves little. */
    double rate() {
      return (restarts + 1) / seconds;
    }
  }

  private final Map<Key, History> bySetting = new HashMap<>();
  private final Map<String, History> overall = new HashMap<>();
  private @Nullable LocalDate firstDay;

  /** A section or a scene that is new after the first day is compared with all the others. */
  Optional<Symptom> judge(Window window, LocalDate day) {
    firstDay = requireNonNullElse(firstDay, day);
    Key key = new Key(window.automaton, window.setting);
    History before = bySetting.get(key);
    if (before == null && day.isAfter(firstDay)) {
      before = overall.get(window.automaton);
    }
    double seconds = window.to - window.from;
    if (before != null
        && window.restarts >= FEWEST
        && window.restarts / seconds >= FACTOR * before.rate()) {
      return Optional.of(
          new Symptom(
              Symptom.Kind.UNCHANGING,
              window.automaton,
              window.setting,
              window.from,
              window.to,
              true,
              "the cells of '%s' freeze or die and are revived, %d times in %s, as they did not earlier in the show"
                  .formatted(window.automaton, window.restarts, Show.length(seconds))));
    }
    for (History history :
        List.of(
            bySetting.computeIfAbsent(key, unused -> new History()),
            overall.computeIfAbsent(window.automaton, unused -> new History()))) {
      history.seconds += seconds;
      history.restarts += window.restarts;
    }
    return Optional.empty();
  }
}
