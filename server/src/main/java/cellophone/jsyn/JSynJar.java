package cellophone.jsyn;

import static java.util.Objects.requireNonNullElse;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/** JSyn's classes, reached by reflection since JSyn is not on Maven Central. */
final class JSynJar {
  static final String DOWNLOAD_HINT =
      "JSyn's makers publish it at https://github.com/philburk/jsyn/releases and https://www.softsynth.com/jsyn/";

  /** Loaded classes cannot be unloaded at will, so each list of jars is opened once. */
  private static final Map<List<Path>, JSynJar> OPEN = new ConcurrentHashMap<>();

  private final ClassLoader loader;

  private JSynJar(List<Path> jars) {
    URL[] urls = new URL[jars.size()];
    try {
      for (int i = 0; i < urls.length; i++) {
        urls[i] = jars.get(i).toUri().toURL();
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    loader = new URLClassLoader(urls, ClassLoader.getPlatformClassLoader());
  }

  static JSynJar of(List<Path> jars) {
    return OPEN.computeIfAbsent(jars, JSynJar::new);
  }

  /**
   * Loads a class without initializing it. A name that starts with a dot is relative to {@code
   * com.jsyn}.
   */
  Optional<Class<?>> find(String name) {
    try {
      return Optional.of(
          Class.forName(name.startsWith(".") ? "com.jsyn" + name : name, false, loader));
    } catch (ClassNotFoundException | LinkageError absent) {
      return Optional.empty();
    }
  }

  Class<?> type(String name) {
    return find(name)
        .orElseThrow(() -> new IllegalStateException("this JSyn has no class " + name));
  }

  Method method(String owner, String name, Class<?>... parameters) {
    try {
      return type(owner).getMethod(name, parameters);
    } catch (NoSuchMethodException e) {
      throw new IllegalStateException("this JSyn has no method " + name, e);
    }
  }

  static Object construct(Class<?> type, List<Class<?>> parameters, @Nullable Object... arguments) {
    try {
      return type.getConstructor(parameters.toArray(Class<?>[]::new)).newInstance(arguments);
    } catch (ReflectiveOperationException e) {
      throw failure(e);
    }
  }

  /** Invokes a method. A void method returns its target. */
  static Object call(Method method, Object target, Object... arguments) {
    try {
      return requireNonNullElse(method.invoke(target, arguments), target);
    } catch (ReflectiveOperationException e) {
      throw failure(e);
    }
  }

  private static IllegalStateException failure(ReflectiveOperationException e) {
    Throwable cause =
        e instanceof InvocationTargetException thrown ? thrown.getTargetException() : e;
    return new IllegalStateException(cause.toString(), cause);
  }
}
