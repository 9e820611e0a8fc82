package cellophone.control;

import cellophone.api.Literal;
import cellophone.api.Names;
import cellophone.patch.Literals;
import cellophone.patch.MessageSpec;
import cellophone.patch.Patch;
import cellophone.patch.Scene;
import cellophone.support.Json;
import java.io.IOException;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** The patch's scenes, and those that have been stored since. Thread-safe. */
public final class SceneStore {
  /** The address that stores the present values, under the name that it is given. */
  public static final String STORE = "/server/store";

  /** The address that removes a stored scene. */
  public static final String FORGET = "/server/forget";

  /** The most characters in the name of a scene that is stored or recalled. */
  static final int MAX_NAME = 64;

  /**
   * A stored scene. It takes the place of the patch's scene of the same name until that is edited.
   *
   * @param hidden the digest of the patch's scene at the time of storing
   */
  private record Stored(String name, Map<String, Object> values, String hidden) {
    static Stored fromJson(Json.Value json) throws IOException {
      return new Stored(
          json.get("name").text(), json.get("values").plainFields(), json.get("hides").text());
    }

    /** The name, cut short enough to take a suffix. */
    String stem() {
      return name.substring(0, Math.min(name.length(), MAX_NAME - 16));
    }

    /** Whether it has that scene's values, under its name or one that a merge has made of it. */
    boolean isCopyOf(Stored other) {
      String key = Names.canonical(name);
      return (key.equals(Names.canonical(other.name))
              || (key.startsWith(Names.canonical(other.stem())) && key.endsWith(")")))
          && Json.digest(new TreeMap<>(values)).equals(Json.digest(new TreeMap<>(other.values)));
    }
  }

  private final Map<String, Stored> stored = new LinkedHashMap<>();
  private String current = "";

  /** Whether the canonical address is one that recalls, stores or forgets values as a whole. */
  public static boolean isSceneAddress(String key) {
    return key.equals(MessageSpec.SCENE)
        || key.equals(STORE)
        || key.equals(FORGET)
        || key.equals(UnsavedValues.REVERT);
  }

  synchronized Optional<Scene> find(Patch patch, String name) {
    String key = Names.canonical(name);
    Stored own = stored.get(key);
    Scene written = patch.automation().scenes().get(key);
    if (own == null || (written != null && !own.hidden.equals(digest(written)))) {
      return Optional.ofNullable(written);
    }
    Map<String, Literal> values = new LinkedHashMap<>();
    own.values.forEach(
        (address, value) ->
            values.put(address, Literals.fromPlain(value, patch.source().origin())));
    return Optional.of(new Scene(own.name, values));
  }

  /** The canonical addresses that a scene sets; none if there is no such scene. */
  public List<String> addresses(Patch patch, String name) {
    return find(patch, name)
        .map(scene -> List.copyOf(scene.expanded(patch).values().keySet()))
        .orElse(List.of());
  }

  private static String digest(@Nullable Scene scene) {
    Map<String, Object> values = new TreeMap<>();
    if (scene != null) {
      scene.values().forEach((address, value) -> values.put(address, Literals.toPlain(value)));
    }
    return Json.digest(values);
  }

  synchronized boolean hasRoomFor(String name) {
    return stored.size() < Scene.MAX_SCENES || stored.containsKey(Names.canonical(name));
  }

  synchronized void store(Patch patch, String name, Map<String, Object> values) {
    String key = Names.canonical(name);
    stored.put(key, new Stored(name, values, digest(patch.automation().scenes().get(key))));
    current = name;
  }

  synchronized boolean isStored(String name) {
    return stored.containsKey(Names.canonical(name));
  }

  /** The patch's scene of that name, if there is one, counts again. */
  synchronized void forget(Patch patch, String name) {
    String key = Names.canonical(name);
    stored.remove(key);
    if (key.equals(Names.canonical(current)) && !patch.automation().scenes().containsKey(key)) {
      current = "";
    }
  }

  /** The stored scenes, without those whose name an edit of the patch has taken back. */
  synchronized List<Scene> unsaved(Patch patch) {
    return stored.keySet().stream()
        .map(
            key ->
                find(patch, key)
                    .filter(scene -> !scene.equals(patch.automation().scenes().get(key))))
        .flatMap(Optional::stream)
        .toList();
  }

  synchronized void recalled(String name) {
    current = name;
  }

  /** The name of the scene that was last recalled or stored; empty for none. */
  public synchronized String current() {
    return current;
  }

  public synchronized List<String> names(Patch patch) {
    Map<String, String> names = new LinkedHashMap<>();
    patch.automation().scenes().forEach((key, scene) -> names.put(key, scene.name()));
    stored.forEach((key, scene) -> names.putIfAbsent(key, scene.name));
    return List.copyOf(names.values());
  }

  /** A value that stays equal until a scene is stored. */
  public synchronized Object stored() {
    return List.copyOf(stored.values());
  }

  /** The stored scenes and the current name, as a saved state has them. */
  public synchronized Map<String, Object> toJson() {
    return Map.of(
        "current",
        current,
        "stored",
        stored.values().stream()
            .map(each -> Map.of("name", each.name, "values", each.values, "hides", each.hidden))
            .toList());
  }

  /**
   * Adds those of another store's scenes that this one lacks, and returns whether there were any.
   * One whose name is taken by different values is added as "name (machine)". No scene is replaced,
   * and none is refused for lack of room.
   *
   * @param written as from {@link #toJson}
   */
  public synchronized boolean merge(Json.Value written, String machine) throws IOException {
    int before = stored.size();
    for (Json.Value json : written.get("stored").items()) {
      Stored scene = Stored.fromJson(json);
      if (stored.values().stream().noneMatch(each -> each.isCopyOf(scene))) {
        String name = scene.name;
        for (int n = 1; stored.containsKey(Names.canonical(name)); n++) {
          String suffix = " (" + machine + (n == 1 ? "" : " " + n) + ")";
          name =
              scene.stem()
                  + suffix.substring(
                      Math.max(0, scene.stem().length() + suffix.length() - MAX_NAME));
        }
        stored.put(Names.canonical(name), new Stored(name, scene.values, scene.hidden));
      }
    }
    return stored.size() > before;
  }

  public synchronized void read(Json.Value written) throws IOException {
    stored.clear();
    current = written.get("current").text();
    for (Json.Value json : written.get("stored").items()) {
      Stored scene = Stored.fromJson(json);
      stored.put(Names.canonical(scene.name), scene);
    }
  }
}
