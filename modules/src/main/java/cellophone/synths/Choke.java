package cellophone.synths;

import cellophone.api.BadValue;
import cellophone.api.Literal;
import cellophone.api.Names;
import cellophone.api.NumberType;
import cellophone.api.Range;
import cellophone.api.Type;
import cellophone.api.Types;
import cellophone.api.Unit;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/**
 * Which notes of a {@code sampler} cut each other off.
 *
 * @param groups keys that cut off each other and themselves; empty unless the scope is {@code
 *     GROUPS}
 */
record Choke(Scope scope, List<List<Integer>> groups) {
  /** Each but the last is written as its name. */
  enum Scope {
    OFF,
    SAME,
    ON,
    GROUPS
  }

  static final Choke OFF = new Choke(Scope.OFF, List.of());

  private static final String EXPECTS = "off, on, same, or a list of keys, or of such lists";
  private static final Type<List<Double>> GROUP =
      Types.list(new NumberType(Range.whole(0, 127), Unit.PITCH), 1, 128);

  static final Type<Choke> TYPE =
      Types.of(
          EXPECTS,
          Types.anyOf(
              Map.of("enum", List.of(true, false, "on", "off", "yes", "no", "same")),
              Types.listSchema(GROUP.schema())),
          Choke::read,
          choke ->
              choke.scope == Scope.GROUPS
                  ? choke.groups.stream()
                      .map(group -> group.stream().map(Integer::longValue).toList())
                      .toList()
                  : Names.canonical(choke.scope.name()));

  private static Choke read(Literal literal) throws BadValue {
    if (literal instanceof Literal.Items items) {
      boolean nested = items.values().stream().anyMatch(Literal.Items.class::isInstance);
      List<List<Integer>> groups = new ArrayList<>();
      for (Literal group : nested ? items.values() : List.of(literal)) {
        groups.add(GROUP.read(group).stream().map(Double::intValue).toList());
      }
      return new Choke(Scope.GROUPS, List.copyOf(groups));
    } else if (Names.canonical(literal.text(EXPECTS)).equals("same")) {
      return new Choke(Scope.SAME, List.of());
    }
    try {
      return Types.SWITCH.read(literal) ? new Choke(Scope.ON, List.of()) : OFF;
    } catch (BadValue e) {
      throw BadValue.expected(EXPECTS, literal);
    }
  }
}
