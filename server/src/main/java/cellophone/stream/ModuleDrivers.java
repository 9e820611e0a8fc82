package cellophone.stream;

import cellophone.api.ModuleType;
import cellophone.engine.Engine;
import cellophone.patch.ModulePlan;
import cellophone.patch.Patch;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.Function;

/**
 * Keeps one driver, such as a connection to a device, for each module of one type that runs on this
 * machine. A driver is replaced when its module is rebuilt or rewired. Not thread-safe.
 */
public final class ModuleDrivers<T> implements AutoCloseable {
  private record Entry<T>(ModulePlan module, T driver) {}

  private final Engine engine;
  private final Class<? extends ModuleType> type;
  private final Function<ModulePlan, T> factory;
  private final Consumer<T> closer;
  private final List<Entry<T>> entries = new ArrayList<>();
  private Map<String, ModulePlan> known = Map.of();
  private List<T> drivers = List.of();

  public ModuleDrivers(
      Engine engine,
      Class<? extends ModuleType> type,
      Function<ModulePlan, T> factory,
      Consumer<T> closer) {
    this.engine = engine;
    this.type = type;
    this.factory = factory;
    this.closer = closer;
    update();
  }

  /**
   * Catches up with the playing patch, and returns whether that had changed. If it throws, the next
   * call does what is left; no driver is closed twice.
   */
  @SuppressWarnings("ReferenceEquality") // a patch is never changed, only replaced
  public boolean update() {
    Patch patch = engine.patch();
    Map<String, ModulePlan> modules = patch.modules();
    if (modules == known) {
      return false;
    }
    try {
      for (Entry<T> each : List.copyOf(entries)) {
        ModulePlan now = modules.get(each.module.key());
        if (now == null
            || !now.buildsSameAs(each.module)
            || !now.inputs().equals(each.module.inputs())) {
          entries.remove(each);
          closer.accept(each.driver);
        }
      }
      for (ModulePlan module : modules.values()) {
        if (type.isInstance(module.type())
            && !patch.placement().remote().contains(module.key())
            && entries.stream().noneMatch(each -> each.module.key().equals(module.key()))) {
          entries.add(new Entry<>(module, factory.apply(module)));
        }
      }
    } finally {
      drivers = entries.stream().map(Entry::driver).toList();
    }
    known = modules;
    return true;
  }

  public List<T> all() {
    return drivers;
  }

  @Override
  public void close() {
    List<T> closing = drivers;
    entries.clear();
    drivers = List.of();
    closing.forEach(closer);
  }
}
