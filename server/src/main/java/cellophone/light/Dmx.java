package cellophone.light;

import cellophone.api.In;
import cellophone.api.LongState;
import cellophone.api.Out;
import cellophone.api.Param;
import cellophone.api.Processor;
import cellophone.api.Range;
import cellophone.api.Setup;
import cellophone.api.Shape;
import cellophone.api.Types;
import cellophone.api.Unit;
import cellophone.api.Values;
import cellophone.patch.Catalog;
import cellophone.patch.EndpointType;

/**
 * The {@code dmx} module type. It makes the levels, and {@link DmxChannels} sends them. It runs in
 * the audio stage, so that values which are made from sound are not delayed by the lookahead.
 */
public final class Dmx implements Catalog.AudioStageIoType {
  static final String OUT = "out";
  static final String CHANNEL = "channel";
  static final String FINE = "fine";

  /** Made by the service loader. */
  public Dmx() {}

  @Override
  public String name() {
    return "dmx";
  }

  @Override
  public String help() {
    return "Sends values to lamps over Art-Net, a value a channel, in step with the sound.";
  }

  @Override
  public Processor declare(Setup setup) {
    In<Values> in = setup.input("in", Values.class, "From 0 to 1. Others count as the nearer end.");
    int size = in.shape().size();
    Out<Values> out =
        setup.output(
            OUT, Shape.values(size), "The levels, before the fade at opening and closing.");
    ArtNet.declareTo(setup, EndpointType.withUsualPort(ArtNet.PORT).closedToScenes());
    setup.fixed(
        ArtNet.UNIVERSE,
        Types.whole(0, ArtNet.UNIVERSES - 1),
        0,
        "Counted from 0. Several modules may share one.");
    int first =
        setup.fixed(CHANNEL, Types.whole(1, Universe.CHANNELS), 1, "The first, counted from 1.");
    boolean fine =
        setup.fixed(
            FINE,
            Types.SWITCH,
            false,
            "16 bits: each value takes a coarse channel and then a fine one.");
    int last = first - 1 + size * (fine ? 2 : 1);
    if (last > Universe.CHANNELS) {
      setup.refuse(
          setup.isGiven(CHANNEL) ? CHANNEL : "in",
          "its %d values would reach channel %d, and a universe ends at 512".formatted(size, last));
    }
    ArtNet.declareTiming(setup, "the card's buffer");
    Param brightness = setup.number("brightness", Range.SHARE, Unit.NONE, 1, "Scales all levels.");
    Param gamma =
        setup.number(
            "gamma",
            Range.linear(1, 3),
            Unit.NONE,
            1,
            "2.2 for lamps that do not correct for the eye themselves.");
    // The clock gives a tick when a parameter changes while the input is still.
    setup.clock();
    LongState hasFrame = setup.longState("has-frame");
    return tick -> {
      if (in.fresh()) {
        hasFrame.set(1);
      }
      if (tick.length() == 0 && hasFrame.get() != 0) {
        Values levels = out.next(in.frame().span());
        for (int i = 0; i < size; i++) {
          double level = Range.SHARE.clamp(in.frame().get(i));
          levels.set(
              i,
              brightness.value() * (gamma.value() == 1 ? level : Math.pow(level, gamma.value())));
        }
      }
    };
  }
}
