package cellophone.patch;

import cellophone.api.BadValue;
import cellophone.api.Literal;
import cellophone.api.Names;
import java.time.DateTimeException;
import java.time.DayOfWeek;
import java.time.LocalDate;
import java.time.MonthDay;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.Stream;

/**
 * A set of days: {@code tue-thu}, {@code sat, sun}, {@code daily}, {@code 2027-03-01}, {@code
 * 2027-08-01..2027-08-14}, or {@code 12-25} in every year.
 *
 * @param dated whether it names dates, which take precedence over days of the week
 * @param latest gives the last day of the set on or before a date
 */
record Days(
    Predicate<LocalDate> test, boolean dated, Function<LocalDate, Optional<LocalDate>> latest) {
  /** The longest gap between two days of a recurring set: from one 29 February to the next. */
  private static final int MAX_GAP_DAYS = 8 * 366;

  static final Days ALL = recurring(day -> true, false);
  static final Days NONE = new Days(day -> false, true, day -> Optional.empty());
  private static final String EXPECTS =
      "days such as tue-thu, daily, 2027-03-01, 2027-08-01..2027-08-14 or 12-25";

  static Days read(Literal literal) throws BadValue {
    List<Days> all = new ArrayList<>();
    for (Literal item : literal.items()) {
      for (String part : Names.canonical(item.text(EXPECTS)).replace('–', '-').split(",", -1)) {
        try {
          all.add(part(part.strip(), item));
        } catch (DateTimeException e) {
          throw BadValue.expected(EXPECTS, item);
        }
      }
    }
    return new Days(
        day -> all.stream().anyMatch(each -> each.has(day)),
        all.stream().anyMatch(Days::dated),
        day ->
            all.stream()
                .flatMap(each -> each.latest.apply(day).stream())
                .max(Comparator.naturalOrder()));
  }

  private static Days recurring(Predicate<LocalDate> test, boolean dated) {
    return new Days(
        test,
        dated,
        day ->
            Stream.iterate(day, each -> each.minusDays(1))
                .limit(MAX_GAP_DAYS)
                .filter(test)
                .findFirst());
  }

  boolean has(LocalDate day) {
    return test.test(day);
  }

  private static Days part(String text, Literal where) throws BadValue {
    boolean dated = text.matches("\\d.*");
    String[] ends = text.split(dated ? "\\s*\\.\\.\\s*" : "\\s*(-|\\.\\.)\\s*", 2);
    String last = ends[ends.length - 1];
    if (text.equals("daily")) {
      return ALL;
    } else if (!dated) {
      return recurring(
          wrappingRange(weekday(ends[0], where), weekday(last, where), LocalDate::getDayOfWeek),
          false);
    } else if (text.matches("\\d\\d-.*")) {
      return recurring(
          wrappingRange(
              MonthDay.parse("--" + ends[0]), MonthDay.parse("--" + last), MonthDay::from),
          true);
    }
    LocalDate from = LocalDate.parse(ends[0]);
    LocalDate to = LocalDate.parse(last);
    if (to.isBefore(from)) {
      throw new BadValue("these dates end before they begin", where);
    }
    return new Days(
        day -> !day.isBefore(from) && !day.isAfter(to),
        true,
        day -> day.isBefore(from) ? Optional.empty() : Optional.of(day.isAfter(to) ? to : day));
  }

  /** A range of weekdays or of days of the year, which may wrap around the end. */
  private static <T extends Comparable<T>> Predicate<LocalDate> wrappingRange(
      T first, T last, Function<LocalDate, T> part) {
    return day -> {
      boolean begun = part.apply(day).compareTo(first) >= 0;
      boolean notEnded = part.apply(day).compareTo(last) <= 0;
      return first.compareTo(last) <= 0 ? begun && notEnded : begun || notEnded;
    };
  }

  private static DayOfWeek weekday(String text, Literal where) throws BadValue {
    return Stream.of(DayOfWeek.values())
        .filter(day -> text.length() >= 3 && Names.canonical(day.name()).startsWith(text))
        .findFirst()
        .orElseThrow(() -> BadValue.expected(EXPECTS, where));
  }
}
