package cellophone.web;

import static java.util.stream.Collectors.groupingBy;
import static java.util.stream.Collectors.joining;
import static java.util.stream.Collectors.toMap;

import cellophone.api.NumberType;
import cellophone.api.Range;
import cellophone.api.Unit;
import cellophone.control.AddressForm;
import cellophone.control.AddressSpace;
import cellophone.control.Controller;
import cellophone.control.Widget;
import cellophone.patch.ModulePath;
import cellophone.patch.Parameter;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * Answers the HTTP requests of Vidvox's OSCQuery protocol, which describe the patch's addresses.
 */
final class OscQuery {
  private static final List<String> ATTRIBUTES =
      List.of(
          "ACCESS",
          "VALUE",
          "RANGE",
          "DESCRIPTION",
          "UNIT",
          "CLIPMODE",
          "TYPE",
          "FULL_PATH",
          "CONTENTS");
  private static final Map<Unit, String> UNITS =
      Map.of(
          Unit.SECONDS,
          "time.second",
          Unit.HERTZ,
          "time.hz",
          Unit.PER_SECOND,
          "time.hz",
          Unit.DECIBELS,
          "gain.db",
          Unit.CENTS,
          "time.cents",
          Unit.PITCH,
          "time.midinote",
          Unit.SAMPLES,
          "time.samples");
  private static final int WRITE = 2;
  private static final int READ_AND_WRITE = 3;

  private final Controller controller;
  private final String name;
  private final int oscPort;

  OscQuery(Controller controller, String name, int oscPort) {
    this.controller = controller;
    this.name = name;
    this.oscPort = oscPort;
  }

  /** An empty attribute asks for the whole node. */
  HttpReply answer(String path, String attribute) {
    if (attribute.equals("HOST_INFO")) {
      Map<String, Boolean> extensions =
          Stream.concat(
                  ATTRIBUTES.stream().limit(6),
                  Stream.of("LISTEN", "PATH_CHANGED", "PATH_ADDED", "PATH_REMOVED", "HTML"))
              .collect(toMap(each -> each, each -> true));
      return HttpReply.json(
          200,
          Map.of(
              "NAME", name, "OSC_PORT", oscPort, "OSC_TRANSPORT", "UDP", "EXTENSIONS", extensions));
    }
    String key = AddressSpace.canonical(path);
    List<AddressSpace.ParameterAddress> under =
        addresses(controller.addresses())
            .filter(target -> (target.key() + "/").startsWith(key + "/"))
            .toList();
    if (under.isEmpty()) {
      return HttpReply.text(
          404, "There is nothing at this address: " + controller.addresses().explainUnknown(key));
    }
    Map<String, Object> node = node(under, (int) key.chars().filter(c -> c == '/').count());
    if (attribute.isEmpty()) {
      return HttpReply.json(200, node);
    } else if (!ATTRIBUTES.contains(attribute)) {
      return HttpReply.text(400, "There is no such attribute.");
    } else if (node.get(attribute) == null) {
      return attribute.equals("VALUE") && node.containsKey("TYPE")
          ? new HttpReply(204, "text/plain", "")
          : HttpReply.json(200, Map.of());
    }
    return HttpReply.json(200, Map.of(attribute, node.get(attribute)));
  }

  /**
   * The node for the first {@code depth} parts of the given addresses, which all have them in
   * common.
   */
  private Map<String, Object> node(List<AddressSpace.ParameterAddress> leaves, int depth) {
    AddressSpace.ParameterAddress first = leaves.get(0);
    List<String> parts = parts(first);
    Map<String, Object> node = new LinkedHashMap<>();
    node.put("FULL_PATH", new ModulePath(parts.subList(0, depth)).address());
    if (parts.size() == depth) {
      node.put("DESCRIPTION", first.parameter().help());
      describe(first, node);
      return node;
    }
    if (depth == 1 || (depth > 1 && first.module().path().names().size() == depth)) {
      // Chataigne names a folder by its description, and merges folders of the same name.
      node.put("DESCRIPTION", parts.get(depth - 1) + ": " + first.module().type().help());
    }
    node.put("ACCESS", 0);
    Map<String, Object> contents = new LinkedHashMap<>();
    leaves.stream()
        .filter(target -> parts(target).size() > depth)
        .collect(
            groupingBy(target -> parts(target).get(depth), LinkedHashMap::new, Collectors.toList()))
        .forEach((part, under) -> contents.put(part, node(under, depth + 1)));
    node.put("CONTENTS", contents);
    return node;
  }

