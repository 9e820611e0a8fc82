package cellophone.testing;

import cellophone.api.Audio;
import cellophone.api.Clock;
import cellophone.api.LongState;
import cellophone.api.ModuleType;
import cellophone.api.Out;
import cellophone.api.Param;
import cellophone.api.Processor;
import cellophone.api.Range;
import cellophone.api.Setup;
import cellophone.api.Shape;
import cellophone.api.Types;
import cellophone.api.Unit;
import cellophone.api.Values;
import java.util.Arrays;
import java.util.function.Function;
import java.util.function.Supplier;

/** A module type that a test writes on the spot. */
public record Probe(String name, Function<Setup, Processor> body) implements ModuleType {
  /** Holds each sample at its live {@code level}, which it takes without a glide. */
  public static final Probe STEADY =
      new Probe(
          "steady",
          setup -> {
            Out<Audio> out = setup.output("out", Shape.audio(1, setup.blockSize()), "");
            Param level = setup.number("level", Range.linear(-100, 100), Unit.NONE, 0, "");
            return tick ->
                Arrays.fill(
                    out.frame().channel(0),
                    tick.offset(),
                    tick.offset() + tick.length(),
                    (float) level.value());
          });

  /** Gives its live {@code pitch}, {@code count} and {@code lit} as it sees them, every 10 ms. */
  public static final Probe MIRROR =
      new Probe(
          "mirror",
          setup -> {
            Out<Values> out = setup.output("out", Shape.values(3), "");
            Param pitch = setup.number("pitch", Range.log(1, 10_000), Unit.HERTZ, 100, "");
            Param count = setup.number("count", Range.whole(0, 9), Unit.NONE, 0, "");
            Supplier<Boolean> lit = setup.live("lit", Types.SWITCH, false, "");
            setup.fixed("size", Types.whole(1, 9), 1, "A shape, whose change rebuilds it.");
            Clock clock = setup.clock();
            return tick -> {
              out.next(0).set(new double[] {pitch.value(), count.value(), lit.get() ? 1 : 0});
              clock.wakeAt(tick.time() + 480);
            };
          });

  /** Plays the sound in a loop. */
  public static Probe tape(String name, Sound sound) {
    return new Probe(
        name,
        setup -> {
          Out<Audio> out = setup.output("out", Shape.audio(1, setup.blockSize()), "");
          LongState played = setup.longState("played");
          return tick -> {
            for (int i = 0; i < tick.length(); i++) {
              out.frame().channel(0)[tick.offset() + i] =
                  sound.samples[(int) ((played.add(1) - 1) % sound.samples.length)];
            }
          };
        });
  }

  @Override
  public String help() {
    return "For a test.";
  }

  @Override
  public Processor declare(Setup setup) {
    return body.apply(setup);
  }
}
