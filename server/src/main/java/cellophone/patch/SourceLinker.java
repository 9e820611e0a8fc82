package cellophone.patch;

import cellophone.api.BadValue;
import cellophone.api.Literal;
import cellophone.api.Unit;
import cellophone.api.internal.Formula;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Finds what followers and formulas read. They may read any module, even one that they feed, so
 * this comes after all modules are declared. A number with a mistake here keeps its own value, and
 * a formula gives nothing.
 */
final class SourceLinker {
  private final PortResolver resolver;
  private final ExpandedModules expanded;
  private final List<Mistake> mistakes;
  private int formulasInVoices;

  SourceLinker(PortResolver resolver, ExpandedModules expanded, List<Mistake> mistakes) {
    this.expanded = expanded;
    this.resolver = resolver;
    this.mistakes = mistakes;
  }

  /** The top-level modules with their sources, among them the hidden ones, in the order to run. */
  Map<String, ModulePlan> link(Map<String, ModulePlan> declared) {
    Map<String, ModulePlan> plans = new LinkedHashMap<>();
    declared.forEach((key, plan) -> plans.put(key, worded(key, () -> link(plan))));
    plans.putAll(resolver.inlineFormulas().plans());
    return RunOrder.of(withParametersFromTheStart(plans));
  }

  /** Links the module at that path, and has its mistakes name its copy and its group. */
  private ModulePlan worded(String path, Supplier<ModulePlan> linking) {
    int before = mistakes.size();
    ModulePlan linked = linking.get();
    List<Mistake> own = mistakes.subList(before, mistakes.size());
    List<Mistake> worded = List.copyOf(expanded.report(path, own));
    own.clear();
    mistakes.addAll(worded);
    return linked;
  }

  /** What follows nothing but the parameters of groups has its value on the first sample. */
  private static Map<String, ModulePlan> withParametersFromTheStart(Map<String, ModulePlan> plans) {
    Set<String> given = new HashSet<>();
    for (int before = -1; before < given.size(); ) {
      before = given.size();
      for (ModulePlan plan : plans.values()) {
        if (plan.type() instanceof GroupType
            || (!plan.formulas().programs().isEmpty()
                && plan.formulas().sources().stream()
                    .allMatch(each -> !each.isOutside() && given.contains(each.port().module())))) {
          given.add(plan.key());
        }
      }
    }
    plans.replaceAll(
        (key, plan) ->
            plan.withFollows(
                follow ->
                    follow.timing() == Follow.Timing.NEXT_BLOCK
                            && given.contains(follow.source().module())
                        ? follow.withTiming(Follow.Timing.FIRST_ON_SAMPLE)
                        : follow));
    return plans;
  }

  private ModulePlan link(ModulePlan plan) {
    Map<String, Follow> follows = new HashMap<>();
    followers(plan)
        .forEach(
            (numeric, written) ->
                read(numeric, written, resolver::value)
                    .ifPresent(found -> follows.put(numeric.name(), found)));
    VoicePlan voicePlan = plan.voicePlan();
    return voicePlan == null
        ? plan.withLinks(follows, formulas(plan, () -> new FormulaBinder(resolver)), null)
        : new VoiceLinker(voicePlan, follows).link(plan);
  }

  /** The module's own live numbers that are given something to follow. */
  private static Map<Parameter.Numeric, Literal.Fields> followers(ModulePlan plan) {
    Map<Parameter.Numeric, Literal.Fields> followers = new LinkedHashMap<>();
    for (Parameter parameter : plan.parameters()) {
      if (parameter instanceof Parameter.Numeric numeric
          && !numeric.isNested()
          && plan.fields().get(numeric.name()) instanceof Literal.Fields written) {
        followers.put(numeric, written);
      }
    }
    return followers;
  }

  private Optional<Follow> read(
      Parameter.Numeric numeric, Literal.Fields written, Follow.Sources sources) {
    Section keys = new Section(written, mistakes);
    Optional<Follow> follow = Follow.read(keys, numeric, sources);
    keys.refuseUnknownKeys();
    return follow;
  }