  /** Those of each module, and then those that reach all copies. */
  private static Stream<AddressSpace.ParameterAddress> addresses(AddressSpace addresses) {
    return Stream.concat(addresses.parameters().stream(), addresses.sharedParameters().stream());
  }

  private static List<String> parts(AddressSpace.ParameterAddress target) {
    return ModulePath.ofAddress(target.address()).names();
  }

  private void describe(AddressSpace.ParameterAddress target, Map<String, Object> node) {
    Parameter parameter = target.parameter();
    node.put("ACCESS", parameter instanceof Parameter.Settable ? READ_AND_WRITE : WRITE);
    if (parameter instanceof Parameter.Action action) {
      node.put(
          "TYPE",
          action.arguments().stream()
              .map(each -> each.range().whole() ? "i" : "f")
              .collect(joining()));
      node.put("RANGE", action.arguments().stream().map(each -> span(each.range())).toList());
    } else if (parameter instanceof Parameter.Settable settable) {
      List<Object> values = controller.values().report(target, AddressForm.PLAIN).arguments();
      // A number in beats also tells those, which would change the type of its node.
      value(settable, settable instanceof Parameter.Numeric ? values.subList(0, 1) : values, node);
    } else {
      node.put("TYPE", "N");
    }
  }

  private static void value(
      Parameter.Settable parameter, List<Object> values, Map<String, Object> node) {
    boolean toggle = Widget.of(parameter) == Widget.SWITCH;
    node.put(
        "TYPE",
        toggle
            ? "T"
            : values.stream()
                .map(each -> each instanceof Integer ? "i" : each instanceof Float ? "f" : "s")
                .collect(joining()));
    node.put("VALUE", toggle ? List.of(values.get(0).equals(1)) : values);
    if (parameter.type() instanceof NumberType number) {
      node.put("RANGE", List.of(span(number.range())));
      // RANGE is the fader's range, and some parameters accept values beyond it.
      node.put(
          "CLIPMODE",
          List.of(
              number.range().min() == number.range().low()
                  ? (number.range().max() == number.range().high() ? "both" : "low")
                  : "none"));
      if (UNITS.containsKey(number.unit())) {
        node.put("UNIT", List.of(UNITS.get(number.unit())));
      }
    } else if (Widget.of(parameter) == Widget.MENU) {
      node.put("RANGE", List.of(Map.of("VALS", parameter.type().options())));
    }
  }

  private static Map<String, Object> span(Range range) {
    NumberType type = new NumberType(range, Unit.NONE);
    return Map.of("MIN", type.write(range.low()), "MAX", type.write(range.high()));
  }

  /**
   * The WebSocket commands that tell a client of a rebuild. ossia ignores PATH_CHANGED. It reads a
   * module's node from the PATH_ADDED message itself, and rescans a module that it already has.
   */
  List<Map<String, Object>> changes(AddressSpace before, AddressSpace after) {
    List<Map<String, Object>> commands = new ArrayList<>(List.of(command("PATH_CHANGED", "/")));
    Map<String, List<AddressSpace.ParameterAddress>> old = byModule(before);
    Map<String, List<AddressSpace.ParameterAddress>> current = byModule(after);
    old.keySet().stream()
        .filter(path -> !current.containsKey(path))
        .forEach(path -> commands.add(command("PATH_REMOVED", path)));
    current.forEach(
        (path, parameters) -> {
          if (!declarations(parameters).equals(declarations(old.getOrDefault(path, List.of())))) {
            Map<String, Object> added = command("PATH_ADDED", path);
            added.putAll(node(parameters, 1));
            commands.add(added);
          }
        });
    return commands;
  }

  private static Map<String, Object> command(String command, String path) {
    return new TreeMap<>(Map.of("COMMAND", command, "DATA", path));
  }

  private static Map<String, List<AddressSpace.ParameterAddress>> byModule(AddressSpace addresses) {
    return addresses(addresses)
        .collect(
            groupingBy(
                each -> ModulePath.of(parts(each).get(0)).address(),
                LinkedHashMap::new,
                Collectors.toList()));
  }

  /** What a module's node says of its parameters, apart from their values. */
  private static List<Object> declarations(List<AddressSpace.ParameterAddress> parameters) {
    return parameters.stream()
        .<Object>map(
            each ->
                each.parameter() instanceof Parameter.Settable settable
                    ? List.of(
                        each.key(),
                        settable.help(),
                        settable.type() instanceof NumberType number
                            ? number
                            : settable.type().expects())
                    : each.parameter())
        .toList();
  }
}
