package cellophone.rehearsal;

import cellophone.support.Instants;
import java.time.Instant;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** What a rehearsal has found so far. It must be told in the order of time. Thread-safe. */
final class Results {
  /**
   * A symptom, with its repeats on the same and the following open days.
   *
   * @param number from 1, in the order in which they were found
   * @param command the line that plays it again
   * @param last the last day that has it
   */
  record Finding(
      int number,
      Symptom.Kind kind,
      Instant at,
      String text,
      String command,
      int days,
      LocalDate last) {
    /** The name of its clip and its pictures. */
    String media() {
      return "finding-" + number;
    }
  }

  /**
   * An excerpt, or an hour of a show that is played whole.
   *
   * @param kinds of the findings that it has a part in
   */
  record Stretch(Show.Start take, String why, Tally.Heard heard, Set<Symptom.Kind> kinds) {
    Instant from() {
      return Instants.plusSeconds(take.at(), heard.from());
    }

    double seconds() {
      return heard.seconds();
    }
  }

  /** The heaviest second of a take. */
  record Peak(Show.Start take, Load load) {
    Instant at() {
      return Instants.plusSeconds(take.at(), load.second() - 1);
    }
  }

  private final Show show;
  private final List<Finding> findings = new ArrayList<>();
  private final List<Stretch> stretches = new ArrayList<>();
  private final Map<Symptom.Key, Integer> newest = new HashMap<>();
  private LocalDate today = LocalDate.MIN;
  private LocalDate openDayBefore = LocalDate.MIN;
  private @Nullable Peak heaviest;

  Results(Show show) {
    this.show = show;
  }

  /** All that follows belongs to that day, on which the gallery is open. */
  synchronized void beginDay(LocalDate day) {
    if (day.isAfter(today)) {
      openDayBefore = today;
      today = day;
    }
  }

  /** Counts the symptom as a repeat if a finding has it today or had it on the last open day. */
  synchronized boolean addIfRepeat(Symptom symptom) {
    Integer index = newest.get(symptom.key());
    Finding old = index == null ? null : findings.get(index);
    if (old == null || old.last.isBefore(openDayBefore)) {
      return false;
    } else if (old.last.isBefore(today)) {
      findings.set(
          old.number - 1,
          new Finding(old.number, old.kind, old.at, old.text, old.command, old.days + 1, today));
    }
    return true;
  }

  /** Returns the finding, if it is a new one. */
  synchronized Optional<Finding> add(Show.Start take, Symptom symptom) {
    if (addIfRepeat(symptom)) {
      return Optional.empty();
    }
    String text =
        symptom.text()
            + (symptom.setting().isEmpty() ? "" : ", in " + symptom.setting())
            + (take.section() == null ? "" : ", if a rule jumps to '" + take.section() + "'");
    Finding finding =
        new Finding(
            findings.size() + 1,
            symptom.kind(),
            Instants.plusSeconds(take.at(), symptom.began()),
            text,
            show.command(take, Math.max(show.excerpt(), symptom.noticed() + 1)),
            1,
            today);
    newest.put(symptom.key(), findings.size());
    findings.add(finding);
    return Optional.of(finding);
  }

  synchronized void add(Stretch stretch) {
    stretches.add(stretch);
  }

  synchronized boolean isHeaviest(Load load) {
    return heaviest == null || load.cores() > heaviest.load.cores();
  }

  synchronized void add(Peak peak) {
    if (peak.load.cores() > 0 && isHeaviest(peak.load)) {
      heaviest = peak;
    }
  }

  /** In the order of time. */
  synchronized List<Finding> findings() {
    return findings.stream().sorted(Comparator.comparing(Finding::at)).toList();
  }

  synchronized List<Stretch> stretches() {
    return List.copyOf(stretches);
  }

  synchronized Optional<Peak> heaviest() {
    return Optional.ofNullable(heaviest);
  }
}