  private FormulaPlan formulas(ModulePlan plan, Supplier<FormulaBinder> binders) {
    if (!(plan.type() instanceof FormulaModule)) {
      return FormulaPlan.NONE;
    }
    FormulaBinder binder = binders.get();
    Literal of = Literals.fromPlain(plan.setting(FormulaModule.OF), plan.fields().place());
    Literal written = plan.fields().get(FormulaModule.OF);
    // A value that was refused has been replaced by the default.
    boolean accepted = written != null && Literals.toPlain(written).equals(Literals.toPlain(of));
    int before = mistakes.size();
    for (Literal formula : FormulaModule.formulas(written != null && accepted ? written : of)) {
      try {
        binder.add(formula, Unit.NONE);
      } catch (BadValue e) {
        mistakes.add(Mistake.of(e));
      }
    }
    return mistakes.size() == before ? binder.plan() : FormulaPlan.NONE;
  }

  /**
   * Links the modules of one voice. What is wholly outside it is followed by the holding module,
   * once for all voices.
   */
  private final class VoiceLinker {
    private final VoicePlan voicePlan;
    private final PortResolver inner;
    private final Map<String, Follow> outerFollows;
    private final Set<String> names = new LinkedHashSet<>();
    private final FormulaBinder holder = new FormulaBinder(resolver);
    private final InlineFormulas inline = new InlineFormulas();

    VoiceLinker(VoicePlan voicePlan, Map<String, Follow> outerFollows) {
      this.voicePlan = voicePlan;
      this.outerFollows = outerFollows;
      inner = voicePlan.resolver();
      names.addAll(inner.names());
      names.addAll(resolver.names());
      if (!resolver.composition().isPlain()) {
        // It starts the name of an outer module that one in the voice hides.
        names.add(Catalog.MASTER);
      }
    }

    ModulePlan link(ModulePlan holding) {
      Map<String, ModulePlan> plans = new LinkedHashMap<>();
      for (ModulePlan plan : voicePlan.modules().values()) {
        if (!plan.isHidden()) {
          plans.put(
              plan.key(),
              worded(
                  holding.path().resolve(plan.path()).toString(),
                  () -> plan.withLinks(follows(plan), formulas(plan, this::binder), null)));
        }
      }
      plans.putAll(inline.plans());
      formulasInVoices += voicePlan.count() * inline.plans().size();
      if (formulasInVoices > InlineFormulas.MAX_FORMULAS) {
        mistakes.add(new Mistake(holding.fields().place(), InlineFormulas.TOO_MANY));
      }
      plans.replaceAll(
          (key, plan) ->
              plan.withFollows(follow -> timed(follow, plans.get(follow.source().module()))));
      return holding.withLinks(
          outerFollows,
          holder.plan(),
          voicePlan.withModules(RunOrder.of(withParametersFromTheStart(plans))));
    }

    private FormulaBinder binder() {
      return new FormulaBinder(inner, holder, names);
    }

    private Map<String, Follow> follows(ModulePlan plan) {
      Map<String, Follow> follows = new HashMap<>();
      followers(plan)
          .forEach(
              (numeric, written) -> {
                if (isOutside(written.get("from"))) {
                  String path = plan.path().parameter(numeric.name()).toString();
                  read(numeric, written, resolver::value)
                      .ifPresent(found -> outerFollows.put(path, found));
                } else {
                  read(numeric, written, this::value)
                      .ifPresent(found -> follows.put(numeric.name(), found));
                }
              });
      return follows;
    }

    private PortResolver.ValueRef value(Literal from, Unit unit) throws BadValue {
      return PortResolver.isName(from, names)
          ? inner.namedValue(from)
          : inline.add(from, unit, binder());
    }

    /** A mistake is left to the reading inside the voice, which knows the names of both sides. */
    private boolean isOutside(@Nullable Literal from) {
      if (from == null) {
        return false;
      }
      try {
        List<String> modules =
            Formula.parse(from, names::contains).names().stream()
                .map(Formula.Name::module)
                .toList();
        return !modules.isEmpty()
            && modules.stream()
                .allMatch(each -> names.contains(each) && !inner.names().contains(each));
      } catch (BadValue mistake) {
        return false;
      }
    }

    /**
     * A formula must give a note its pitch from the first sample. One of nothing but the note jumps
     * with the note, as a follower of the note itself does.
     */
    private Follow timed(Follow follow, @Nullable ModulePlan source) {
      if (source == null || source.formulas().programs().isEmpty() || !follow.glide()) {
        return follow;
      }
      boolean ofNote =
          source.formulas().sources().stream()
              .allMatch(each -> !each.isOutside() && each.port().module().equals(VoicePlan.NOTE));
      return follow.withTiming(
          ofNote && follow.smooth().isZero()
              ? Follow.Timing.ON_SAMPLE
              : Follow.Timing.FIRST_ON_SAMPLE);
    }
  }
}
