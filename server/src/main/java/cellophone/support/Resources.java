package cellophone.support;

import java.io.Closeable;
import java.io.IOException;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.function.Consumer;

/** Closes resources in the reverse order of their opening, even if some fail to close. */
public final class Resources implements Closeable {
  private final Deque<AutoCloseable> open = new ArrayDeque<>();
  private final List<Runnable> starts = new ArrayList<>();

  public synchronized <T extends AutoCloseable> T add(T resource) {
    open.push(resource);
    return resource;
  }

  /** Adds a resource that {@link #start} is to start. */
  public synchronized <T extends AutoCloseable> T add(T resource, Consumer<T> start) {
    starts.add(() -> start.accept(resource));
    return add(resource);
  }

  public synchronized void start() {
    starts.forEach(Runnable::run);
  }

  @Override
  public synchronized void close() throws IOException {
    IOException first = null;
    while (!open.isEmpty()) {
      try {
        open.pop().close();
      } catch (Exception e) {
        first = first != null ? first : e instanceof IOException io ? io : new IOException(e);
      }
    }
    if (first != null) {
      throw first;
    }
  }
}
