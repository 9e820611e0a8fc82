package cellophone.patch;

import static java.util.Objects.requireNonNull;

import cellophone.api.BadValue;
import cellophone.api.Literal;
import cellophone.api.Names;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** What one use of a group gives for one input or parameter, and where that goes inside. */
final class GroupArgument {
  final Member use;
  final GroupDefinition.Take take;
  final String key;

  /** The addresses of the settings whose whole value it is. Of an input of notes, their actions. */
  final Set<String> feeds = new LinkedHashSet<>();

  /** The addresses of the numbers that follow it, or a formula with it. */
  final Map<String, GroupUse.Following> followers = new LinkedHashMap<>();

  /** The addresses of whatever else is worked out from it when the patch is read. */
  final Set<String> shapes = new LinkedHashSet<>();

  /** Its value for each graph that has asked; a blank one if it has none. */
  final Map<Scope, Literal> values = new HashMap<>();

  /** Why it has no value, once that has been tried. */
  @Nullable BadValue mistake;

  /** Whether its value is being worked out, so that asking for it closes a loop. */
  boolean isBinding;

  /** Whether a formula or a follower needs the list that it is given as one port. */
  boolean isJoined;

  GroupArgument(Member use, GroupDefinition.Take take) {
    this.use = use;
    this.take = take;
    key = Names.canonical(take.name().value());
  }

  boolean isInput() {
    return take.kind() != null;
  }

  /**
   * What the use says of it; null if nothing. A group that is defined in place has keys of its own.
   */
  @Nullable Literal given() {
    return use.definesItsGroup() && GroupDefinition.KEYS.contains(key)
        ? null
        : use.fields().get(key);
  }

  Scope scope() {
    return requireNonNull(use.inner);
  }

  String address() {
    return use.address(key);
  }
}
