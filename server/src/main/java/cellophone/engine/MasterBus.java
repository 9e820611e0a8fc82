package cellophone.engine;

import cellophone.api.Audio;
import cellophone.api.In;
import cellophone.api.ModuleType;
import cellophone.api.Out;
import cellophone.api.Processor;
import cellophone.api.Setup;
import cellophone.api.Shape;
import cellophone.api.Tick;
import cellophone.api.Trigger;
import cellophone.api.Types;
import cellophone.dsp.OutputGain;
import cellophone.dsp.SmoothedValue;
import cellophone.patch.Catalog;
import cellophone.patch.TempoModule;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * The module {@code server}, which every patch ends in. It sums the outputs, and applies the master
 * gain, mute and panic.
 */
public final class MasterBus implements ModuleType {
  // These parameters are declared here, but acted on outside the engine.
  public static final String OPEN = "open";
  public static final String OVERRIDE = "override";

  public static final String RELOAD = "reload";

  /** The values of {@link #OPEN}. */
  public enum Open {
    NO,
    YES,
    AUTO
  }

  /** The values of {@link #OVERRIDE}. */
  public enum HoursOverride {
    NONE,
    OPEN,
    CLOSED
  }

  /** Made by the service loader. */
  public MasterBus() {}

  @Override
  public String name() {
    return Catalog.MASTER;
  }

  @Override
  public String help() {
    return "The master controls, over all outputs.";
  }

  @Override
  public Processor declare(Setup setup) {
    return new Mixer(setup);
  }

  static final class Mixer implements Processor {
    private static final long NO_PANIC = Long.MIN_VALUE;

    private final @Nullable In<Audio> in;
    private final Out<Audio> out;
    private final OutputGain outputGain;
    private final Supplier<Boolean> mute;
    private final Trigger panic;
    private final int fadeOut;
    private long silentAt = NO_PANIC;

    Mixer(Setup setup) {
      in = setup.optionalInput("in", Audio.class, "The outputs.").orElse(null);
      out =
          setup.output("out", Shape.audio(setup.channels(), setup.blockSize()), "To the limiter.");
      outputGain = new OutputGain(setup, 0);
      mute = setup.live("mute", Types.SWITCH, false, "Silence, while the piece goes on.");
      panic = setup.trigger("panic", "Ends every note and tail, and lets the sound start afresh.");
      setup.live(
          OPEN,
          Types.choice(Open.class),
          Open.AUTO,
          "Whether the gallery is open. Auto goes by the schedule.");
      setup.live(
          OVERRIDE,
          Types.choice(HoursOverride.class),
          HoursOverride.NONE,
          "Opens or closes for now. It ends by itself when the hours next do the same.");
      setup.trigger(RELOAD, "Reads the patch again.");
      // The commands for these go to the TempoModule.
      TempoModule.Controls.declare(setup, position -> {}, sync -> {});
      fadeOut = SmoothedValue.rampSamples(setup);
    }

    @Override
    public void process(Tick tick) {
      if (panic.fired()) {
        silentAt = tick.time() + fadeOut;
      }
      for (int c = 0; in != null && c < out.shape().channels(); c++) {
        System.arraycopy(
            in.frame().channel(c),
            tick.offset(),
            out.frame().channel(c),
            tick.offset(),
            tick.length());
      }
      outputGain.apply(out.frame(), tick, !mute.get() && silentAt == NO_PANIC);
    }

    /** Returns true once when a panic has faded to silence. The sound then fades back in. */
    boolean takePanic(long now) {
      boolean due = silentAt != NO_PANIC && now >= silentAt;
      silentAt = due ? NO_PANIC : silentAt;
      return due;
    }

    boolean isSilenced() {
      return mute.get();
    }

    Audio block() {
      return out.frame();
    }
  }
}
