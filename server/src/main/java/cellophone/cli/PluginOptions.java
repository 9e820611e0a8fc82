package cellophone.cli;

import cellophone.api.ModuleType;
import cellophone.api.TextFiles;
import cellophone.patch.BadPatch;
import cellophone.patch.Catalog;
import java.io.IOException;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.ServiceConfigurationError;
import java.util.ServiceLoader;
import java.util.jar.JarFile;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The flag that adds module types from jars. */
final class PluginOptions {
  private static final String LIST = "META-INF/services/" + ModuleType.class.getName();
  private static final int MAX_FAILURES = 100;

  @Option(
      names = "--plugins",
      paramLabel = "DIR",
      description =
          "Adds the module types of the jars in that folder. They run as code, so trust them.")
  private @Nullable Path folder;

  private @Nullable Catalog catalog;

  /** The folder's jars with their sizes and times, as they were last loaded. */
  private @Nullable List<String> listing;

  /** What was wrong with them. */
  private final List<String> failures = new ArrayList<>();

  /** The types of the jars and the built-in ones. Any failure is a mistake. */
  Catalog catalog() throws BadPatch {
    Catalog all = usableCatalog();
    if (!failures.isEmpty()) {
      throw Flags.mistake("--plugins " + folder, failures.get(0));
    }
    return all;
  }

  /** The same without the types that fail. {@link #update} says why they do. */
  Catalog usableCatalog() {
    if (catalog == null) {
      catalog = Catalog.load();
      loadIfChanged(catalog);
    }
    return catalog;
  }

  /** Adds the types that have turned up since to the catalog, and throws while any fails. */
  void update() throws IOException {
    loadIfChanged(usableCatalog());
    if (!failures.isEmpty()) {
      throw new IOException("--plugins " + folder + ": " + failures.get(0));
    }
  }

  /** As it would be given again, from any folder. */
  Stream<String> flags() {
    return Stream.ofNullable(folder).map(each -> "--plugins=" + each.toAbsolutePath().normalize());
  }

  private void loadIfChanged(Catalog into) {
    if (folder == null) {
      return;
    }
    try {
      List<Path> jars = jars(folder);
      List<String> now =
          jars.stream()
              .map(jar -> jar + " " + jar.toFile().length() + " " + jar.toFile().lastModified())
              .toList();
      if (!now.equals(listing)) {
        listing = now;
        failures.clear();
        load(jars, into);
      }
    } catch (IOException e) {
      listing = null;
      failures.clear();
      failures.add(TextFiles.reason(e));
    }
  }

  private void load(List<Path> jars, Catalog into) throws IOException {
    List<URL> intact = new ArrayList<>();
    for (Path jar : jars) {
      try {
        new JarFile(jar.toFile()).close();
        intact.add(jar.toUri().toURL());
      } catch (IOException e) {
        failures.add(jar.getFileName() + " is no jar: " + TextFiles.reason(e));
      }
    }
    // It stays open for as long as its types are in use, which is until the process ends.
    List<ModuleType> types =
        types(new URLClassLoader(intact.toArray(URL[]::new), ModuleType.class.getClassLoader()));
    if (types.isEmpty()) {
      failures.add("no jar there names a module type in " + LIST);
    }
    Catalog checked = Catalog.load();
    for (ModuleType type : types) {
      try {
        checked = with(checked, type);
        into.addIfAbsent(type);
      } catch (RuntimeException | LinkageError e) {
        failures.add(
            type.getClass().getName()
                + " is refused: "
                + (e instanceof IllegalArgumentException ? e.getMessage() : e));
      }
    }
  }

  /** A service loader goes on with the next type after one has failed. */
  private List<ModuleType> types(ClassLoader loader) {
    List<ModuleType> types = new ArrayList<>();
    Iterator<ModuleType> all = ServiceLoader.load(ModuleType.class, loader).iterator();
    while (failures.size() < MAX_FAILURES) {
      try {
        if (!all.hasNext()) {
          break;
        }
        ModuleType type = all.next();
        if (loader.equals(type.getClass().getClassLoader())) {
          types.add(type);
        }
      } catch (ServiceConfigurationError | LinkageError e) {
        String why = String.valueOf(e.getMessage()).replace(ModuleType.class.getName() + ": ", "");
        failures.add(
            "a module type cannot be loaded: "
                + why
                + (e.getCause() == null ? "" : ": " + e.getCause()));
      }
    }
    return types;
  }

  /**
   * A type that fails here would else spoil the reference, and the messages about other modules.
   */
  private static Catalog with(Catalog known, ModuleType type) {
    if (!type.name().matches("[a-z][a-z0-9]*(-[a-z0-9]+)*")) {
      throw new IllegalArgumentException(
          "the name '" + type.name() + "' is not lower-case words with hyphens");
    }
    Catalog more = known.with(type);
    more.describe(type);
    return more;
  }

  private static List<Path> jars(Path folder) throws IOException {
    if (Files.isRegularFile(folder)) {
      throw new IOException("expected a folder of jars, but that is a file");
    }
    try (Stream<Path> files = Files.list(folder)) {
      // A Mac leaves a hidden twin of each file on a stick.
      return files
          .filter(each -> each.getFileName().toString().matches("(?i)[^.].*\\.jar"))
          .sorted()
          .toList();
    }
  }
}
