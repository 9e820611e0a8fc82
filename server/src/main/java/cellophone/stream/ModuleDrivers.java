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
 * Keeps something for each module of one type that this machine has, through rebuilds. For one
 * thread.
 */
public final class ModuleDrivers<T> implements AutoCloseable {
  private record Attached<T>(ModulePlan module, T thing) {}

  private final Engine engine;
  private final Class<? extends ModuleType> type;
  private final Function<ModulePlan, T> maker;
  private final Consumer<T> closer;
  private final List<Attached<T>> attached = new ArrayList<>();
  private Map<String, ModulePlan> known = Map.of();
  private List<T> things = List.of();

  public ModuleDrivers(
      Engine engine,
      Class<? extends ModuleType> type,
      Function<ModulePlan, T> maker,
      Consumer<T> closer) {
    this.engine = engine;
    this.type = type;
    this.maker = maker;
    this.closer = closer;
    update();
  }

  /** Catches up with the patch, and returns whether that had changed. */
  @SuppressWarnings("ReferenceEquality") // a patch is never changed, only replaced
  public boolean update() {
    Patch patch = engine.patch();
    Map<String, ModulePlan> modules = patch.modules();
    if (modules == known) {
      return false;
    }
    known = modules;
    for (Attached<T> each : List.copyOf(attached)) {
      ModulePlan now = modules.get(each.module.key());
      if (now == null
          || !now.buildsSameAs(each.module)
          || !now.inputs().equals(each.module.inputs())) {
        closer.accept(each.thing);
        attached.remove(each);
      }
    }
    for (ModulePlan module : modules.values()) {
      if (type.isInstance(module.type())
          && !patch.placement().remote().contains(module.key())
          && attached.stream().noneMatch(each -> each.module.key().equals(module.key()))) {
        attached.add(new Attached<>(module, maker.apply(module)));
      }
    }
    things = attached.stream().map(Attached::thing).toList();
    return true;
  }

  public List<T> all() {
    return things;
  }

  @Override
  public void close() {
    things.forEach(closer);
    attached.clear();
    things = List.of();
  }
}
