package cellophone.mappers;

import cellophone.api.BadValue;
import cellophone.api.Clock;
import cellophone.api.Limits;
import cellophone.api.Literal;
import cellophone.api.LongState;
import cellophone.api.ModuleType;
import cellophone.api.NumberType;
import cellophone.api.Out;
import cellophone.api.Param;
import cellophone.api.Processor;
import cellophone.api.Range;
import cellophone.api.Setup;
import cellophone.api.Shape;
import cellophone.api.TextFiles;
import cellophone.api.Trigger;
import cellophone.api.Type;
import cellophone.api.Types;
import cellophone.api.Unit;
import cellophone.api.Values;
import cellophone.dsp.ExactMath;
import cellophone.dsp.RateClock;
import cellophone.formats.LoadedFile;
import cellophone.formats.ReadBudget;
import cellophone.formats.score.CsvTableReader;
import cellophone.formats.score.JsonLinesReader;
import cellophone.formats.score.MidiFileReader;
import cellophone.formats.score.Score;
import cellophone.formats.score.TableOptions;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/** Plays a file or a list: frames of values at a rate, or notes at their own times. */
public final class Sequence implements ModuleType {
  private static final int LARGEST_FILE = 64 << 20;
  private static final Pattern CSV_NAME = Pattern.compile("(?is).*\\.(csv|tsv|txt)");
  private static final NumberType NUMBER = new NumberType(Range.ANY, Unit.NONE);
  private static final NumberType PITCH = new NumberType(Range.ANY, Unit.PITCH);
  private static final Type<List<Double>> FRAME =
      Types.list(
          Types.of("a number or a note's name", PITCH.schema(), Sequence::readValue, NUMBER::write),
          1,
          Limits.PARTIALS);
  private static final Type<List<double[]>> FRAMES =
      Types.list(
          Types.of(
              FRAME.expects(),
              FRAME.schema(),
              literal -> FRAME.read(literal).stream().mapToDouble(Double::doubleValue).toArray(),
              values -> FRAME.write(Arrays.stream(values).boxed().toList())),
          1,
          Integer.MAX_VALUE);

  /** Made by the service loader. */
  public Sequence() {}

  @Override
  public String name() {
    return "sequence";
  }

  @Override
  public String help() {
    return "Plays values or notes from a file, such as a histogram that was dumped and edited.";
  }

  /** The parameters that apply both to frames of values and to notes. */
  record Transport(
      Param rate,
      Param speed,
      Supplier<Boolean> loop,
      Supplier<Boolean> running,
      Trigger reset,
      Trigger step) {}

  @Override
  public Processor declare(Setup setup) {
    TableOptions options = TableOptions.declare(setup);
    Optional<LoadedFile<Score>> file =
        setup.fixed(
            "file",
            LoadedFile.type(
                "a .csv, .jsonl or .mid file", path -> read(path, options, setup.sampleRate())),
            "One frame a row, a dump of values or notes, or MIDI.");
    Optional<List<double[]>> frames =
        setup.fixed(
            "frames",
            FRAMES,
            "The frames themselves, in place of a file. With neither, eight values swell in turn.");
    Transport transport =
        new Transport(
            setup.number(
                Clock.RATE,
                RateClock.RATE,
                Unit.PER_SECOND,
                100,
                "Frames of values a second. At 0 it moves only on step."),
            setup.number(
                "speed",
                Range.log(0.125, 8).allowing(0.001, 100),
                Unit.NONE,
                1,
                "How many times faster than written notes are played."),
            setup.live(
                "loop",
                Types.SWITCH,
                true,
                "Starts again at the end. Otherwise the last frame holds."),
            setup.live("running", Types.SWITCH, true, "Off pauses it."),
            setup.trigger("reset", "Goes back to the start."),
            setup.trigger(Clock.STEP, "Moves on by one frame."));
    if (file.isPresent() && frames.isPresent()) {
      setup.refuse("frames", "give either 'file' or 'frames', not both");
    }
    // A file that was refused is absent too, and has its own message.
    if (file.map(loaded -> !CSV_NAME.matcher(loaded.name()).matches())
        .orElse(!setup.isGiven("file"))) {
      TableOptions.refuseGiven(setup);
    }
    Score score =
        file.map(LoadedFile::contents)
            .orElseGet(() -> new Score.Table(frames.orElseGet(Sequence::swell), List.of()));
    ReadBudget.declareKept(setup, score.bytes());
    score.warnings().forEach(warning -> setup.warn("file", warning));
    return score instanceof Score.Table table
        ? playTable(setup, table.frames(), transport)
        : new MelodyPlayer(setup, (Score.Melody) score, transport);
  }

  /** A note's name gives its MIDI pitch. */
  private static Double readValue(Literal literal) throws BadValue {
    try {
      return NUMBER.read(literal);
    } catch (BadValue noNumber) {
      try {
        return PITCH.read(literal);
      } catch (BadValue noNote) {
        throw noNumber;
      }
    }
  }

  private static Score read(Path file, TableOptions options, int sampleRate) throws IOException {
    if (CSV_NAME.matcher(file.toString()).matches()) {
      return CsvTableReader.read(TextFiles.decode(ReadBudget.bytes(file, LARGEST_FILE)), options);
    }
    return switch (LoadedFile.extension(file)) {
      case "jsonl", "ndjson" ->
          JsonLinesReader.read(TextFiles.decode(ReadBudget.bytes(file, LARGEST_FILE)));
      case "mid", "midi", "kar", "rmi", "smf" ->
          MidiFileReader.read(ReadBudget.bytes(file, LARGEST_FILE / 8), sampleRate);
      default ->
          throw new IOException(
              "only .csv, .jsonl and .mid files can be played; save a spreadsheet as CSV");
    };
  }

  private static List<double[]> swell() {
    return IntStream.range(0, 400)
        .mapToObj(
            t ->
                IntStream.range(0, 8)
                    .mapToDouble(i -> (1 + ExactMath.sinTurns(t / 400.0 - i / 8.0)) / (2 + 2 * i))
                    .toArray())
        .toList();
  }

  private static Processor playTable(Setup setup, List<double[]> frames, Transport transport) {
    int width = frames.get(0).length;
    if (frames.stream().anyMatch(frame -> frame.length != width)) {
      setup.refuse("frames", "every frame needs as many values as the first, which has " + width);
    }
    Out<Values> out =
        setup.output("out", Shape.values(width), "Each frame; or notes, from a file of notes.");
    RateClock rateClock = new RateClock(setup, transport.rate());
    LongState played = setup.longState("played");
    return tick -> {
      long now = tick.time();
      boolean over = played.get() == frames.size() && !transport.loop().get();
      boolean starting = played.get() == 0 || transport.reset().fired();
      double rate = transport.running().get() && (starting || !over) ? transport.rate().value() : 0;
      boolean pulse = starting ? rateClock.restart(now, rate) : rateClock.poll(now, rate);
      long place = rateClock.takePlace(now);
      if (place != Clock.NEVER && transport.loop().get() && !transport.reset().fired()) {
        // Between two pulses, the frame of the earlier one is in force.
        played.set(Math.floorMod(pulse || rateClock.isHalted() ? place : place - 1, frames.size()));
      } else if (starting) {
        played.set(0);
      } else if (!(pulse || transport.step().fired()) || over) {
        return;
      }
      int row = (int) (played.get() % frames.size());
      out.next(rateClock.span(now)).set(frames.get(row));
      played.set(row + 1L);
    };
  }
}
