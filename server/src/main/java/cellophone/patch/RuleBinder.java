package cellophone.patch;

import cellophone.api.BadValue;
import cellophone.api.Literal;
import cellophone.api.Names;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Turns the rules of a used group into rules of the patch. */
final class RuleBinder {
  private static final Pattern ADDRESS =
      Pattern.compile("^\\s*(?i:/server/on\\s+\\S+\\s+)?(/\\S*)");

  /** Quoted words are matched only so that braces within them are passed over. */
  private static final Pattern ARGUMENT =
      Pattern.compile("(?<=\\s)(?:\"[^\"]*\"|'[^']*'|\\{([^}]*)})");

  private final Binder binder;
  private final Scope scope;
  private final BindingSite site;

  /** The scope is that of the group's use. */
  RuleBinder(Binder binder, Scope scope) {
    this.binder = binder;
    this.scope = scope;
    site =
        new BindingSite(scope, scope.n(), scope.graph(), scope.path().parameter("when").address());
  }

  Literal bind(Literal rule) throws BadValue {
    if (scope.graph().isVoice()) {
      throw new BadValue("a group with rules cannot be in a voice", rule);
    }
    if (!(rule instanceof Literal.Fields keys)) {
      return rule;
    }
    Literal.Fields bound = keys;
    for (Map.Entry<String, Literal.Field> field : keys.values().entrySet()) {
      Literal value = field.getValue().value();
      bound =
          bound.with(
              field.getKey(),
              switch (field.getKey()) {
                case Binder.FROM -> binder.sources().formulas(value, site, true);
                case "send" -> messages(binder.part(value, site), keys.get("to") == null);
                default -> binder.part(value, site);
              });
    }
    return bound;
  }

  /**
   * @param isOurs whether they go to this piece. Another program's addresses stay as they are
   */
  private Literal messages(Literal literal, boolean isOurs) throws BadValue {
    if (literal instanceof Literal.Items items) {
      List<Literal> bound = new ArrayList<>();
      for (Literal item : items.values()) {
        bound.add(messages(item, isOurs));
      }
      return new Literal.Items(List.copyOf(bound), items.place());
    } else if (!(literal instanceof Literal.Text)) {
      return literal;
    }
    Literal.Text text = (Literal.Text) literal;
    List<Literal.Text> parts = new ArrayList<>();
    int done = 0;
    Matcher address = ADDRESS.matcher(text.value());
    if (isOurs && address.find()) {
      done = address.end();
      parts.add(text.slice(0, address.start(1)));
      parts.add(text.at(address.start(1)).standIn(address(address.group(1))));
    }
    for (Matcher argument = ARGUMENT.matcher(text.value()); argument.find(); ) {
      if (argument.group(1) != null) {
        parts.add(text.slice(done, argument.start(1)));
        parts.add(
            binder.sources().formula(text.slice(argument.start(1), argument.end(1)), site, true));
        done = argument.end(1);
      }
    }
    parts.add(text.at(done));
    return Literal.Text.join(parts, text.place());
  }

  /**
   * An address that starts with one of the group's own names, or with a pattern, lies inside it.
   */
  private String address(String written) {
    String address =
        site.n() == 0 ? written : written.replace(Copies.OWN, Integer.toString(site.n()));
    String first = ModulePath.ofAddress(Names.canonical(address)).first();
    boolean isInside =
        scope.hasModule(first)
            || scope.arguments.containsKey(first)
            || first.matches("|.*[*?\\[{].*")
            || (first.equals(Parameter.Action.NOTE.name()) && scope.declaring(first) == null);
    return isInside ? scope.path().address() + address : address;
  }
}
