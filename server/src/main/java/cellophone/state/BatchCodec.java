package cellophone.state;

import static java.util.Objects.requireNonNull;

import cellophone.api.BadValue;
import cellophone.api.Beats;
import cellophone.api.Literal;
import cellophone.api.Place;
import cellophone.api.internal.BeatsReader;
import cellophone.engine.Command;
import cellophone.engine.CommandBatch;
import cellophone.engine.ScheduledCommand;
import cellophone.engine.Snapshot;
import cellophone.patch.BadPatch;
import cellophone.patch.Catalog;
import cellophone.patch.GridTime;
import cellophone.patch.Literals;
import cellophone.patch.Mistake;
import cellophone.patch.ModulePlan;
import cellophone.patch.Omissions;
import cellophone.patch.Parameter;
import cellophone.patch.Patch;
import cellophone.patch.PatchReader;
import cellophone.patch.PatchSource;
import cellophone.support.Json;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.DoubleStream;
import org.jspecify.annotations.Nullable;

/**
 * Writes command batches as lines of JSON, and reads them back. Whenever the patch changes, a line
 * with the new patch comes first. So a codec has state, and serves one series of lines in one
 * direction.
 */
public final class BatchCodec {
  /** The key for the modules that a leniently read patch did without. */
  private static final String WITHOUT = "without";

  // The keys of what a command counts in beats.
  private static final String ON = "on";
  private static final String VALUE = "value";
  private static final String OVER = "over";

  private final Catalog catalog;
  private final Place origin;
  private @Nullable Patch patch;

  /** The catalog and the origin are for reading the patches in the lines. */
  public BatchCodec(Catalog catalog, Place origin) {
    this.catalog = catalog;
    this.origin = origin;
  }

  /** For a series that starts with a patch that both ends have. */
  public BatchCodec(Patch known) {
    this(known.catalog(), known.source().origin());
    patch = known;
  }

  /** The patch of the last line. */
  public @Nullable Patch patch() {
    return patch;
  }

  /** The line for a patch. Its texts are left out if the patch before had the same. */
  public Map<String, Object> write(Patch next) {
    Map<String, Object> source = new HashMap<>(next.source().toJson());
    if (patch != null && patch.source().hasSameTexts(next.source())) {
      source.put("text", "");
      source.remove(PatchSource.INCLUDES);
    }
    patch = next;
    return next.omissions().isEmpty()
        ? Map.of("patch", source, "seed", next.seed())
        : Map.of(
            "patch",
            source,
            "seed",
            next.seed(),
            WITHOUT,
            List.copyOf(next.omissions().causes().keySet()));
  }

  @SuppressWarnings("ReferenceEquality") // a patch is never changed, only replaced
  public List<Map<String, Object>> write(CommandBatch batch) {
    Map<String, Object> line = new LinkedHashMap<>();
    line.put("sent", batch.sent());
    line.put("time", batch.time());
    if (batch.rebuilds()) {
      line.put("rebuild", batch.serial());
    }
    line.put("commands", batch.commands().stream().map(BatchCodec::write).toList());
    boolean known = batch.patch() == patch || batch.isRecordedLate();
    return known ? List.of(line) : List.of(write(batch.patch()), line);
  }

  private static List<Object> write(ScheduledCommand scheduled) {
    Command command = scheduled.command();
    List<Object> words =
        new ArrayList<>(List.of(scheduled.serial(), command.module().key(), command.parameter()));
    Command.Change change = command.change();
    Map<String, Object> timing = new TreeMap<>();
    if (command.on() != null) {
      timing.put(ON, command.on().toJson());
    }
    if (change instanceof Command.SetNumber set) {
      words.addAll(List.of("move", set.value(), set.samples()));
      putBeats(timing, VALUE, set.beats());
      putBeats(timing, OVER, set.over());
    } else if (change instanceof Command.ResumeFollowing resume) {
      words.addAll(List.of("follow", resume.samples()));
      putBeats(timing, OVER, resume.over());
    } else if (change instanceof Command.SetSetting set) {
      Parameter.Settable parameter =
          (Parameter.Settable) command.module().parameter(command.parameter()).orElseThrow();
      words.addAll(List.of("choose", requireNonNull(parameter.write(set.value()))));
    } else if (change instanceof Command.RunAction run) {
      words.addAll(List.of("act", DoubleStream.of(run.arguments()).boxed().toList()));
    } else if (change instanceof Command.SetOpen setOpen) {
      words.addAll(List.of("door", setOpen.open(), setOpen.samples()));
    } else if (change instanceof Command.SkipGenerations skip) {
      words.addAll(List.of("hold", skip.until()));
    } else if (change instanceof Command.InjectSnapshot inject) {
      words.addAll(List.of("mend", inject.snapshot().base64()));
    } else if (change instanceof Command.RestoreModules restore) {
      words.addAll(List.of("restore", restore.snapshot().base64()));
    } else {
      words.add(change instanceof Command.AbandonModule ? "lose" : "fire");
    }
    if (!timing.isEmpty()) {
      words.add(timing);
    }
    return words;
  }

  private static void putBeats(Map<String, Object> timing, String key, @Nullable Beats beats) {
    if (beats != null) {
      timing.put(key, beats.toString());
    }
  }

