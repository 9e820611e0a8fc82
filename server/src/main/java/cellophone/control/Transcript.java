package cellophone.control;

import static java.util.Objects.requireNonNull;

import cellophone.api.BadValue;
import cellophone.api.Place;
import cellophone.engine.Command;
import cellophone.engine.Event;
import cellophone.engine.Order;
import cellophone.engine.Snapshot;
import cellophone.patch.BadPatch;
import cellophone.patch.Catalog;
import cellophone.patch.Json;
import cellophone.patch.ModulePlan;
import cellophone.patch.Parameter;
import cellophone.patch.Patch;
import cellophone.patch.PatchReader;
import cellophone.patch.Plain;
import cellophone.patch.Script;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.DoubleStream;
import org.jspecify.annotations.Nullable;

/**
 * Events as lines of JSON, and back. A line with a patch comes before each event that was made for
 * another than the one before, so one transcript either writes or reads one series of lines.
 */
public final class Transcript {
  private final Catalog catalog;
  private final Place origin;
  private @Nullable Patch patch;

  /** The catalog and the origin serve to read patches. */
  public Transcript(Catalog catalog, Place origin) {
    this.catalog = catalog;
    this.origin = origin;
  }

  /** For a series that starts with a patch that both ends have. */
  public Transcript(Patch known) {
    this(known.catalog(), known.script().origin());
    patch = known;
  }

  /** That of the last line. */
  public @Nullable Patch patch() {
    return patch;
  }

  /** The text is left out where it is that of the patch before. */
  public Map<String, Object> write(Patch next) {
    Map<String, Object> script = new HashMap<>(next.script().written());
    if (patch != null && patch.script().text().equals(next.script().text())) {
      script.put("text", "");
    }
    patch = next;
    return Map.of("patch", script, "seed", next.seed());
  }

  @SuppressWarnings("ReferenceEquality") // a patch is never changed, only replaced
  public List<Map<String, Object>> write(Event event) {
    Map<String, Object> line = new LinkedHashMap<>();
    line.put("sent", event.sent());
    line.put("time", event.time());
    if (event.rebuilds()) {
      line.put("rebuild", event.serial());
    }
    line.put("commands", event.orders().stream().map(Transcript::write).toList());
    boolean known = event.patch() == patch || event.isAfterthought();
    return known ? List.of(line) : List.of(write(event.patch()), line);
  }

  private static List<Object> write(Order order) {
    Command command = order.command();
    List<Object> words =
        new ArrayList<>(List.of(order.serial(), command.module().key(), command.parameter()));
    Command.Change change = command.change();
    if (change instanceof Command.Move move) {
      words.addAll(List.of("move", move.value(), move.samples()));
    } else if (change instanceof Command.Rejoin rejoin) {
      words.addAll(List.of("follow", rejoin.samples()));
    } else if (change instanceof Command.Choose choose) {
      Parameter.Valued parameter =
          (Parameter.Valued) command.module().parameter(command.parameter()).orElseThrow();
      words.addAll(List.of("choose", requireNonNull(parameter.write(choose.value()))));
    } else if (change instanceof Command.Act act) {
      words.addAll(List.of("act", DoubleStream.of(act.arguments()).boxed().toList()));
    } else if (change instanceof Command.Door door) {
      words.addAll(List.of("door", door.open(), door.samples()));
    } else if (change instanceof Command.Hold hold) {
      words.addAll(List.of("hold", hold.until()));
    } else if (change instanceof Command.Mend mend) {
      words.addAll(List.of("mend", mend.state().base64()));
    } else {
      words.add(change instanceof Command.Lose ? "lose" : "fire");
    }
    return words;
  }

  /** Empty for a line with a patch. Commands that the patch has no place for are left out. */
  public Optional<Event> read(Json.Value line) throws IOException {
    if (line.has("patch")) {
      readPatch(Script.read(line.get("patch"), origin), line.get("seed").whole());
      return Optional.empty();
    } else if (patch == null) {
      throw new IOException("a command comes before any patch");
    }
    List<Order> orders = new ArrayList<>();
    for (Json.Value words : line.get("commands").items()) {
      ModulePlan module = patch.placement().built().get(words.get(1).text());
      Command.Change change = module == null ? null : change(module, words);
      if (module != null && change != null) {
        orders.add(
            new Order(new Command(module, words.get(2).text(), change), words.get(0).whole()));
      }
    }
    boolean rebuilds = line.has("rebuild");
    return Optional.of(
        new Event(patch, rebuilds, rebuilds ? line.get("rebuild").whole() : 0, orders)
            .stamped(line.get("sent").whole(), line.get("time").whole()));
  }

  private void readPatch(Script script, long seed) throws IOException {
    String text = script.text().isEmpty() && patch != null ? patch.script().text() : script.text();
    try {
      patch =
          new PatchReader(catalog)
              .read(new Script(text, origin, script.flags(), script.edits()), seed);
    } catch (BadPatch e) {
      throw new IOException("its patch cannot be played here: " + e.brief(), e);
    }
  }

  private Command.@Nullable Change change(ModulePlan module, Json.Value words) throws IOException {
    Parameter parameter = module.parameter(words.get(2).text()).orElse(null);
    return switch (words.get(3).text()) {
      case "move" ->
          parameter instanceof Parameter.Dial
              ? new Command.Move(words.get(4).number(), words.get(5).whole())
              : null;
      case "follow" ->
          parameter instanceof Parameter.Dial ? new Command.Rejoin(words.get(4).whole()) : null;
      case "choose" ->
          parameter instanceof Parameter.Setting<?> setting && setting.live()
              ? choose(setting, words.get(4))
              : null;
      case "act" ->
          parameter instanceof Parameter.Action action ? act(action, words.get(4).numbers()) : null;
      case "fire" -> parameter instanceof Parameter.Button ? new Command.Fire() : null;
      case "door" -> new Command.Door(words.get(4).isTrue(), words.get(5).whole());
      case "hold" -> new Command.Hold(words.get(4).whole());
      case "mend" -> new Command.Mend(Snapshot.ofBase64(words.get(4).text()));
      case "lose" -> new Command.Lose();
      default -> throw new IOException("there is no command '" + words.get(3).text() + "'");
    };
  }

  private Command.@Nullable Change choose(Parameter.Valued parameter, Json.Value value) {
    try {
      return new Command.Choose(
          requireNonNull(parameter.type().read(Plain.literal(value.plain(), origin))));
    } catch (BadValue unfit) {
      return null;
    }
  }

  private static Command.@Nullable Change act(Parameter.Action action, double[] arguments) {
    return arguments.length < action.arguments().size() ? null : new Command.Act(arguments);
  }
}
