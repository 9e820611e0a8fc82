package cellophone.schedule;

import static java.util.Objects.requireNonNull;

import cellophone.api.Names;
import cellophone.control.AddressSpace;
import cellophone.control.Controller;
import cellophone.control.Message;
import cellophone.engine.Command;
import cellophone.engine.CommandBatch;
import cellophone.engine.Engine;
import cellophone.engine.Hours;
import cellophone.engine.MasterBus;
import cellophone.engine.Refusal;
import cellophone.patch.Catalog;
import cellophone.patch.ModulePlan;
import cellophone.patch.Parameter;
import cellophone.patch.Patch;
import cellophone.patch.Schedule;
import cellophone.support.LruMap;
import java.time.Duration;
import java.time.Instant;
import java.time.format.DateTimeFormatter;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Opens and closes the gallery. {@code /server/override} counts first, until it ends by itself;
 * then {@code /server/open}, which lasts; and then the opening hours.
 */
final class OpeningSwitch {
  private static final Logger LOG = LoggerFactory.getLogger(OpeningSwitch.class);
  private static final String PROBLEM = "held";

  private final Engine engine;
  private final Controller controller;
  private final Consumer<Message> sender;
  private boolean withinHours = true;
  private boolean open;
  private boolean isExcerpt;

  /** Whether the engine may disagree with {@link #open}, and so must be told again. */
  private boolean stale;

  // The two settings as they were last seen.
  private MasterBus.Open setting = MasterBus.Open.AUTO;
  private MasterBus.HoursOverride override = MasterBus.HoursOverride.NONE;

  /** When the hours were last consulted; null where the schedule is ignored. */
  private @Nullable Instant consultedAt;

  /** Null while there is no override, or one that never ends. */
  private @Nullable Instant overrideEnd;

  private boolean overrideIsOver;

  /** The next change of the hours after each instant that was asked about. It is slow to find. */
  private final Map<Instant, Optional<Instant>> changesAfter = LruMap.create(4);

  /** An instant since which the hours have not changed. */
  private @Nullable Instant steadySince;

  OpeningSwitch(
      Engine engine, Controller controller, Consumer<Message> sender, @Nullable Instant now) {
    this.engine = engine;
    this.controller = controller;
    this.sender = sender;
    readSettings();
    if (now != null) {
      consultHours(now, true);
    }
    open = shouldBeOpen();
  }

  /**
   * Sets the engine before its first block.
   *
   * @param savedAt when the state that the piece resumes was saved; null for a fresh start
   * @param inMidShow for an excerpt. Any other piece that goes by a schedule fades in, and logs
   *     when it opens and closes
   */
  void begin(@Nullable Instant savedAt, boolean inMidShow) {
    isExcerpt = inMidShow;
    Patch patch = patch();
    Instant now = consultedAt;
    readSettings();
    if (now != null && savedAt != null) {
      // An override may have ended while the piece was off.
      consultHours(savedAt, true);
      consultHours(now, false);
    }
    open = shouldBeOpen();
    List<Command.SetOpen> changes =
        open && !inMidShow && now != null && patch.settings().containsKey("schedule")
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
    report();
  }

  /** Called once a second, and when the patch has changed. */
  void consultHours(Instant now, boolean reloaded) {
    boolean setBack = consultedAt != null && now.isBefore(consultedAt);
    consultedAt = now;
    withinHours = schedule().isOpen(now);
    if (reloaded || setBack) {
      findOverrideEnd();
      changesAfter.clear();
    }
    if (reloaded
        || setBack
        || steadySince == null
        || !changeAfter(steadySince).orElse(steadySince.plus(Duration.ofDays(1))).isAfter(now)) {
      steadySince = now;
    }
    overrideIsOver |= overrideEnd != null && !now.isBefore(overrideEnd);
    report();
  }

  /** Tells the engine of a change. If its queue is full, the next call tries again. */
  void update() {
    readSettings();
    if (overrideIsOver) {
      // In a cluster this is repeated until it has been agreed, which does no harm.
      sender.accept(Message.of(AddressSpace.ofMaster(MasterBus.OVERRIDE), "none"));
    }
    boolean wanted = shouldBeOpen();
    if (wanted == open && !stale) {
      return;
    }
    try {
      controller.setOpen(new Command.SetOpen(wanted, fadeSamples()));
    } catch (Refusal queueFull) {
      return;
    }
    if (wanted != open && !isExcerpt) {
      LOG.info(wanted ? "opening" : "closing");
    }
    open = wanted;
    stale = false;
    report();
  }