  /** The entry of that key in the mapping that may close a command; null if there is none. */
  private static Json.@Nullable Value timing(Json.Value words, String key) throws IOException {
    int last = words.items().size() - 1;
    // The value of a setting may be a mapping too.
    boolean isValue = last == 4 && words.get(3).text().equals("choose");
    return !isValue && words.get(last).plain() instanceof Map<?, ?> map && map.containsKey(key)
        ? words.get(last).get(key)
        : null;
  }

  private static @Nullable Beats beats(Json.Value words, String key) throws IOException {
    Json.Value written = timing(words, key);
    try {
      return written == null
          ? null
          : BeatsReader.parse(new Literal.Text(written.text(), Place.MESSAGE))
              .orElseThrow(() -> new IOException("a command has damaged beats"));
    } catch (BadValue e) {
      throw new IOException(e.why(), e);
    }
  }

  /** Empty for a line that holds a patch. Commands that do not fit the patch are left out. */
  public Optional<CommandBatch> read(Json.Value line) throws IOException {
    if (line.has("patch")) {
      readPatch(line);
      return Optional.empty();
    } else if (patch == null) {
      throw new IOException("a command comes before any patch");
    }
    List<ScheduledCommand> commands = new ArrayList<>();
    for (Json.Value words : line.get("commands").items()) {
      ModulePlan module = patch.placement().modules().get(words.get(1).text());
      Command.Change change = module == null ? null : change(module, words);
      if (module != null && change != null) {
        Json.Value on = timing(words, ON);
        commands.add(
            new ScheduledCommand(
                new Command(
                    module, words.get(2).text(), change, on == null ? null : GridTime.fromJson(on)),
                words.get(0).integer()));
      }
    }
    boolean rebuilds = line.has("rebuild");
    return Optional.of(
        new CommandBatch(patch, rebuilds, rebuilds ? line.get("rebuild").integer() : 0, commands)
            .stamped(line.get("sent").integer(), line.get("time").integer()));
  }

  /** The modules that the run did without are left out again, and no others may be. */
  private void readPatch(Json.Value line) throws IOException {
    PatchSource source = PatchSource.fromJson(line.get("patch"), origin);
    PatchReader reader = new PatchReader(catalog);
    Map<String, Mistake> without = new HashMap<>();
    if (line.has(WITHOUT)) {
      for (Json.Value module : line.get(WITHOUT).items()) {
        without.put(module.text(), new Mistake(origin, "the run did without it"));
      }
      reader = reader.without(Omissions.of(without)).lenient();
    }

    PatchSource texts = source.text().isEmpty() && patch != null ? patch.source() : source;
    try {
      Patch read =
          reader.read(
              new PatchSource(
                  texts.text(), origin, texts.includes(), source.flags(), source.edits()),
              line.get("seed").integer());
      Map<String, Mistake> lacking = new HashMap<>(read.omissions().causes());
      lacking.keySet().removeAll(without.keySet());
      if (!lacking.isEmpty()) {
        throw new BadPatch(List.copyOf(lacking.values()));
      }
      patch = read;
    } catch (BadPatch e) {
      throw new IOException("its patch cannot be played here: " + e.brief(), e);
    }
  }

  private Command.@Nullable Change change(ModulePlan module, Json.Value words) throws IOException {
    Parameter parameter = module.parameter(words.get(2).text()).orElse(null);
    return switch (words.get(3).text()) {
      case "move" ->
          parameter instanceof Parameter.Numeric
              ? new Command.SetNumber(
                  words.get(4).number(),
                  words.get(5).integer(),
                  beats(words, VALUE),
                  beats(words, OVER))
              : null;
      case "follow" ->
          parameter instanceof Parameter.Numeric
              ? new Command.ResumeFollowing(words.get(4).integer(), beats(words, OVER))
              : null;
      case "choose" ->
          parameter instanceof Parameter.Setting<?> setting && setting.live()
              ? choose(setting, words.get(4))
              : null;
      case "act" ->
          parameter instanceof Parameter.Action action ? act(action, words.get(4).numbers()) : null;
      case "fire" -> parameter instanceof Parameter.Trigger ? new Command.FireTrigger() : null;
      case "door" -> new Command.SetOpen(words.get(4).isTrue(), words.get(5).integer());
      case "hold" -> new Command.SkipGenerations(words.get(4).integer());
      case "mend" -> new Command.InjectSnapshot(Snapshot.ofBase64(words.get(4).text()));
      case "restore" -> new Command.RestoreModules(Snapshot.ofBase64(words.get(4).text()));
      case "lose" -> new Command.AbandonModule();
      default -> throw new IOException("there is no command '" + words.get(3).text() + "'");
    };
  }

  private Command.@Nullable Change choose(Parameter.Settable parameter, Json.Value value) {
    try {
      return new Command.SetSetting(
          requireNonNull(parameter.type().read(Literals.fromPlain(value.plain(), origin))));
    } catch (BadValue unfit) {
      return null;
    }
  }

  private static Command.@Nullable Change act(Parameter.Action action, double[] arguments) {
    return arguments.length < action.arguments().size() ? null : new Command.RunAction(arguments);
  }
}
