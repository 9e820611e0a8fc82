package cellophone.patch;

import static java.util.Objects.requireNonNull;

import cellophone.api.Frame;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** Works out which module types would mend a connection between two kinds of frame. */
final class ConversionHint {
  private ConversionHint() {}

  /** The end of a message, which names the shortest chain; empty if there is none. */
  static String between(
      Class<? extends Frame> given, List<Class<? extends Frame>> wanted, Catalog catalog) {
    List<ModulePlan> types = catalog.types().stream().map(catalog::describe).toList();
    Map<Class<?>, String> chains = new LinkedHashMap<>(Map.of(given, ""));
    Deque<Class<?>> open = new ArrayDeque<>(List.of(given));
    while (!open.isEmpty()) {
      Class<?> from = open.remove();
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
              open.add(to);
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
