package cellophone.cli;

import cellophone.api.Literal;
import cellophone.api.Place;
import cellophone.api.Types;
import cellophone.control.BadMessage;
import cellophone.control.Message;
import cellophone.osc.MessageText;
import cellophone.osc.Watcher;
import cellophone.patch.BadPatch;
import cellophone.patch.Endpoint;
import cellophone.patch.PatchReader;
import cellophone.patch.StreamStyle;
import cellophone.support.Printable;
import java.io.IOException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    name = "watch",
    description = "Prints a running server's values, and then its changes and streams.")
final class WatchCommand extends ClientCommand {

  @Parameters(
      arity = "1..*",
      paramLabel = "PATTERN",
      description = "An address such as /cells/rate or /cells, or a pattern in quotes.")
  private List<String> patterns = new ArrayList<>();

  @Option(
      names = "--fps",
      paramLabel = "N",
      description = "The most frames a second of each stream. At 0 there are no streams.")
  private @Nullable String fps;

  @Option(
      names = "--size",
      paramLabel = "N",
      description = "A larger grid is sampled down to this longest side.")
  private @Nullable String size;

  @Option(
      names = "--crop",
      paramLabel = "X,Y,WIDTH,HEIGHT",
      description = "Only this part of a grid.")
  private @Nullable String crop;

  @Option(
      names = "--delay",
      paramLabel = "T",
      description = "Prints each frame so much later than it is heard.")
  private @Nullable String delay;

  @Option(names = "--count", paramLabel = "N", description = "Stops after so many lines.")
  private @Nullable String count;

  @Option(
      names = "--duration",
      paramLabel = "T",
      description = "Stops after so long, such as 90s or 2h.")
  private @Nullable String duration;

  private final class Printer implements Watcher.Listener {
    private final long startedAt = System.nanoTime();
    private final double seconds;
    private long linesLeft;

    Printer(long lines, double seconds) {
      linesLeft = lines;
      this.seconds = seconds;
    }

    @Override
    public void received(Message message) {
      out().println(MessageText.format(message));
      linesLeft--;
    }

    @Override
    public void connectionChanged(String how) {
      err().println(Printable.of(how));
    }

    /** Java ignores SIGPIPE, so a closed pipe shows only as an error of the writer. */
    @Override
    public boolean isDone() {
      return linesLeft == 0 || System.nanoTime() - startedAt > seconds * 1e9 || out().checkError();
    }
  }

  @Override
  void talkTo(Endpoint server) throws BadPatch, BadMessage, IOException {
    List<Object> options = streamOptions();
    Printer printer =
        new Printer(
            count == null
                ? Long.MAX_VALUE
                : Flags.read("--count", count, Types.whole(1, Integer.MAX_VALUE)::read),
            duration == null ? Double.POSITIVE_INFINITY : Flags.seconds("--duration", duration));
    new Watcher(server, patterns, options, printer).run();
  }

  /** Names and values in turn. They are checked here, so that a mistake names its flag. */
  private List<Object> streamOptions() throws BadPatch {
    Map<String, @Nullable String> given = new LinkedHashMap<>();
    given.put("fps", fps);
    given.put("size", size);
    given.put("crop", crop == null || crop.startsWith("[") ? crop : "[" + crop + "]");
    given.put("delay", delay);
    List<Object> options = new ArrayList<>();
    for (Map.Entry<String, @Nullable String> option : given.entrySet()) {
      String value = option.getValue();
      if (value != null) {
        try {
          StreamStyle.of(
              new Literal.Fields(Map.of(), Place.MESSAGE)
                  .with(option.getKey(), PatchReader.value(value)));
        } catch (BadPatch e) {
          throw Flags.mistake("--" + option.getKey(), e.why());
        }
        options.addAll(List.of(option.getKey(), value));
      }
    }
    return options;
  }
}
