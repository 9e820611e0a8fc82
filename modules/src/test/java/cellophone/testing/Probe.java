package cellophone.testing;

import cellophone.api.Audio;
import cellophone.api.LongState;
import cellophone.api.ModuleType;
import cellophone.api.Out;
import cellophone.api.Param;
import cellophone.api.Processor;
import cellophone.api.Range;
import cellophone.api.Setup;
import cellophone.api.Shape;
import cellophone.api.Unit;
import java.util.Arrays;
import java.util.function.Function;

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
