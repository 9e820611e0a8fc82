package cellophone.patch;

import static java.util.Objects.requireNonNull;

import cellophone.api.BadValue;
import cellophone.api.Literal;
import cellophone.api.ModuleType;
import cellophone.api.Names;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Reads a mapping of modules into plans, declaring each module after its sources. */
final class GraphReader {
  static final int MAX_MODULES = 1000;
  private static final long STACK_BYTES = 16 << 20;

  /** The reason given for a mistake that is only a consequence of another. Users never see it. */
  static final String CONSEQUENCE = "its source has a mistake";

  private final Literal.Fields written;
  private final Catalog catalog;
  private final AudioSettings audio;
  private final Map<String, ModulePlan> previous;
  private final Leniency leniency;
  private final List<Mistake> mistakes = new ArrayList<>();
  private final List<Mistake> followMistakes = new ArrayList<>();
  private final ExpandedModules expanded;
  private final FolderListings listings;
  private final PortResolver resolver;
  private final CopyPlanner copies = new CopyPlanner();

  /** The modules with their followers and formulas, the hidden ones among them. */
  private Map<String, ModulePlan> linked = Map.of();

  /** In topological order: every module comes after its sources. */
  private final Map<String, ModulePlan> plans = new LinkedHashMap<>();

  private final Set<String> broken = new HashSet<>();
  private final List<String> declarationStack = new ArrayList<>();

  /** When reading a voice, the names of the patch's top-level modules; otherwise null. */
  private @Nullable Set<String> outerModules;

  /**
   * Plans in {@code previous} are reused if they are unchanged, so their files are not read again.
   */
  GraphReader(
      Literal.Fields written,
      Catalog catalog,
      AudioSettings audio,
      Map<String, ModulePlan> previous,
      Leniency leniency,
      ExpandedModules expanded,
      FolderListings listings) {
    this.expanded = expanded;
    this.listings = listings;

    this.leniency = leniency;
    this.written = written;
    this.catalog = catalog;
    this.audio = audio;
    this.previous = previous;
    resolver = expanded.resolver(this::find, written.values().keySet());
  }

  FolderListings listings() {
    return listings;
  }

  PortResolver resolver() {
    return resolver;
  }

  /** Those of the modules, and those that copies share. */
  Set<String> names() {
    return resolver.names();
  }

  /** The copies and groups in the voices of the module that is being declared. */
  ExpandedModules expandedInVoices() {
    return expanded.inVoicesOf(declarationStack.get(declarationStack.size() - 1));
  }

  boolean inVoice() {
    return outerModules != null;
  }

  /** Reads the modules of a voice, with the note module first. Empty if any of them is broken. */
  Map<String, ModulePlan> readVoice(ModuleType note, Set<String> outerNames) {
    outerModules = outerNames;
    resolver.names().add(VoicePlan.NOTE);
    declare(VoicePlan.NOTE, note, new Section(Literals.emptyFields(written.place()), mistakes));
    Literal.Field taken = written.values().get(VoicePlan.NOTE);
    if (taken != null) {
      mistakes.add(
          new Mistake(taken.key().place(), "the name 'note' is taken by the voice's note"));
    }
    written.values().keySet().forEach(this::declare);
    planGroups();
    return broken.isEmpty() ? Collections.unmodifiableMap(plans) : Map.of();
  }

  /** Drops the mistakes that are only consequences of others. */
  static List<Mistake> rootCauses(List<Mistake> mistakes) {
    return mistakes.stream().filter(mistake -> !mistake.why().equals(CONSEQUENCE)).toList();
  }

  List<Mistake> mistakes() {
    return mistakes;
  }

  /** The mistakes in what modules follow. Such a number keeps its own value. */
  List<Mistake> followMistakes() {
    return followMistakes;
  }

  /** Reads the top-level modules, and adds the master bus with the given keys as the last. */
  Map<String, ModulePlan> read(Literal.Fields server) throws BadPatch {
    declareAll();
    planGroups();
    int modules = 0;
    for (ModulePlan plan : plans.values()) {
      modules += plan.writtenModules();
      if (modules > MAX_MODULES) {
        throw new BadPatch(
            plan.fields().place(),
            "with each voice counted, there are more than the limit of 1,000 modules");
      }
    }
    List<Literal> outputModules =
        plans.values().stream()
            .filter(plan -> plan.type().name().equals(Catalog.OUTPUT))
            .<Literal>map(plan -> new Literal.Text(plan.key(), server.place()))
            .toList();
    Literal.Fields wired = server.with("in", new Literal.Items(outputModules, server.place()));
    declare(Catalog.MASTER, catalog.master(), new Section(wired, mistakes));
    linked = new SourceLinker(resolver, expanded, followMistakes).link(plans);
    Map<String, ModulePlan> named = new LinkedHashMap<>(linked);
    named.values().removeIf(ModulePlan::isHidden);
    return Collections.unmodifiableMap(named);
  }

  /**
   * What {@link #read} gave, with a hidden module for each formula that has been resolved so far.
   */
  Map<String, ModulePlan> withFormulas() {
    Map<String, ModulePlan> all = new LinkedHashMap<>(linked);
    resolver.inlineFormulas().plans().forEach(all::putIfAbsent);
    return Collections.unmodifiableMap(all);
  }

