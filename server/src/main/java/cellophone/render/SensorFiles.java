package cellophone.render;

import static java.util.Objects.requireNonNull;

import cellophone.api.Names;
import cellophone.api.Shape;
import cellophone.api.TextFiles;
import cellophone.builtin.Sensor;
import cellophone.engine.Command;
import cellophone.engine.CommandBatch;
import cellophone.engine.ScheduledCommand;
import cellophone.formats.score.TimedTable;
import cellophone.patch.ModulePlan;
import cellophone.patch.Parameter;
import cellophone.patch.Patch;
import cellophone.patch.Schedule;
import cellophone.schedule.SensorScript;
import cellophone.store.JournalPlayer;
import java.io.BufferedReader;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalTime;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.DoubleStream;

/** Reads what the sensors are to do from a table, or from the journal of an earlier run. */
public final class SensorFiles {
  private static final int MAX_TABLE_BYTES = 64 << 20;
  private static final double DAY_SECONDS = 86_400;

  private final Patch patch;
  private final Schedule schedule;
  private final Consumer<String> warnings;
  private final Map<String, TrackBuilder> tracks = new HashMap<>();

  private SensorFiles(Patch patch, Consumer<String> warnings) {
    this.patch = patch;
    this.warnings = warnings;
    schedule = patch.automation().schedule();
  }

  /**
   * Tells the two by their content.
   *
   * @param start of the show
   */
  public static SensorScript read(Path file, Patch patch, Instant start, Consumer<String> warnings)
      throws IOException {
    boolean isJournal;
    try (BufferedReader in = TextFiles.reader(file)) {
      isJournal = JournalPlayer.isJournal(in);
    }
    SensorFiles reader = new SensorFiles(patch, warnings);
    return isJournal
        ? reader.readJournal(file, start)
        : reader.readTable(TextFiles.read(file, MAX_TABLE_BYTES), start);
  }

  private record TimedRow(double seconds, TimedTable.Row cells) {}

  private record Column(ModulePlan sensor, int index) {}

  /** Each value of each sensor, by all the canonical names that a column may give it. */
  private Map<String, Column> columns() {
    Map<String, Column> named = new LinkedHashMap<>();
    for (ModulePlan sensor : patch.modules().values()) {
      if (sensor.type() instanceof Sensor) {
        Shape<?> shape = sensor.outputs().get(0).shape();
        List<?> addresses = (List<?>) requireNonNull(sensor.setting(Sensor.ADDRESS));
        named.put(sensor.key(), new Column(sensor, 0));
        for (int i = 0; i < shape.size(); i++) {
          Column column = new Column(sensor, i);
          named.put(
              sensor.key() + "." + (i < shape.names().size() ? shape.names().get(i) : i), column);
          if (i < addresses.size()) {
            named.putIfAbsent(Names.canonical((String) addresses.get(i)), column);
          }
        }
      }
    }
    return named;
  }

  private SensorScript readTable(String text, Instant start) throws IOException {
    Map<String, Column> known = columns();
    if (known.isEmpty()) {
      throw new IOException("the patch has no module of type 'sensor'");
    }
    TimedTable table = TimedTable.read(text, known.keySet());
    table.warnings().forEach(warnings);
    TableTimes times = new TableTimes(schedule.zone());
    List<TimedRow> rows = new ArrayList<>();
    for (TimedTable.Row row : table.rows()) {
      rows.add(new TimedRow(times.seconds(row.time(), row.line()), row));
    }
    rows.sort(Comparator.comparingDouble(TimedRow::seconds));
    for (TimedRow row : rows) {
      for (int i = 0; i < table.names().size(); i++) {
        Column column = requireNonNull(known.get(table.names().get(i)));
        if (!Double.isNaN(row.cells.values()[i])) {
          track(column.sensor)
              .put(row.seconds(), column.index, new double[] {row.cells.values()[i]});
        }
      }
    }
    if (times.isDated() && rows.get(rows.size() - 1).seconds() < start.getEpochSecond()) {
      throw new IOException(
          "its last row is from before the show; without dates, its times are those of every day");
    }
    return script(true, times.isDated() ? SensorScript.Pass::dated : this::dailyPass);
  }

  /** Times count back and forth from noon, which keeps them right on a day of daylight saving. */
  private SensorScript.Pass dailyPass(Instant instant) {
    LocalDate day = LocalDate.ofInstant(instant, schedule.zone());
    return pass(
        day, day.atTime(LocalTime.NOON).atZone(schedule.zone()).toEpochSecond() - DAY_SECONDS / 2);
  }

  private SensorScript.Pass pass(LocalDate day, double zero) {
    return new SensorScript.Pass(
        zero,
        (double) day.atStartOfDay(schedule.zone()).toEpochSecond(),
        (double) day.plusDays(1).atStartOfDay(schedule.zone()).toEpochSecond());
  }

