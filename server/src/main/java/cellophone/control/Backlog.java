package cellophone.control;

import cellophone.engine.Refusal;
import cellophone.patch.AddressPattern;
import cellophone.patch.Catalog;
import cellophone.patch.ModulePath;
import cellophone.support.Supervisor;
import cellophone.support.TaskQueue;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Supplier;

/**
 * The thread that handles the messages which are slow to check, so that no other client waits for
 * them. A change of shape reads the patch again, and perhaps large files.
 *
 * <p>Order is kept where it can matter. All that a client sends after a waiting message waits
 * behind it. So does any client's change to the same module, since some programs send each message
 * from a new socket. Thread-safe.
 */
public final class Backlog {
  private static final long MAX_BYTES = 4 << 20;
  private static final int MAX_TIMED = 1000;

  /** In place of a module's name, for a pattern or a scene. */
  private static final String ANY_MODULE = "*";

  private final TaskQueue tasks;
  private final Supplier<AddressSpace> addresses;
  private final AtomicInteger timed = new AtomicInteger();

  // How many of the waiting tasks are from each client, and for each module.
  private final Map<Object, Integer> clients = new ConcurrentHashMap<>();
  private final Map<String, Integer> modules = new ConcurrentHashMap<>();
  private final AtomicLong bytes = new AtomicLong();

  Backlog(Supervisor supervisor, Supplier<AddressSpace> addresses) {
    tasks = new TaskQueue(supervisor, "backlog");
    this.addresses = addresses;
  }

  /** Whether anything of that client's is waiting or being handled. */
  public boolean holds(Object client) {
    return clients.containsKey(client);
  }

  /**
   * Runs the task after all that are waiting.
   *
   * @param messages that the task handles; without any, it is never refused
   */
  public void add(Object client, List<Message> messages, Runnable task) throws BadMessage {
    long size = messages.stream().mapToLong(Message::heapBytes).sum();
    if (bytes.addAndGet(size) > MAX_BYTES && size > 0) {
      bytes.addAndGet(-size);
      throw messages
          .get(0)
          .refuse("more than the limit of 4 MB of messages would be waiting for changes of shape");
    }
    Set<String> named = modulesOf(messages);
    count(clients, client, 1);
    named.forEach(module -> count(modules, module, 1));
    tasks.execute(
        () -> {
          try {
            task.run();
          } finally {
            bytes.addAndGet(-size);
            named.forEach(module -> count(modules, module, -1));
            count(clients, client, -1);
          }
        });
  }

  /** Runs the task so many seconds from now. Nothing waits for it. */
  void addTimed(double seconds, Runnable task) throws Refusal {
    if (timed.incrementAndGet() > MAX_TIMED) {
      timed.decrementAndGet();
      throw new Refusal("more than the limit of 1,000 timed changes of shape would be waiting");
    }
    tasks.schedule(
        (long) (seconds * 1e9),
        () -> {
          timed.decrementAndGet();
          task.run();
        });
  }

  /** Whether any waiting message is for a module that one of these is for. */
  boolean concerns(List<Message> messages) {
    if (modules.isEmpty()) {
      return false;
    }
    Set<String> named = modulesOf(messages);
    return !named.isEmpty()
        && (modules.containsKey(ANY_MODULE)
            || named.contains(ANY_MODULE)
            || named.stream().anyMatch(modules::containsKey));
  }

  /** The master is left out: its controls have no shape, and a mute must never wait. */
  private Set<String> modulesOf(List<Message> messages) {
    Set<String> named = new HashSet<>();
    for (Message own : unaliased(messages)) {
      String key = AddressSpace.canonical(own.address());
      named.add(
          SceneStore.isSceneAddress(key) || AddressPattern.isPattern(key)
              ? ANY_MODULE
              : ModulePath.ofAddress(canonicalShared(key)).first());
    }
    named.remove(Catalog.MASTER);
    return named;
  }

  /** Copies count as one module, since one address can reach them all. */
  private String canonicalShared(String key) {
    return AddressSpace.canonical(addresses.get().patch().composition().shared(key));
  }

  private List<Message> unaliased(List<Message> messages) {
    try {
      return addresses.get().aliases().translate(messages);
    } catch (BadMessage refusedLater) {
      return List.of();
    }
  }

  private static <K> void count(Map<K, Integer> counts, K key, int change) {
    counts.merge(key, change, (before, added) -> before + added == 0 ? null : before + added);
  }

  void close() {
    tasks.close();
  }
}
