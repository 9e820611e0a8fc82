package cellophone.builtin;

import cellophone.api.Argument;
import cellophone.api.BadValue;
import cellophone.api.Clock;
import cellophone.api.DoubleState;
import cellophone.api.Literal;
import cellophone.api.LongState;
import cellophone.api.Out;
import cellophone.api.Processor;
import cellophone.api.Range;
import cellophone.api.Setup;
import cellophone.api.Shape;
import cellophone.api.Tick;
import cellophone.api.Type;
import cellophone.api.Types;
import cellophone.api.Values;
import cellophone.patch.AlwaysRunning;
import cellophone.patch.VoicePlan;
import java.time.DateTimeException;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * The module {@code calendar}. It knows neither the wall clock nor the time zone. The server tells
 * it now and then what the date is at some sample, and how its values move from then on. So a
 * journal replays it, and a cluster agrees on it.
 */
public final class Calendar implements VoicePlan.TopLevelOnly {
  public static final String FIRST = "first";
  public static final String LAST = "last";

  /** The action that takes {@link #arguments}. */
  public static final String SYNC = "sync";

  public static final int MAX_STRETCHES = 8;

  /** A correction of up to so many seconds is made gradually, so that no value steps back. */
  public static final double MAX_SLEW_SECONDS = 5;

  /** The seconds of a correction that are made in each second. */
  private static final double SLEW_RATE = 0.1;

  public static final int FRAME_RATE = 10;

  private static final int STRETCH_SIZE = 7;
  private static final String DATE_EXPECTS = "a date such as 2027-03-02";
  private static final Pattern YEAR_FIRST =
      Pattern.compile("(\\d{4})\\p{Pd}(\\d\\d?)\\p{Pd}(\\d\\d?)");
  private static final Type<LocalDate> DATE =
      Types.of(DATE_EXPECTS, Map.of("type", "string"), Calendar::readDate, LocalDate::toString);

  /**
   * A span of time in which every value moves in a straight line.
   *
   * @param from in seconds since 1970. The values are those of that moment, and the slopes are for
   *     a second
   */
  public record Stretch(
      double from,
      double show,
      double showSlope,
      double day,
      double daySlope,
      double hour,
      double weekday) {
    /** One of the module's four values, by its place, so many seconds into the stretch. */
    public double value(int index, double passed) {
      return switch (index) {
        case 0 -> Range.SHARE.clamp(show + showSlope * passed);
        case 1 -> Range.SHARE.clamp(day + daySlope * passed);
        case 2 -> hour + passed / 3600;
        default -> weekday;
      };
    }
  }

  /** Made by the service loader. */
  public Calendar() {}

  /** Says that the sample is so many seconds after 1970, and gives the stretches about then. */
  public static List<Object> arguments(long sample, double seconds, List<Stretch> stretches) {
    List<Object> numbers = new ArrayList<>(List.of(sample, seconds));
    for (Stretch each : stretches) {
      numbers.addAll(
          List.of(
              each.from,
              each.show,
              each.showSlope,
              each.day,
              each.daySlope,
              each.hour,
              each.weekday));
    }
    return numbers;
  }

  private static LocalDate readDate(Literal literal) throws BadValue {
    Matcher date = YEAR_FIRST.matcher(literal.text(DATE_EXPECTS));
    if (!date.matches()) {
      throw BadValue.expected(DATE_EXPECTS, literal);
    }
    try {
      return LocalDate.of(
          Integer.parseInt(date.group(1)),
          Integer.parseInt(date.group(2)),
          Integer.parseInt(date.group(3)));
    } catch (DateTimeException e) {
      throw new BadValue(
          "there is no date " + literal.found() + "; write the year, the month and the day",
          literal);
    }
  }

  @Override
  public String name() {
    return "calendar";
  }

  @Override
  public String help() {
    return "How far the show and today's opening hours have got, the hour and the weekday.";
  }