  private void planGroups() {
    expanded.planGroups(
        plans,
        resolver,
        item ->
            item instanceof Literal.Text text
                && isOutside(Names.canonical(text.value()).split("\\.", 2)[0]),
        catalog,
        mistakes);
  }

  /** A chain written from its end recurses once per module, so this borrows a larger stack. */
  private void declareAll() {
    try {
      CompletableFuture.runAsync(
              () -> written.values().keySet().forEach(this::declare),
              work -> new Thread(null, work, "patch-reader", STACK_BYTES).start())
          .join();
    } catch (CompletionException e) {
      if (e.getCause() instanceof Error error) {
        throw error;
      }
      throw e;
    }
  }

  private ModulePlan find(String key, Literal where) throws BadValue {
    if (key.equals(outerModules == null ? Catalog.MASTER : VoicePlan.NOTE)
        && plans.containsKey(key)) {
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
      throw PortResolver.noSuchModule(
          key,
          Stream.concat(
                  written.values().values().stream().map(f -> f.key().value()),
                  expanded.sharedNames().stream())
              .toList(),
          where);
    }
    if (declarationStack.contains(key)) {
      List<String> loop =
          declarationStack.subList(declarationStack.indexOf(key), declarationStack.size());
      throw new BadValue(
          "this closes a loop (%s reads %s); to feed back, let a parameter follow with {from: %s}"
              .formatted(String.join(" reads ", loop), key, key),
          where);
    }
    declare(key);
    ModulePlan plan = plans.get(key);
    if (leniency.isLeftOut(key)) {
      throw new BadValue(Omissions.LEFT_OUT, where);
    } else if (plan == null || broken.contains(key)) {
      throw new BadValue(CONSEQUENCE, where);
    }
    return plan;
  }

  private boolean isOutside(String key) {
    return outerModules != null
        && (outerModules.contains(key) || key.equals(Catalog.MASTER))
        && !plans.containsKey(key)
        && !names().contains(key);
  }

  private void declare(String key) {
    if (plans.containsKey(key) || broken.contains(key) || leniency.isLeftOut(key)) {
      return;
    }
    List<Mistake> own = new ArrayList<>();
    try {
      declare(key, own);
    } catch (OutOfMemoryError e) {
      if (!leniency.isLenient()) {
        throw e;
      }
      own.add(
          new Mistake(
              requireNonNull(written.get(key)).place(),
              "there is not enough memory to read its files"));
    }
    if (leniency.leavesOut(key, expanded.explain(key, own))) {
      plans.remove(key);
      broken.remove(key);
    } else {
      mistakes.addAll(expanded.report(key, own));
    }
  }

  private void declare(String key, List<Mistake> own) {
    Literal.Field field = requireNonNull(written.values().get(key));
    declarationStack.add(key);
    try {
      if (expanded.isRefused(key, own)) {
        broken.add(key);
        return;
      }
      ModulePlan old = previous.get(key);
      String name = expanded.name(key, field.key());
      if (!(field.value() instanceof Literal.Fields fields)) {
        throw BadValue.expected("a module, such as {type: hodgepodge}", field.value());
      }
      Optional<ModulePlan> group = expanded.outline(key, name, fields);
      if (group.isPresent()) {
        plans.put(key, group.get());
        return;
      } else if (expanded.isJoinedInput(key)) {
        declare(name, new JoinedInput(), new Section(fields, own));
        return;
      } else if (old != null
          && old.fields().equals(fields)
          && sameInputs(old)
          && leniency.mayReuse(key)) {
        plans.put(key, old);
        return;
      }
      Optional<ModulePlan> copy =
          expanded
              .written(key)
              .flatMap(shared -> copies.plan(shared, name, fields, newConnector()));
      if (copy.isPresent()) {
        plans.put(key, copy.get());
        return;
      }
      Section keys = new Section(fields, own);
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
      own.add(Mistake.of(e));
      broken.add(key);
    } finally {
      declarationStack.remove(declarationStack.size() - 1);
    }
  }

  private void declare(String name, ModuleType type, Section keys) {
    String key = Names.canonical(name);
    InputConnector connector = newConnector();
    try {
      CheckingSetup setup = new CheckingSetup(keys, audio, connector);
      ModulePlan plan = setup.plan(name, type);
      plans.put(key, plan);
      keys.refuseUnknownKeys();
      if (connector.hasLostSource()) {
        leniency.lostSource(key);
      }
      if (!connector.isResolved()) {
        broken.add(key);
      } else if (!keys.hasMistakes()) {
        expanded.written(key).ifPresent(shared -> copies.remember(shared, plan, setup));
      }
    } catch (RuntimeException | LinkageError e) {
      keys.refuse("type", "the type '" + type.name() + "' failed while declaring itself: " + e);
      broken.add(key);
    }
  }

  private InputConnector newConnector() {
    return new InputConnector(this, catalog, audio.block(), 8);
  }

  private boolean sameInputs(ModulePlan old) throws BadValue {
    for (ModulePlan.Input input : old.inputs()) {
      for (PortRef source : input.sources()) {
        ModulePlan previousSource = requireNonNull(previous.get(source.module()));
        if (resolver.isLeftOut(source.module(), old.fields())
            || !find(source.module(), old.fields()).outputs().equals(previousSource.outputs())) {
          return false;
        }
      }
    }
    return true;
  }
}
