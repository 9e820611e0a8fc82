package cellophone.patch;

import static java.util.Objects.requireNonNull;

import cellophone.api.BadValue;
import cellophone.api.Literal;
import cellophone.api.ModuleType;
import cellophone.api.Names;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** Reads a mapping of modules into plans. A module is declared after those that it reads. */
final class GraphReader {
  static final int MOST_MODULES = 1000;
  private static final long STACK_BYTES = 16 << 20;

  /** The reason for a mistake that only follows from another, and is not shown. */
  static final String KNOCK_ON = "its source has a mistake";

  private final Literal.Fields written;
  private final Catalog catalog;
  private final AudioSettings audio;
  private final Map<String, ModulePlan> before;
  private final List<Mistake> mistakes = new ArrayList<>();
  private final PortResolver resolver = new PortResolver(this::find);

  /** In an order in which every module comes after its sources. */
  private final Map<String, ModulePlan> plans = new LinkedHashMap<>();

  private final Set<String> broken = new HashSet<>();
  private final List<String> declaring = new ArrayList<>();

  /** The names of the patch's own modules, if these are a voice's. */
  private @Nullable Set<String> outside;

  /** Plans from {@code before} are used again where they still hold, so files are not read anew. */
  GraphReader(
      Literal.Fields written,
      Catalog catalog,
      AudioSettings audio,
      Map<String, ModulePlan> before) {
    this.written = written;
    this.catalog = catalog;
    this.audio = audio;
    this.before = before;
  }

  PortResolver resolver() {
    return resolver;
  }

  Set<String> names() {
    return written.values().keySet();
  }

  boolean inVoice() {
    return outside != null;
  }

  /** The modules of a voice, and first its note. Empty if any of them is broken. */
  Map<String, ModulePlan> readVoice(ModuleType note, Set<String> outerNames) {
    outside = outerNames;
    declare(VoicePlan.NOTE, note, new Section(Section.empty(written.place()), mistakes));
    Literal.Field taken = written.values().get(VoicePlan.NOTE);
    if (taken != null) {
      mistakes.add(
          new Mistake(taken.key().place(), "the name 'note' is taken by the voice's note"));
    }
    written.values().keySet().forEach(this::declare);
    plans.replaceAll((key, plan) -> plan.following(follows(plan)));
    return broken.isEmpty() ? Collections.unmodifiableMap(plans) : Map.of();
  }

  /** Leaves out of the list what only follows from another mistake. */
  static List<Mistake> causes(List<Mistake> mistakes) {
    return mistakes.stream().filter(mistake -> !mistake.why().equals(KNOCK_ON)).toList();
  }

  List<Mistake> mistakes() {
    return mistakes;
  }

  /** The modules, and last the server's own, which gets the given keys. */
  Map<String, ModulePlan> read(Literal.Fields server) throws BadPatch {
    if (written.values().size() > MOST_MODULES) {
      throw new BadPatch(written.place(), "there are more than the limit of 1,000 modules");
    }
    // A chain that is written from its end recurses once a module, deeper than a usual stack.
    CompletableFuture.runAsync(
            () -> written.values().keySet().forEach(this::declare),
            work -> new Thread(null, work, "cellophone-patch", STACK_BYTES).start())
        .join();
    int modules = 0;
    for (ModulePlan plan : plans.values()) {
      VoicePlan voicePlan = plan.voicePlan();
      modules += voicePlan == null ? 1 : 1 + voicePlan.count() * (voicePlan.modules().size() - 1);
      if (modules > MOST_MODULES) {
        throw new BadPatch(
            plan.fields().place(),
            "with each voice counted, there are more than the limit of 1,000 modules");
      }
    }
    List<Literal> sounding =
        plans.values().stream()
            .filter(plan -> plan.type().name().equals(Catalog.OUTPUT))
            .<Literal>map(plan -> new Literal.Text(plan.key(), server.place()))
            .toList();
    Literal.Fields wired = server.with("in", new Literal.Items(sounding, server.place()));
    declare(Catalog.MASTER, catalog.master(), new Section(wired, mistakes));
    plans.replaceAll((key, plan) -> plan.following(follows(plan)));
    return Collections.unmodifiableMap(plans);
  }

