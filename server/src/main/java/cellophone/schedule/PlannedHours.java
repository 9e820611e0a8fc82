package cellophone.schedule;

import cellophone.control.AddressSpace;
import cellophone.control.Message;
import cellophone.control.PlannedValues;
import cellophone.engine.MasterBus;
import cellophone.patch.Schedule;
import java.time.Duration;
import java.time.Instant;
import java.util.stream.Stream;

/**
 * When an {@link Itinerary}'s gallery is open. As for the {@link OpeningSwitch}, an override counts
 * first, then {@code /server/open}, and then the hours.
 */
final class PlannedHours {
  private static final String OPEN = AddressSpace.ofMaster(MasterBus.OPEN);
  private static final String OVERRIDE = AddressSpace.ofMaster(MasterBus.OVERRIDE);
  private static final Duration HORIZON = Duration.ofDays(1);

  /** The message that ends an override. */
  static final Message END_OVERRIDE = Message.of(OVERRIDE, "none");

  private final Schedule schedule;
  private final PlannedValues values;
  private Object setting = MasterBus.Open.AUTO;
  private Object override = MasterBus.HoursOverride.NONE;
  private Instant overrideEnd = Instant.MAX;
  private boolean withinHours;
  private Instant hoursChange = Instant.MIN;

  PlannedHours(Schedule schedule, PlannedValues values) {
    this.schedule = schedule;
    this.values = values;
  }

  /** Call it when it is {@link #due}, and when a value has changed. */
  void update(Instant now) {
    if (!now.isBefore(hoursChange)) {
      withinHours = schedule.isOpen(now);
      hoursChange =
          schedule.openings(now, now.plus(HORIZON)).stream()
              .flatMap(opening -> Stream.of(opening.from(), opening.to()))
              .filter(now::isBefore)
              .findFirst()
              .orElse(now.plus(HORIZON));
    }
    if (!values.setting(OVERRIDE).equals(override)) {
      override = values.setting(OVERRIDE);
      overrideEnd =
          override == MasterBus.HoursOverride.NONE
              ? Instant.MAX
              : schedule
                  .overrideEnd(override == MasterBus.HoursOverride.OPEN, now)
                  .orElse(Instant.MAX);
    } else if (!values.setting(OPEN).equals(setting) && override != MasterBus.HoursOverride.NONE) {
      overrideEnd = now;
    }
    setting = values.setting(OPEN);
  }

  /** Whether {@link #END_OVERRIDE} must be sent. */
  boolean isOverrideOver(Instant now) {
    return !now.isBefore(overrideEnd);
  }

  Instant due() {
    return hoursChange.isBefore(overrideEnd) ? hoursChange : overrideEnd;
  }

  boolean isOpen() {
    if (override != MasterBus.HoursOverride.NONE) {
      return override == MasterBus.HoursOverride.OPEN;
    }
    return setting == MasterBus.Open.AUTO ? withinHours : setting == MasterBus.Open.YES;
  }
}
