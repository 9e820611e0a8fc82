package cellophone.patch;

import cellophone.api.Place;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Words the mistakes of modules that come of copies and groups. Each names the definition and the
 * use, and what is written once is reported once, however many modules are made of it.
 */
final class ExpansionMistakes {
  /** A line, or with a column above 0 one character of it. */
  private record Spot(String source, int line, int column) {
    static Spot of(Place place) {
      return new Spot(place.source(), place.line(), place.column());
    }

    static Spot lineOf(Place place) {
      return new Spot(place.source(), place.line(), 0);
    }
  }

  /** The first module that had a mistake at each spot. */
  private final Map<Spot, Member> reporters = new HashMap<>();

  /**
   * Those of a voice's modules come by again, as the mistakes of the module that has the voices.
   */
  private final Set<Mistake> explained = new HashSet<>();

  /** Those of a module's mistakes that no earlier module has reported, with their context. */
  List<Mistake> report(@Nullable Member member, List<Mistake> mistakes) {
    if (member == null || (!member.isExpanded() && member.group() == null)) {
      return mistakes;
    }
    return mistakes.stream()
        .filter(each -> isFinished(each) || isFirst(member, each.place()))
        .map(each -> explain(member, each))
        .toList();
  }

  private boolean isFirst(Member member, Place place) {
    return reporters.computeIfAbsent(Spot.of(place), unseen -> member).equals(member);
  }

  private boolean isFinished(Mistake mistake) {
    return mistake.why().equals(GraphReader.CONSEQUENCE)
        || mistake.why().equals(Omissions.LEFT_OUT)
        || explained.contains(mistake);
  }

  /** Whoever sends a message knows its address and cannot see the files, so gets no context. */
  Mistake explain(@Nullable Member member, Mistake mistake) {
    if (member == null || isFinished(mistake) || mistake.place().isMessage()) {
      return mistake;
    }
    List<String> uses = new ArrayList<>();
    for (Member at = member; at != null; at = at.scope.owner) {
      GroupDefinition group = at.group();
      if (group != null && !at.definesItsGroup()) {
        uses.add(
            "the group '%s' is defined at %s and used at %s"
                .formatted(
                    group.key(),
                    Mistake.locate(group.name().place()),
                    Mistake.locate(at.written.key().place())));
      }
    }
    if (uses.isEmpty() && member.n == 0) {
      return mistake;
    }
    String context = uses.isEmpty() ? "" : ": " + String.join("; ", uses);
    Mistake longer =
        new Mistake(mistake.place(), mistake.why() + " (in " + member.path + context + ")");
    explained.add(longer);
    return longer;
  }

  /**
   * Words those of the mistakes that lie in the rules of groups, and leaves the others as they are.
   */
  static List<Mistake> inRules(List<Composition.Rule> rules, List<Mistake> mistakes) {
    Map<Spot, Member> uses = new HashMap<>();
    for (Composition.Rule rule : mistakes.isEmpty() ? List.<Composition.Rule>of() : rules) {
      Literals.all(rule.literal())
          .forEach(each -> uses.putIfAbsent(Spot.lineOf(each.place()), rule.use()));
    }
    ExpansionMistakes expanded = new ExpansionMistakes();
    Set<Spot> seen = new HashSet<>();
    List<Mistake> worded = new ArrayList<>();
    for (Mistake mistake : mistakes) {
      Member use = uses.get(Spot.lineOf(mistake.place()));
      if (use == null || expanded.isFinished(mistake) || seen.add(Spot.of(mistake.place()))) {
        worded.add(expanded.explain(use, mistake));
      }
    }
    return worded;
  }
}