  /** A journal knows no date. So its first open moment is laid on each day's first. */
  private SensorScript readJournal(Path file, Instant start) throws IOException {
    JournalReadings read;
    try (JournalPlayer journal =
        new JournalPlayer(file, patch.catalog(), patch.source().origin())) {
      read = new JournalReadings(journal.start(), journal.patch().audio().rate());
      journal.forEachBatch(read);
    }
    if (tracks.isEmpty()) {
      throw new IOException("that journal has no reading of a sensor that the patch has");
    }
    tracks.values().forEach(track -> track.restBefore(Double.POSITIVE_INFINITY));
    double opens = Double.isNaN(read.opens) ? 0 : read.opens;
    long days = 1 + (long) (Math.max(0, read.last - opens) / DAY_SECONDS);
    long first = LocalDate.ofInstant(start, schedule.zone()).toEpochDay();
    return script(
        false,
        instant -> {
          LocalDate day = LocalDate.ofInstant(instant, schedule.zone());
          Instant begins =
              schedule.openingsOn(day).stream()
                  .map(Schedule.Opening::from)
                  .findFirst()
                  .orElse(day.atStartOfDay(schedule.zone()).toInstant());
          long later = Math.max(begins.getEpochSecond(), start.getEpochSecond());
          return pass(
              day, later - opens - Math.floorMod(day.toEpochDay() - first, days) * DAY_SECONDS);
        });
  }

  private SensorScript script(boolean steady, Function<Instant, SensorScript.Pass> passes) {
    Map<String, SensorScript.Track> built = new HashMap<>();
    tracks.forEach((key, track) -> built.put(key, track.build()));
    return new SensorScript(built, steady, passes);
  }

  private TrackBuilder track(ModulePlan sensor) {
    return tracks.computeIfAbsent(sensor.key(), unused -> new TrackBuilder(sensor));
  }

  /** Times are in seconds since the journal's start. */
  private final class JournalReadings implements Consumer<CommandBatch> {
    private final long start;
    private final double rate;

    /** When the gallery was first open; NaN until it has been. */
    double opens;

    double last;

    JournalReadings(long start, int rate) {
      this.start = start;
      this.rate = rate;
    }

    @Override
    public void accept(CommandBatch batch) {
      double seconds = (batch.time() - start) / rate;
      for (ScheduledCommand scheduled : batch.commands()) {
        Command command = scheduled.command();
        ModulePlan sensor = patch.modules().get(command.module().key());
        if (command.change() instanceof Command.SetOpen set) {
          if (seconds <= 0 || Double.isNaN(opens)) {
            opens = set.open() ? seconds : Double.NaN;
          }
        } else if (sensor != null
            && sensor.type() instanceof Sensor
            && command.module().type() instanceof Sensor
            && command.change() instanceof Command.RunAction action) {
          add(sensor, seconds, command.parameter().equals(Sensor.PUT), action.arguments());
        }
      }
    }

    private void add(ModulePlan sensor, double seconds, boolean hasIndex, double[] numbers) {
      last = Math.max(last, seconds);
      track(sensor).restBefore(seconds);
      track(sensor)
          .put(
              seconds,
              hasIndex ? (int) numbers[0] : 0,
              Arrays.copyOfRange(numbers, hasIndex ? 1 : 0, numbers.length));
    }
  }

  private static final class TrackBuilder {
    private final ModulePlan sensor;
    private final DoubleStream.Builder times = DoubleStream.builder();
    private final DoubleStream.Builder values = DoubleStream.builder();

    // The newest reading, to which more values may yet be put.
    private double[] newest;
    private double newestAt = Double.NEGATIVE_INFINITY;

    TrackBuilder(ModulePlan sensor) {
      this.sensor = sensor;
      newest = SensorScript.rest(sensor);
    }

    void put(double seconds, int first, double[] numbers) {
      if (seconds > newestAt) {
        flush();
        newestAt = seconds;
      }
      for (int i = 0; i < numbers.length && first + i < newest.length; i++) {
        newest[first + i] = numbers[i];
      }
    }

    /** Adds the sensor's timeout, if no reading has come for so long before that time. */
    void restBefore(double seconds) {
      double timeout = ((Parameter.Numeric) sensor.parameter(Sensor.TIMEOUT).orElseThrow()).value();
      if (timeout > 0 && Double.isFinite(newestAt) && newestAt + timeout < seconds) {
        put(newestAt + timeout, 0, new double[] {Double.NaN});
        flush();
        newest = SensorScript.rest(sensor);
      }
    }

    private void flush() {
      if (Double.isFinite(newestAt)) {
        times.add(newestAt);
        DoubleStream.of(newest).forEach(values);
        newestAt = Double.NEGATIVE_INFINITY;
      }
    }

    SensorScript.Track build() {
      flush();
      return new SensorScript.Track(
          newest.length, times.build().toArray(), values.build().toArray());
    }
  }
}
