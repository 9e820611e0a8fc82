package cellophone.patch;

import static java.util.Objects.requireNonNullElse;
import static java.util.stream.Collectors.toCollection;

import cellophone.api.BadValue;
import cellophone.api.Literal;
import cellophone.api.Names;
import cellophone.api.NumberType;
import cellophone.api.Range;
import cellophone.api.Type;
import cellophone.api.Types;
import cellophone.api.Unit;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/**
 * The patch's {@code cluster} key, and which of its machines this process is.
 *
 * @param machines by canonical name; empty for a piece on one machine
 * @param latency in seconds
 * @param localMachine null if this process plays the whole piece by itself
 */
public record ClusterSettings(
    SortedMap<String, Endpoint> machines, double latency, @Nullable String localMachine) {
  /** The key that restricts an I/O module, a stream or a control to some of the machines. */
  static final String NODE = "node";

  static final String NODE_HELP = "In a cluster, the machines that have it. By default, all.";
  static final Type<List<String>> NAMES = Types.list(Types.text("a machine's name"), 1, 64);

  /**
   * The address under which {@code --node} is kept among the flags. It is not a key of the file,
   * since all machines share the file.
   */
  public static final String LOCAL_MACHINE_ADDRESS = "/node";

  private static final int MAX_MACHINES = 32;
  private static final Type<Endpoint> ADDRESS = EndpointType.withUsualPort(7800);
  private static final ClusterSettings SINGLE_MACHINE =
      new ClusterSettings(Collections.emptySortedMap(), 0, null);

  static ClusterSettings read(Section patch, PatchSource source) {
    ClusterSettings all =
        patch
            .optionalSection(
                "cluster", null, "Several machines that play as one.", ClusterSettings::read)
            .orElse(SINGLE_MACHINE);
    for (FlagOverride flag : source.flags()) {
      if (flag.address().equals(LOCAL_MACHINE_ADDRESS)) {
        Literal name = new Literal.Text(flag.value(), flag.place());
        return new ClusterSettings(all.machines, all.latency, patch.read(all::name, name));
      }
    }
    return all;
  }

  private static ClusterSettings read(Section keys) {
    SortedMap<String, Endpoint> nodes =
        keys.parsed(
            "nodes",
            Map.of("type", "object", "additionalProperties", ADDRESS.schema()),
            ClusterSettings::readMachines,
            "Each machine's name, and its host and UDP port (by default 7800).");
    if (keys.fields().get("nodes") == null && !keys.isMisspelt("nodes")) {
      keys.refuse(
          "nodes", "'nodes' is missing; it takes names and hosts, such as {hall: hall.local}");
    }
    return new ClusterSettings(
        requireNonNullElse(nodes, SINGLE_MACHINE.machines),
        keys.get(
            "latency",
            new NumberType(Range.linear(0.005, 5), Unit.SECONDS),
            0.1,
            "The time that a command has to reach every machine."),
        null);
  }

  private static SortedMap<String, Endpoint> readMachines(Literal literal) throws BadValue {
    if (!(literal instanceof Literal.Fields fields) || fields.values().isEmpty()) {
      throw BadValue.expected("names and hosts, such as {hall: hall.local}", literal);
    } else if (fields.values().size() > MAX_MACHINES) {
      throw new BadValue("there are more than the limit of 32 machines", literal);
    }
    SortedMap<String, Endpoint> nodes = new TreeMap<>();
    for (Map.Entry<String, Literal.Field> node : fields.values().entrySet()) {
      Endpoint at = ADDRESS.read(node.getValue().value());
      if (nodes.containsValue(at)) {
        throw new BadValue("another machine has this host and port", node.getValue().value());
      }
      nodes.put(node.getKey(), at);
    }
    return Collections.unmodifiableSortedMap(nodes);
  }

  private String name(Literal literal) throws BadValue {
    String name = Names.canonical(literal.text("a machine's name"));
    if (!machines.containsKey(name)) {
      throw new BadValue(
          machines.isEmpty()
              ? "there is no machine " + literal.found() + ", since the patch has no 'cluster'"
              : "there is no machine " + literal.found() + Names.suggest(name, machines.keySet()),
          literal);
    }
    return name;
  }

  /**
   * The samples between the one that is heard and the first that a command can reach on every
   * machine; 0 without a cluster.
   */
  public long commandDelay(AudioSettings audio) {
    return machines.isEmpty() ? 0 : audio.buffer() + 6L * audio.block() + audio.samples(latency);
  }

  /**
   * The machines that a mapping's {@code node} names, or all. Mistakes are reported to the section.
   */
  Set<String> named(Literal.Fields fields, Section keys) {
    Literal given = fields.get(NODE);
    if (given == null) {
      return machines.keySet();
    }
    return given.items().stream()
        .map(each -> keys.read(this::name, each))
        .filter(Objects::nonNull)
        .collect(toCollection(TreeSet::new));
  }

  /**
   * Declares {@code node} in a stream, client or control, and returns whether it includes this
   * machine.
   */
  boolean includesLocalMachine(Section keys) {
    return keys.optional(NODE, NAMES, NODE_HELP) == null
        || isLocalAmong(named(keys.fields(), keys));
  }

  private boolean isLocalAmong(Set<String> names) {
    return localMachine == null || names.contains(localMachine);
  }
}
