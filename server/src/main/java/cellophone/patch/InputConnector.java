package cellophone.patch;

import static java.util.stream.Collectors.joining;

import cellophone.api.Audio;
import cellophone.api.BadValue;
import cellophone.api.Frame;
import cellophone.api.Grid;
import cellophone.api.Hints;
import cellophone.api.Limits;
import cellophone.api.Literal;
import cellophone.api.ModuleType;
import cellophone.api.Notes;
import cellophone.api.Partials;
import cellophone.api.Place;
import cellophone.api.Shape;
import cellophone.api.Types;
import cellophone.api.Values;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Resolves the inputs of one module. An input with a mistake gets a placeholder shape, so that the
 * rest of the module can still be checked.
 */
final class InputConnector {
  private static final Map<String, Object> NAME = Map.of("type", "string");

  private final PortResolver resolver;
  private final Catalog catalog;

  /** The shape of each source of the most recently connected input. */
  private final List<Shape<?>> shapes = new ArrayList<>();

  private final int block;
  private final int placeholderSize;
  private final @Nullable GraphReader graph;
  private boolean resolved = true;
  private boolean lostSource;

  /** The graph is null where a type is described outside any patch. */
  InputConnector(@Nullable GraphReader graph, Catalog catalog, int block, int placeholderSize) {
    this.graph = graph;
    resolver = graph == null ? PortResolver.none() : graph.resolver();
    this.catalog = catalog;
    this.block = block;
    this.placeholderSize = placeholderSize;
  }

  /** Whether all inputs so far were resolved, with no placeholder shape among them. */
  boolean isResolved() {
    return resolved;
  }

  /** Whether an input does without a source that is left out. */
  boolean hasLostSource() {
    return lostSource;
  }

  boolean inVoice() {
    return graph != null && graph.inVoice();
  }

  FolderListings listings() {
    return graph == null
        ? new FolderListings(new PatchSource("", Place.MESSAGE, List.of(), List.of()))
        : graph.listings();
  }

  /** Reads the modules of a voice. */
  VoicePlan readVoices(
      Section keys, AudioSettings audio, int count, ModuleType note, String fallback) {
    VoicePlan voicePlan =
        VoicePlanReader.read(
            keys,
            new VoicePlanReader.Context(
                catalog,
                audio,
                graph == null ? Set.of() : graph.names(),
                note,
                graph == null ? new ExpandedModules(Composition.NONE) : graph.expandedInVoices(),
                listings()),
            count,
            fallback);
    resolved &=
        keys.fields().get("modules") == null
            || voicePlan.literal().equals(keys.fields().get("modules"));
    return voicePlan;
  }

  /** Splits the most recently connected input into one input per source. */
  List<ModulePlan.Input> perSource(ModulePlan.Input input) {
    return IntStream.range(0, Math.max(1, shapes.size()))
        .mapToObj(
            i ->
                new ModulePlan.Input(
                    input.name() + "#" + i,
                    input.kinds(),
                    true,
                    input.sources().stream().skip(i).limit(1).toList(),
                    shapes.isEmpty() ? input.shape() : shapes.get(i),
                    List.of(),
                    input.help()))
        .toList();
  }

  ModulePlan.Input connect(
      Section keys,
      String name,
      List<Class<? extends Frame>> kinds,
      boolean required,
      String help) {
    shapes.clear();
    Literal literal = keys.raw(name, Types.anyOf(NAME, Types.listSchema(NAME)), help);
    List<Literal> items = literal == null ? List.of() : literal.items();
    String wanted = kinds.stream().map(Shape::kindName).collect(joining(" or "));
    if (items.isEmpty() && required && !keys.isMisspelt(name)) {
      keys.refuse(name, "'" + name + "' is missing; name a module that gives " + wanted);
    }
    List<PortRef> sources = new ArrayList<>();
    Shape<?> shape = null;
    int leftOut = 0;
    for (Literal item : items) {
      for (Literal one : resolver.oneByOne(item)) {
        try {
          PortRef source = resolver.port(one, name);
          Shape<?> given = resolver.shape(source, one);
          checkKind(name, kinds, given, item, catalog);
          shape = shape == null ? given : merge(shape, given, item);
          sources.add(source);
          shapes.add(given);
        } catch (BadValue e) {
          if (!e.why().equals(Omissions.LEFT_OUT)) {
            keys.refuse(e);
            resolved = false;
            break;
          }
          leftOut++;
        }
      }
    }
    if (leftOut > 0 && shape != null && shape.kind() == Values.class) {
      // Without one of them, the later values would be at the wrong places.
      keys.refuse(name, Omissions.LEFT_OUT);
    }
    lostSource |= leftOut > 0;
    // In place of an optional sound a module makes its own, such as noise, which the patch did not
    // ask for.
    boolean needed = required || (leftOut > 0 && kinds.contains(Audio.class));
    if (shape == null && needed && leftOut > 0) {
      keys.refuse(name, Omissions.LEFT_OUT);
    }
    if (shape == null && (needed || items.size() > leftOut)) {
      resolved = false;
      shape = placeholder(kinds.get(0));
    }
    return new ModulePlan.Input(
        name,
        kinds,
        required,
        List.copyOf(sources),
        shape == null && kinds.equals(List.of(Notes.class)) ? Shape.notes() : shape,
        List.of(),
        help);
  }

  /** Refuses a source that gives another kind of frame than the input takes. */
  static void checkKind(
      String input,
      List<Class<? extends Frame>> kinds,
      Shape<?> given,
      Literal source,
      Catalog catalog)
      throws BadValue {
    if (!kinds.contains(given.kind())) {
      throw new BadValue(
          "'%s' takes %s, but %s gives %s%s"
              .formatted(
                  input,
                  kinds.stream().map(Shape::kindName).collect(joining(" or ")),
                  source.found(),
                  given.kindName(),
                  ConversionHint.between(given.kind(), kinds, catalog)),
          source);
    }
  }

  /**
   * The shape of an input with one more source: audio is summed, notes merged, and values joined.
   */
  private static Shape<?> merge(Shape<?> before, Shape<?> next, Literal source) throws BadValue {
    if (before.kind() != next.kind()
        || next.kind() == Grid.class
        || next.kind() == Partials.class) {
      throw new BadValue(
          "only audio, notes and values can come from several modules at once", source);
    } else if (next.kind() != Values.class) {
      return next.channels() > before.channels()
              || (next.channels() == before.channels() && before.names().isEmpty())
          ? next
          : before;
    }
    int size = before.size() + next.size();
    if (size > Limits.PARTIALS) {
      throw new BadValue("together, these pass the limit of 65,536 values in a frame", source);
    }
    Hints one = before.hints();
    Hints other = next.hints();
    return Shape.values(size)
        .withHints(
            new Hints(
                one.firstBin(),
                before.size() + other.lastBin(),
                Math.max(one.period(), other.period()),
                Math.min(one.spacing(), other.spacing()),
                one.normalize() || other.normalize()));
  }

  private Shape<?> placeholder(Class<? extends Frame> kind) {
    if (kind == Grid.class) {
      return Shape.grid(placeholderSize, placeholderSize, 1, placeholderSize);
    } else if (kind == Values.class) {
      int period = placeholderSize / 8;
      return Shape.values(placeholderSize)
          .withHints(new Hints(0, placeholderSize - 1, period, period, period > 1));
    } else if (kind == Partials.class) {
      return Shape.partials(placeholderSize);
    }
    return kind == Notes.class ? Shape.notes() : Shape.audio(placeholderSize / 8, block);
  }
}
