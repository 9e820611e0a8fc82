package cellophone.picture;

import cellophone.api.LongState;
import cellophone.api.Param;
import cellophone.api.Range;
import cellophone.api.Setup;
import cellophone.api.Unit;
import cellophone.colour.ColourTypes;
import cellophone.colour.Colours;
import cellophone.colour.Palette;
import java.util.Arrays;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** A view's colours. New ones fade in, since a jump of the whole wall is a flash. */
final class ColourFade {
  private final int states;
  private final int sampleRate;
  private final Supplier<Colours> colours;
  private final Param fade;
  private final Supplier<int[]> from;
  private final Supplier<int[]> to;
  private final LongState startsAt;

  /** It is 0 until there have been colours. */
  private final LongState endsAt;

  private final int[] table = new int[Look.LEVELS];
  private @Nullable Colours tabulated;

  ColourFade(Setup setup, int states) {
    this.states = states;
    sampleRate = setup.sampleRate();
    colours =
        setup.live(
            "colours",
            ColourTypes.GRADIENT,
            Palette.HEAT.colours(),
            "From state 0 to the top one. If the last is the first again, they form a ring.");
    fade =
        setup.number(
            "colour-fade",
            Range.linear(0, 30).allowing(0, 86_400),
            Unit.SECONDS,
            1,
            "The time in which new colours come in.");
    from = setup.state("colours-from", int[].class, Look.LEVELS);
    to = setup.state("colours-to", int[].class, Look.LEVELS);
    startsAt = setup.longState("colours-start-at");
    endsAt = setup.longState("colours-end-at");
  }

  /** Puts the colours of that sample in the look, and returns whether they are still moving. */
  @SuppressWarnings("ReferenceEquality") // equals would allocate
  boolean write(double[] look, long now) {
    if (colours.get() != tabulated) {
      tabulated = colours.get();
      Look.tabulate(tabulated, states, table);
    }
    boolean first = endsAt.get() == 0;
    if (first || !Arrays.equals(table, to.get())) {
      for (int level = 0; level < Look.LEVELS; level++) {
        from.get()[level] = first ? table[level] : colour(level, now);
        to.get()[level] = table[level];
      }
      startsAt.set(now);
      endsAt.set(Math.max(1, now + (first ? 0 : Math.round(fade.value() * sampleRate))));
    }
    for (int level = 0; level < Look.LEVELS; level++) {
      look[Look.COLOURS + level] = colour(level, now);
    }
    return now < endsAt.get();
  }

  private int colour(int level, long now) {
    return now >= endsAt.get()
        ? to.get()[level]
        : Colours.mix(
            from.get()[level],
            to.get()[level],
            (double) (now - startsAt.get()) / (endsAt.get() - startsAt.get()));
  }
}
