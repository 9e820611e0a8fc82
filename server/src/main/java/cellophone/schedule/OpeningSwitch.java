package cellophone.schedule;

import static java.util.Objects.requireNonNull;

import cellophone.control.Controller;
import cellophone.engine.Command;
import cellophone.engine.CommandBatch;
import cellophone.engine.Engine;
import cellophone.engine.MasterBus;
import cellophone.engine.Refusal;
import cellophone.patch.Catalog;
import cellophone.patch.ModulePlan;
import cellophone.patch.Patch;
import java.time.Instant;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Opens and closes the gallery, by its hours or as {@code /server/open} says. */
final class OpeningSwitch {
  private static final Logger LOG = LoggerFactory.getLogger(OpeningSwitch.class);

  private final Engine engine;
  private final Controller controller;
  private boolean withinHours = true;
  private boolean open;

  /** Whether the engine may disagree with {@link #open}, and so must be told again. */
  private boolean stale;

  OpeningSwitch(Engine engine, Controller controller, @Nullable Instant now) {
    this.engine = engine;
    this.controller = controller;
    if (now != null) {
      consultHours(now);
    }
    open = shouldBeOpen();
  }

  /** Sets the engine before its first block. A piece that goes by a schedule fades in. */
  void begin(boolean scheduled) {
    Patch patch = patch();
    List<Command.SetOpen> changes =
        open && scheduled && patch.settings().containsKey("schedule")
            ? List.of(new Command.SetOpen(false, 0), new Command.SetOpen(true, fadeSamples()))
            : List.of(new Command.SetOpen(open, 0));
    ModulePlan master = patch.module(Catalog.MASTER);
    try {
      CommandBatch batch =
          engine
              .scheduler()
              .admit(patch, changes.stream().map(each -> new Command(master, "", each)).toList());
      engine.scheduler().send(batch.stamped(engine.time(), engine.time()), Controller.NOW);
    } catch (Refusal queueFull) {
      stale = true;
    }
    if (!open) {
      LOG.info("closed, and so silent");
    }
  }

  void consultHours(Instant now) {
    withinHours = patch().automation().schedule().isOpen(now);
  }

  /** Tells the engine of a change. If its queue is full, the next call tries again. */
  void update() {
    boolean wanted = shouldBeOpen();
    if (wanted == open && !stale) {
      return;
    }
    try {
      controller.setOpen(new Command.SetOpen(wanted, fadeSamples()));
    } catch (Refusal queueFull) {
      return;
    }
    if (wanted != open) {
      LOG.info(wanted ? "opening" : "closing");
    }
    open = wanted;
    stale = false;
  }

  /** Another machine opens and closes. Should this one take over, it begins by repeating that. */
  void standBy() {
    stale = true;
    open = shouldBeOpen();
  }

  private boolean shouldBeOpen() {
    Object setting =
        requireNonNull(engine.read(patch().module(Catalog.MASTER), MasterBus.OPEN)).value();
    return setting.equals(MasterBus.Open.AUTO) ? withinHours : setting.equals(MasterBus.Open.YES);
  }

  private long fadeSamples() {
    return patch().audio().samples(patch().automation().schedule().fade());
  }

  private Patch patch() {
    return controller.addresses().patch();
  }
}
