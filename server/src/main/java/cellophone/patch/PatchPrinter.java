package cellophone.patch;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.joining;

import cellophone.api.Names;
import cellophone.api.NumberType;
import cellophone.support.Json;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import java.util.regex.Pattern;

/** Writes a patch in canonical form, with its defaults filled in. */
public final class PatchPrinter {
  private static final Pattern PLAIN = Pattern.compile("[\\p{L}\\p{N}/.][\\p{L}\\p{N}_./+-]*");

  private PatchPrinter() {}

  public static String print(Patch patch) {
    Map<String, Object> all = new LinkedHashMap<>(patch.settings());
    // Keys that refer to modules are printed after the modules.
    Map<String, Object> later = new LinkedHashMap<>(all);
    later.keySet().removeAll(Set.of("cellophone", "seed", "audio", "osc", "http", "cluster"));
    all.keySet().removeAll(later.keySet());
    Map<String, ModulePlan> graph = new HashMap<>(patch.placement().modules());
    graph.putAll(patch.modules());
    Map<String, Object> server = keys(patch.module(Catalog.MASTER), graph);
    server.keySet().removeAll(Set.of("type", "in"));
    later.remove(TempoSettings.KEY);
    Map<String, Object> tempo = TempoSettings.takeFrom(server, patch);
    if (patch.usesTempo()) {
      all.put(TempoSettings.KEY, tempo);
    }
    all.put(Catalog.MASTER, server);
    Map<String, Object> modules = new LinkedHashMap<>();
    for (ModulePlan plan : patch.modules().values()) {
      if (!plan.key().equals(Catalog.MASTER)) {
        modules.put(plan.name(), keys(plan, graph));
      }
    }
    Composition composition = patch.composition();
    all.put("modules", composition.isPlain() ? modules : new GroupPrinter(patch).nest(modules));
    // The rules of groups come last, and are printed with their groups.
    later.computeIfPresent(
        "when",
        (key, rules) -> {
          int own = ((List<?>) rules).size() - composition.rules().size();
          return own == 0 ? null : ((List<?>) rules).subList(0, own);
        });
    all.putAll(later);
    StringBuilder text = new StringBuilder();
    block(all, "", text);
    return text.toString();
  }

  private static Map<String, Object> keys(ModulePlan plan, Map<String, ModulePlan> graph) {
    Map<String, Object> keys = new LinkedHashMap<>();
    keys.put("type", plan.type().name());
    for (ModulePlan.Input input : plan.inputs()) {
      List<String> sources = input.sources().stream().map(source -> name(source, graph)).toList();
      if (!sources.isEmpty()) {
        keys.put(input.name(), sources.size() == 1 ? sources.get(0) : sources);
      }
    }
    for (Parameter parameter : plan.parameters()) {
      Follow follow = plan.follows().get(parameter.name());
      Object value =
          parameter instanceof Parameter.Settable settable ? settable.writtenValue() : null;
      if (!parameter.isNested() && (follow != null || value != null)) {
        keys.put(parameter.name(), follow != null ? keys(follow, graph) : requireNonNull(value));
      }
    }
    VoicePlan voicePlan = plan.voicePlan();
    if (voicePlan != null) {
      Map<String, Object> modules = new LinkedHashMap<>();
      voicePlan
          .modulesWithoutNote()
          .forEach(
              inner -> {
                Map<String, Object> innerKeys = keys(inner, voicePlan.modules());
                innerKeys.replaceAll(
                    (name, value) -> {
                      Follow outer = plan.follows().get(inner.path().parameter(name).toString());
                      return outer == null ? value : keys(outer, graph);
                    });
                modules.put(inner.name(), innerKeys);
              });
      keys.put("out", name(voicePlan.out(), voicePlan.modules()));
      keys.put("modules", modules);
    }
    return keys;
  }

  private static Map<String, Object> keys(Follow follow, Map<String, ModulePlan> graph) {
    ModulePlan source = requireNonNull(graph.get(follow.source().module()));
    List<String> names = source.output(follow.source().port()).orElseThrow().shape().names();
    Object value = names.isEmpty() ? follow.index() : names.get(follow.index());
    Map<String, Object> keys = new LinkedHashMap<>();
    keys.put(
        "from", source.isHidden() ? source.name() : name(follow.source(), graph) + "." + value);
    if (follow.range() != null) {
      keys.put("input", List.of(follow.input().from(), follow.input().to()));
      keys.put("range", follow.range().written());
      keys.put("curve", Names.canonical(follow.curve().name()));
    }
    keys.put("smooth", follow.smooth().written());
    if (!follow.glide()) {
      keys.put("glide", false);
    }
    return keys;
  }

  private static String name(PortRef source, Map<String, ModulePlan> graph) {
    ModulePlan module = requireNonNull(graph.get(source.module()));
    boolean first =
        !(module.type() instanceof GroupType)
            && module.outputs().get(0).name().equals(source.port());
    return (module.name() + (first ? "" : "." + source.port())).replace('/', '.');
  }

  private static void block(Map<?, ?> map, String indent, StringBuilder text) {
    map.forEach(
        (key, value) -> {
          text.append(indent).append(flow(key)).append(':');
          if (value instanceof Map<?, ?> inner
              && !inner.containsKey("from")
              && !key.equals("takes")) {
            block(inner, indent + "  ", text.append('\n'));
          } else if (value instanceof List<?> list
              && !list.isEmpty()
              && list.get(0) instanceof Map) {
            text.append('\n');
            list.forEach(
                item -> text.append(indent).append("  - ").append(flow(item)).append('\n'));
          } else {
            text.append(' ').append(flow(value)).append('\n');
          }
        });
  }

  /** A value on one line, in YAML's flow style. */
  public static String flow(Object value) {
    return flow(value, PatchPrinter::scalar);
  }

  /** The same, with another way to write what is neither a list nor a mapping. */
  public static String flow(Object value, Function<Object, String> scalar) {
    if (value instanceof Map<?, ?> map) {
      return map.entrySet().stream()
          .map(entry -> flow(entry.getKey(), scalar) + ": " + flow(entry.getValue(), scalar))
          .collect(joining(", ", "{", "}"));
    } else if (value instanceof List<?> list) {
      return list.stream().map(item -> flow(item, scalar)).collect(joining(", ", "[", "]"));
    }
    return scalar.apply(value);
  }

  private static String scalar(Object value) {
    if (value instanceof Double number) {
      return NumberType.format(number);
    } else if (value instanceof Boolean on) {
      return on ? "on" : "off";
    } else if (value instanceof String text && !PLAIN.matcher(text).matches()) {
      return Json.compact(text);
    }
    return value.toString();
  }
}
