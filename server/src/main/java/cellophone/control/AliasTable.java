package cellophone.control;

import cellophone.api.BadValue;
import cellophone.patch.AddressPattern;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** Finds what a patch has bound to an incoming address, whether literally or by a pattern. */
final class AliasTable<T> {
  private final Predicate<String> isOwnAddress;
  private final Map<String, List<T>> bound = new HashMap<>();
  private final Map<String, AddressPattern> patterns = new LinkedHashMap<>();

  /** A pattern never matches one of the server's own addresses. Only a literal can take those. */
  AliasTable(Predicate<String> isOwnAddress) {
    this.isOwnAddress = isOwnAddress;
  }

  /** Returns the list of what is bound to that address or pattern, for the caller to add to. */
  List<T> bind(String address) {
    String key = AddressSpace.canonical(address);
    if (AddressPattern.isPattern(key)) {
      try {
        patterns.put(key, new AddressPattern(key));
      } catch (BadValue notAPattern) {
        // With a bracket that is never closed, it is still an address that a program may send.
      }
    }
    return bound.computeIfAbsent(key, absent -> new ArrayList<>());
  }

  boolean isEmpty() {
    return bound.isEmpty();
  }

  /** Takes a canonical address, and returns null if it is no alias. */
  @Nullable List<T> find(String key) {
    List<T> found = bound.get(key);
    if (patterns.isEmpty() || AddressPattern.isPattern(key) || isOwnAddress.test(key)) {
      return found;
    }
    for (Map.Entry<String, AddressPattern> pattern : patterns.entrySet()) {
      if (pattern.getValue().matches(key)) {
        found = new ArrayList<>(found == null ? List.of() : found);
        found.addAll(bound.getOrDefault(pattern.getKey(), List.of()));
      }
    }
    return found;
  }
}