  @Override
  public Processor declare(Setup setup) {
    Optional<LocalDate> first =
        setup.fixed(FIRST, DATE, "The show's first day. Without either date, it lasts each year.");
    Optional<LocalDate> last =
        setup.fixed(LAST, DATE, "Its last day. With only one of the two, it lasts a year.");
    if (first.isPresent() && last.isPresent() && last.get().isBefore(first.get())) {
      setup.refuse(LAST, "the show ends before it begins, on " + first.get());
    }
    return new Running(setup);
  }

  /** The running module. It gives nothing until it has been told the date. */
  public static final class Running implements Processor, AlwaysRunning {
    private final Out<Values> out;
    private final Clock clock;
    private final int sampleRate;
    private final Supplier<double[]> stretches;
    private final LongState count;
    private final LongState anchor;
    private final DoubleState anchorSeconds;

    /** By how much the values were ahead of the true time when that was last told, and when. */
    private final DoubleState error;

    private final LongState toldAt;
    private double[] told = {};
    private volatile long publishedAnchor = -1;

    private Running(Setup setup) {
      out =
          setup.output(
              "out",
              Shape.values(List.of("show", "day", "hour", "weekday")),
              "Show and day from 0 to 1, hour from 0 to 24, and weekday from 1 for Monday.");
      setup.action(
          SYNC,
          List.of(Argument.repeated("number", Range.linear(0, 1).allowing(-0x1p53, 0x1p53))),
          "The server sends this, with the date.",
          numbers -> told = numbers);
      clock = setup.clock();
      sampleRate = setup.sampleRate();
      stretches = setup.state("stretches", double[].class, MAX_STRETCHES * STRETCH_SIZE);
      count = setup.longState("count");
      anchor = setup.longState("anchor");
      anchorSeconds = setup.doubleState("anchor-seconds");
      error = setup.doubleState("error");
      toldAt = setup.longState("told-at");
    }

    /** The sample of the last {@link #SYNC} that it has taken, or -1. For any thread. */
    public long anchor() {
      return publishedAnchor;
    }

    @Override
    public void process(Tick tick) {
      long now = tick.time();
      if (told.length >= 2 + STRETCH_SIZE) {
        sync(now);
      }
      if (count.get() == 0) {
        return;
      }
      publishedAnchor = anchor.get();
      int period = sampleRate / FRAME_RATE;
      long next = (now / period + 1) * period;
      write(seconds(now), out.next((int) (next - now)));
      clock.wakeAt(next);
    }

    private void sync(long now) {
      double before = count.get() == 0 ? Double.NaN : seconds(now);
      anchor.set((long) told[0]);
      anchorSeconds.set(told[1]);
      count.set(Math.min(MAX_STRETCHES, (told.length - 2) / STRETCH_SIZE));
      System.arraycopy(told, 2, stretches.get(), 0, (int) count.get() * STRETCH_SIZE);
      told = new double[0];
      double ahead = before - trueSeconds(now);
      error.set(Math.abs(ahead) <= MAX_SLEW_SECONDS ? ahead : 0);
      toldAt.set(now);
    }

    private double trueSeconds(long now) {
      return anchorSeconds.get() + (double) (now - anchor.get()) / sampleRate;
    }

    private double seconds(long now) {
      double left = Math.abs(error.get()) - SLEW_RATE * (now - toldAt.get()) / sampleRate;
      return trueSeconds(now) + Math.copySign(Math.max(0, left), error.get());
    }

    private void write(double seconds, Values frame) {
      double[] all = stretches.get();
      int at = ((int) count.get() - 1) * STRETCH_SIZE;
      while (at > 0 && all[at] > seconds) {
        at -= STRETCH_SIZE;
      }
      double passed = seconds - all[at];
      frame.set(0, Range.SHARE.clamp(all[at + 1] + all[at + 2] * passed));
      frame.set(1, Range.SHARE.clamp(all[at + 3] + all[at + 4] * passed));
      frame.set(2, Math.max(0, Math.min(24, all[at + 5] + passed / 3600)));
      frame.set(3, all[at + 6]);
    }
  }
}
