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

  @Option(
      names = "--plugins",
      paramLabel = "DIR",
      description =
          "Adds the module types of the jars in that folder. They run as code, so trust them.")
  private @Nullable Path folder;

  private @Nullable Catalog catalog;

  Catalog catalog() throws BadPatch {
    if (catalog == null) {
      catalog = folder == null ? Catalog.load() : with(folder);
    }
    return catalog;
  }

  /** As it would be given again, from any folder. */
  Stream<String> flags() {
    return Stream.ofNullable(folder).map(each -> "--plugins=" + each.toAbsolutePath().normalize());
  }

  private static Catalog with(Path folder) throws BadPatch {
    String flag = "--plugins " + folder;
    Catalog all = Catalog.load();
    try {
      // It stays open for as long as its types are in use, which is until the process ends.
      ClassLoader loader = new URLClassLoader(jars(folder), ModuleType.class.getClassLoader());
      List<ModuleType> types =
          ServiceLoader.load(ModuleType.class, loader).stream()
              .filter(provider -> loader.equals(provider.type().getClassLoader()))
              .map(ServiceLoader.Provider::get)
              .toList();
      if (types.isEmpty()) {
        throw Flags.mistake(flag, "no jar there names a module type in " + LIST);
      }
      for (ModuleType type : types) {
        all = with(all, type, flag);
      }
      return all;
    } catch (IOException e) {
      throw Flags.mistake(flag, TextFiles.reason(e));
    } catch (ServiceConfigurationError | LinkageError e) {
      String why = String.valueOf(e.getMessage()).replace(ModuleType.class.getName() + ": ", "");
      throw Flags.mistake(
          flag,
          "a module type cannot be loaded: "
              + why
              + (e.getCause() == null ? "" : ": " + e.getCause()));
    }
  }

  /**
   * A type that fails here would else spoil the reference, and the messages about other modules.
   */
  private static Catalog with(Catalog known, ModuleType type, String flag) throws BadPatch {
    try {
      if (!type.name().matches("[a-z][a-z0-9]*(-[a-z0-9]+)*")) {
        throw new IllegalArgumentException(
            "the name '" + type.name() + "' is not lower-case words with hyphens");
      }
      Catalog more = known.with(type);
      more.describe(type);
      return more;
    } catch (RuntimeException | LinkageError e) {
      throw Flags.mistake(
          flag,
          type.getClass().getName()
              + " is refused: "
              + (e instanceof IllegalArgumentException ? e.getMessage() : e));
    }
  }

  private static URL[] jars(Path folder) throws IOException {
    if (Files.isRegularFile(folder)) {
      throw new IOException("expected a folder of jars, but that is a file");
    }
    List<URL> jars = new ArrayList<>();
    try (Stream<Path> files = Files.list(folder)) {
      // A Mac leaves a hidden twin of each file on a stick.
      for (Path file :
          files
              .filter(each -> each.getFileName().toString().matches("(?i)[^.].*\\.jar"))
              .sorted()
              .toList()) {
        try {
          new JarFile(file.toFile()).close();
        } catch (IOException e) {
          throw new IOException(file.getFileName() + " is no jar: " + TextFiles.reason(e), e);
        }
        jars.add(file.toUri().toURL());
      }
    }
    return jars.toArray(URL[]::new);
  }
}