  private ModulePlan find(String key, Literal where) throws BadValue {
    if (key.equals(outside == null ? Catalog.MASTER : VoicePlan.NOTE) && plans.containsKey(key)) {
      return requireNonNull(plans.get(key));
    } else if (isOutside(key)) {
      throw new BadValue(
          "'"
              + key
              + "' is outside the voice; only a parameter can reach it, with {from: "
              + key
              + "}",
          where);
    } else if (!written.values().containsKey(key)) {
      List<String> names = written.values().values().stream().map(f -> f.key().value()).toList();
      throw new BadValue("there is no module '" + key + "'" + Names.suggest(key, names), where);
    }
    if (declaring.contains(key)) {
      List<String> loop = declaring.subList(declaring.indexOf(key), declaring.size());
      throw new BadValue(
          "this closes a loop (%s reads %s); to feed back, let a parameter follow with {from: %s}"
              .formatted(String.join(" reads ", loop), key, key),
          where);
    }
    declare(key);
    ModulePlan plan = plans.get(key);
    if (plan == null || broken.contains(key)) {
      throw new BadValue(KNOCK_ON, where);
    }
    return plan;
  }

  private boolean isOutside(String key) {
    return outside != null
        && outside.contains(key)
        && !plans.containsKey(key)
        && !names().contains(key);
  }

  private void declare(String key) {
    if (plans.containsKey(key) || broken.contains(key)) {
      return;
    }
    Literal.Field field = requireNonNull(written.values().get(key));
    declaring.add(key);
    try {
      String name = ModuleNames.read(field.key());
      if (!(field.value() instanceof Literal.Fields fields)) {
        throw BadValue.expected("a module, such as {type: hodgepodge}", field.value());
      }
      ModulePlan old = before.get(key);
      if (old != null && old.fields().equals(fields) && sameInputs(old)) {
        plans.put(key, old);
        return;
      }
      Section keys = new Section(fields, mistakes);
      Literal type = keys.raw("type", Map.of(), "");
      if (type == null) {
        throw new BadValue("'" + name + "' has no 'type'", field.key());
      }
      ModuleType found = catalog.find(type);
      if (inVoice() && found instanceof VoicePlan.TopLevelOnly) {
        throw new BadValue("a module of type " + type.found() + " cannot be in a voice", type);
      }
      declare(name, found, keys);
    } catch (BadValue e) {
      mistakes.add(new Mistake(e.place(), e.why()));
      broken.add(key);
    } finally {
      declaring.remove(declaring.size() - 1);
    }
  }

  private void declare(String name, ModuleType type, Section keys) {
    String key = Names.canonical(name);
    InputConnector connector = new InputConnector(this, catalog, audio.block(), 8);
    try {
      plans.put(key, new CheckingSetup(keys, audio, connector).plan(name, type));
      keys.refuseUnknownKeys();
      if (!connector.isSure()) {
        broken.add(key);
      }
    } catch (RuntimeException | LinkageError e) {
      keys.refuse("type", "the type '" + type.name() + "' failed while declaring itself: " + e);
      broken.add(key);
    }
  }

  private boolean sameInputs(ModulePlan old) throws BadValue {
    for (ModulePlan.Input input : old.inputs()) {
      for (PortRef source : input.sources()) {
        ModulePlan was = requireNonNull(before.get(source.module()));
        if (!find(source.module(), old.fields()).outputs().equals(was.outputs())) {
          return false;
        }
      }
    }
    return true;
  }

  private Map<String, Follow> follows(ModulePlan plan) {
    Map<String, Follow> follows = new HashMap<>();
    VoicePlan voicePlan = plan.voicePlan();
    for (Parameter parameter : plan.parameters()) {
      if (parameter instanceof Parameter.Numeric numeric
          && plan.literal(numeric.path()) instanceof Literal.Fields fields) {
        // A source outside the voice is followed by the holding module, once for all voices.
        String source =
            fields.get("from") instanceof Literal.Text from
                ? Names.canonical(from.value()).split("\\.", -1)[0]
                : "";
        if ((voicePlan != null && parameter.isNested())
            ? names().contains(source) && !voicePlan.modules().containsKey(source)
            : !isOutside(source)) {
          Section keys = new Section(fields, mistakes);
          Follow.read(keys, numeric.type(), resolver)
              .ifPresent(found -> follows.put(numeric.name(), found));
          keys.refuseUnknownKeys();
        }
      }
    }
    return follows;
  }
}
