package cellophone.engine;

import cellophone.patch.ModulePath;
import cellophone.patch.ModulePlan;
import cellophone.patch.Parameter;
import cellophone.patch.Patch;
import java.nio.ByteBuffer;
import java.util.HashMap;
import java.util.Map;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.function.Predicate;

/** Picks the parts of a snapshot by their names, which {@link SnapshotLayout} gives them. */
public final class SnapshotParts {
  /**
   * Stands for the slash in the name of a module inside a group, which would hide where it ends.
   */
  private static final char INSIDE = ':';

  private SnapshotParts() {}

  /** The address by which a parameter's part is named. */
  static String valueAddress(ModulePlan plan, Parameter parameter) {
    return ModulePath.of(plan.key().replace('/', INSIDE)).resolve(parameter.path()).address();
  }

  /** The address by which a {@link KeptPlace} is named. No parameter can have it. */
  static String placeAddress(ModulePlan plan) {
    return ModulePath.of(plan.key().replace('/', INSIDE)).address() + "/~place";
  }

  /** The canonical name of the part's module; empty for a part of the whole engine. */
  public static String moduleOf(String part) {
    return isValue(part)
        ? ModulePath.ofAddress(part.substring(part.indexOf('/'))).first().replace(INSIDE, '/')
        : part.substring(0, Math.max(0, part.indexOf(' ')));
  }

  /** Whether the part is the value of a live parameter. */
  public static boolean isValue(String part) {
    return part.startsWith("/") || part.startsWith(Snapshot.AUDIO_PREFIX + "/");
  }

  /** Accepts every part that the patch can restore, and no large part that it cannot. */
  public static Predicate<String> usableBy(Patch patch) {
    Map<String, String> names = new HashMap<>();
    patch
        .placement()
        .modules()
        .forEach((key, plan) -> names.put(key, SnapshotLayout.nameOf(plan, patch)));
    return part -> {
      String name = names.get(moduleOf(part));
      return moduleOf(part).isEmpty() || (name != null && (isValue(part) || part.startsWith(name)));
    };
  }

  /**
   * The parts of modules that have not run since the snapshot, in the form in which they go on as
   * after a closing. How far they had read their inputs no longer holds.
   */
  public static SortedMap<String, ByteBuffer> paused(Snapshot older) {
    SortedMap<String, ByteBuffer> parts = new TreeMap<>();
    older
        .parts()
        .forEach(
            (name, part) -> {
              String[] words = name.split(" ", -1);
              if (isValue(name)
                  || (words.length > 2 && Set.of("state", "out").contains(words[2]))) {
                parts.put(name, part);
              } else if (words.length == 2) {
                ByteBuffer copy = ByteBuffer.allocate(part.remaining()).put(part.duplicate());
                parts.put(name, copy.put(Node.PAUSED_OFFSET, (byte) 1).flip());
              }
            });
    return parts;
  }

  /**
   * The state of the nodes that a swap builds, and the values of those that have no predecessor.
   */
  static Snapshot ofNewNodes(Snapshot snapshot, Graph old, Graph next) {
    SortedMap<String, ByteBuffer> parts = new TreeMap<>(snapshot.parts());
    parts
        .keySet()
        .removeIf(
            part -> {
              Node before = old.nodes().get(moduleOf(part));
              return before != null
                  && (isValue(part) || before.equals(next.nodes().get(moduleOf(part))));
            });
    return new Snapshot(snapshot.time(), parts);
  }
}
