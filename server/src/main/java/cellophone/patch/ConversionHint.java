package cellophone.patch;

import static java.util.Objects.requireNonNull;

import cellophone.api.Frame;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** Suggests the module types that convert one kind of frame to another, for a wiring mistake. */
final class ConversionHint {
  private ConversionHint() {}

  /** The end of an error message, naming the shortest chain of types; empty if there is none. */
  static String between(
      Class<? extends Frame> given, List<Class<? extends Frame>> wanted, Catalog catalog) {
    List<ModulePlan> types = catalog.types().stream().map(catalog::describe).toList();
    Map<Class<?>, String> chains = new LinkedHashMap<>(Map.of(given, ""));
    Deque<Class<?>> queue = new ArrayDeque<>(List.of(given));
    while (!queue.isEmpty()) {
      Class<?> from = queue.remove();
      String chain = requireNonNull(chains.get(from));
      if (wanted.contains(from)) {
        return "; between them, put " + chain;
      }
      Map<Class<?>, List<String>> steps = new LinkedHashMap<>();
      for (ModulePlan type : types) {
        if (converts(type, from)) {
          steps
              .computeIfAbsent(type.outputs().get(0).shape().kind(), kind -> new ArrayList<>())
              .add(type.type().name());
        }
      }
      steps.forEach(
          (to, names) -> {
            String step = (chain.isEmpty() ? "" : chain + ", then ") + String.join(" or ", names);
            if (chains.putIfAbsent(to, step) == null) {
              queue.add(to);
            }
          });
    }
    return "";
  }

  private static boolean converts(ModulePlan type, Class<?> from) {
    return !type.outputs().isEmpty()
        && !type.type().name().equals(Catalog.OUTPUT)
        && type.input("in").filter(input -> input.kinds().contains(from)).isPresent();
  }
}