  /** Another machine opens and closes. Should this one take over, it begins by repeating that. */
  void standBy() {
    readSettings();
    stale = true;
    open = shouldBeOpen();
  }

  private void readSettings() {
    MasterBus.Open newSetting = (MasterBus.Open) value(MasterBus.OPEN);
    MasterBus.HoursOverride newOverride = (MasterBus.HoursOverride) value(MasterBus.OVERRIDE);
    if (newOverride != override) {
      override = newOverride;
      overrideIsOver = false;
      findOverrideEnd();
    } else if (newSetting != setting) {
      // The later of the two decides.
      overrideIsOver = override != MasterBus.HoursOverride.NONE;
    }
    setting = newSetting;
  }

  private Object value(String parameter) {
    return requireNonNull(controller.values().get(target(parameter)));
  }

  private AddressSpace.ParameterAddress target(String parameter) {
    return requireNonNull(controller.addresses().parameter(AddressSpace.ofMaster(parameter)));
  }

  private void findOverrideEnd() {
    overrideEnd =
        override == MasterBus.HoursOverride.NONE || consultedAt == null
            ? null
            : schedule()
                .overrideEnd(override == MasterBus.HoursOverride.OPEN, consultedAt)
                .orElse(null);
  }

  private boolean isOverridden() {
    return override != MasterBus.HoursOverride.NONE && !overrideIsOver;
  }

  private boolean shouldBeOpen() {
    return isOverridden() ? override == MasterBus.HoursOverride.OPEN : isOpenBy(setting);
  }

  private boolean isOpenBy(MasterBus.Open value) {
    return value == MasterBus.Open.AUTO ? withinHours : value == MasterBus.Open.YES;
  }

  /** Whatever keeps the gallery from its hours, and will not end by itself, is a problem. */
  private void report() {
    Instant end = isOverridden() ? overrideEnd : null;
    engine.health().overrideEnd(local(end));
    MasterBus.Open written =
        (MasterBus.Open)
            requireNonNull(((Parameter.Settable) target(MasterBus.OPEN).parameter()).value());
    boolean held =
        end == null
            && shouldBeOpen() != isOpenBy(written)
            && (isOverridden() || !isSetByThePatch());
    engine
        .health()
        .hours(
            new Hours(
                shouldBeOpen(),
                isOpenBy(setting),
                held || (isOverridden() && shouldBeOpen() != isOpenBy(setting)),
                local(nextChange()),
                local(consultedAt)));
    engine
        .health()
        .problem(
            PROBLEM,
            !held
                ? null
                : "it is held %s by hand; send %s to let it go"
                    .formatted(
                        shouldBeOpen() ? "open" : "closed",
                        isOverridden()
                            ? AddressSpace.ofMaster(MasterBus.OVERRIDE) + " none"
                            : AddressSpace.ofMaster(MasterBus.OPEN)
                                + " "
                                + Names.canonical(written.name())));
  }

  /** When it next opens or closes by itself; null for never. */
  private @Nullable Instant nextChange() {
    Instant from = isOverridden() ? overrideEnd : steadySince;
    if (from == null) {
      return null;
    }
    boolean isAuto = setting == MasterBus.Open.AUTO;
    boolean openThen = isAuto ? schedule().isOpen(from) : setting == MasterBus.Open.YES;
    return openThen != shouldBeOpen() ? from : isAuto ? changeAfter(from).orElse(null) : null;
  }

  private Optional<Instant> changeAfter(Instant time) {
    return changesAfter.computeIfAbsent(time, schedule()::nextChange);
  }

  private String local(@Nullable Instant time) {
    return time == null
        ? ""
        : DateTimeFormatter.ISO_OFFSET_DATE_TIME.format(
            time.truncatedTo(ChronoUnit.SECONDS).atZone(schedule().zone()));
  }

  /**
   * Whether one of the patch's own cues, rules or sections gives {@code /server/open} its present
   * value.
   */
  private boolean isSetByThePatch() {
    return patch()
        .automation()
        .messages()
        .anyMatch(
            message ->
                CueEffect.of(message, controller)
                            .commands()
                            .get(AddressSpace.ofMaster(MasterBus.OPEN))
                        instanceof Command.SetSetting set
                    && set.value().equals(setting));
  }

  private long fadeSamples() {
    return patch().audio().samples(schedule().fade());
  }

  private Schedule schedule() {
    return patch().automation().schedule();
  }

  private Patch patch() {
    return controller.addresses().patch();
  }
}
