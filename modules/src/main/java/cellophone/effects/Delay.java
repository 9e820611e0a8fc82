package cellophone.effects;

import cellophone.api.Audio;
import cellophone.api.In;
import cellophone.api.ModuleType;
import cellophone.api.NumberType;
import cellophone.api.Param;
import cellophone.api.Processor;
import cellophone.api.Range;
import cellophone.api.Setup;
import cellophone.api.Tick;
import cellophone.api.Types;
import cellophone.api.Unit;
import cellophone.dsp.AudioProcessor;
import cellophone.dsp.EchoLine;
import cellophone.dsp.EchoTap;
import cellophone.dsp.ExactMath;
import cellophone.dsp.SmoothedValue;
import java.util.Arrays;
import java.util.function.Supplier;
import java.util.stream.Stream;

/** An echo with feedback. */
public final class Delay implements ModuleType {
  private static final double SHORTEST_SECONDS = 0.001;
  private static final double LONGEST_SECONDS = 60;

  /** Made by the service loader. */
  public Delay() {}

  @Override
  public String name() {
    return "delay";
  }

  @Override
  public String help() {
    return "An echo that repeats, duller each time, and can go round the channels.";
  }

  @Override
  public Processor declare(Setup setup) {
    In<Audio> in = setup.input("in", Audio.class, "The sound.");
    return new DelayProcessor(setup, in, DryWet.declareChannels(setup, in));
  }

  private static final class DelayProcessor extends AudioProcessor {
    private static final int CHUNK = 256;
    private static final double UNDAMPED_HERTZ = 20_000;

    /** Anything quieter is made 0, long before it could become subnormal and slow. */
    private static final float SILENCE = 1e-12f;

    private final In<Audio> in;
    private final int sampleRate;
    private final Param time;
    private final Param feedback;
    private final Param damping;
    private final Supplier<Boolean> pingPong;
    private final Supplier<Boolean> tape;
    private final DryWet dryWet;
    private final Supplier<EchoLine[]> lines;
    private final EchoTap tap;
    private final SmoothedValue feedbackGain;
    private final SmoothedValue pole;

    // The shares of what stays on its channel, and of what goes on to the next.
    private final SmoothedValue straight;
    private final SmoothedValue crossed;

    /** Each channel's low-pass filter's last output. */
    private final float[] damped;

    // One chunk each.
    private final float[][] returns;
    private final float[] poles = new float[CHUNK];
    private final float[] fresh = new float[CHUNK];
    private final float[] mono;

    DelayProcessor(Setup setup, In<Audio> in, int channels) {
      super(setup, channels, in.shape().names(), 0);
      this.in = in;
      sampleRate = setup.sampleRate();
      double longest =
          setup.fixed(
              "longest",
              new NumberType(Range.log(0.02, LONGEST_SECONDS), Unit.SECONDS),
              setup.inVoice() ? 2 : LONGEST_SECONDS,
              "The most that time can be. A minute takes 12 MB a channel. 2 s by default in a voice.");
      time =
          setup.number(
              "time",
              Range.log(0.01, Math.min(4, longest)).allowing(SHORTEST_SECONDS, longest),
              Unit.SECONDS,
              Math.min(0.375, longest),
              "From one echo to the next, to the nearest sample.");
      feedback =
          setup.number(
              "feedback",
              Range.SHARE.allowing(-1, 1),
              Unit.NONE,
              0.4,
              "Each echo's level against the one before. What builds up past full scale is squeezed.");
      damping =
          setup.number(
              "damping",
              Range.log(200, UNDAMPED_HERTZ),
              Unit.HERTZ,
              5000,
              "The cutoff of a gentle low-pass that each repeat goes through. 20 kHz is none.");
      pingPong =
          setup.live(
              "ping-pong",
              Types.SWITCH,
              false,
              "The first echo is on the first channel, and each further one on the next.");
      tape =
          setup.live(
              "tape", Types.SWITCH, false, "A change of time bends the pitch. Off, it crossfades.");
      dryWet = new DryWet(setup, "0 is only the sound itself, and 1 only the echoes.");
      int length = samples(longest);
      lines =
          setup.scratch(
              4L * channels * length,
              () ->
                  Stream.generate(() -> new EchoLine(length))
                      .limit(channels)
                      .toArray(EchoLine[]::new));
      tap = new EchoTap(sampleRate, samples(SHORTEST_SECONDS), length, CHUNK);
      feedbackGain = new SmoothedValue(setup);
      pole = new SmoothedValue(setup);
      straight = new SmoothedValue(setup);
      crossed = new SmoothedValue(setup);
      damped = new float[channels];
      returns = new float[channels][CHUNK];
      mono = new float[setup.blockSize()];
    }

    private int samples(double seconds) {
      return (int) Math.round(seconds * sampleRate);
    }

    @Override
    protected void render(Audio block, Tick tick) {
      feedbackGain.setTarget(feedback.value());
      pole.setTarget(poleAt(damping.value()));
      straight.setTarget(pingPong.get() ? 0 : 1);
      crossed.setTarget(pingPong.get() ? 1 : 0);
      for (int at = tick.offset(), end = at + tick.length(); at < end; ) {
        int count = tap.advance(samples(time.value()), tape.get(), Math.min(CHUNK, end - at));
        readEchoes(block, at, count);
        writeLines(at, count);
        at += count;
      }
      dryWet.apply(in.frame(), block, tick);
    }

    /** The cutoff is bent up near the top of its range, so that the filter opens fully there. */
    private double poleAt(double hertz) {
      double share = hertz / UNDAMPED_HERTZ;
      double bent = hertz / (1 - share * share * share * share);
      double halvings = 2 * Math.PI * bent / sampleRate / Math.log(2);
      return halvings < 30 ? ExactMath.exp2(-halvings) : 0;
    }

    /** Writes the echoes to the block, and leaves what is fed back in {@link #returns}. */
    private void readEchoes(Audio block, int at, int count) {
      Arrays.fill(poles, 0, count, 1);
      pole.scale(poles, 0, count);
      for (int c = 0; c < returns.length; c++) {
        float[] echo = returns[c];
        tap.read(lines.get()[c], echo, count);
        System.arraycopy(echo, 0, block.channel(c), at, count);
        float low = damped[c];
        for (int i = 0; i < count; i++) {
          low = flushed(echo[i] + poles[i] * (low - echo[i]));
          echo[i] = squeezed(low);
        }
        damped[c] = low;
        feedbackGain.scale(echo, 0, count);
      }
      pole.advance(count);
      feedbackGain.advance(count);
    }

    private void writeLines(int at, int count) {
      Audio source = in.frame();
      for (int c = 0; c < returns.length; c++) {
        float[] dry = source.channel(c % source.channels());
        for (int i = 0; i < count; i++) {
          fresh[i] = dry[at + i] + returns[c][i];
        }
        if (!crossed.isSettledAt(0)) {
          straight.scale(fresh, 0, count);
          crossed.addScaled(returns[(c + returns.length - 1) % returns.length], fresh, 0, count);
          if (c == 0) {
            source.mixDown(mono, at, count);
            System.arraycopy(mono, at, mono, 0, count);
            crossed.addScaled(mono, fresh, 0, count);
          }
        }
        lines.get()[c].write(fresh, count);
      }
      straight.advance(count);
      crossed.advance(count);
    }

    private static float flushed(float sample) {
      return Math.abs(sample) < SILENCE ? 0 : sample;
    }

    /** Exact up to full scale. Beyond, it bends over without a corner, and stays below 2. */
    private static float squeezed(float sample) {
      return Math.abs(sample) <= 1 ? sample : Math.copySign(2, sample) - 1 / sample;
    }

    @Override
    protected void onReset() {
      for (EchoLine line : lines.get()) {
        line.clear();
      }
      Arrays.fill(damped, 0);
      tap.reset();
      feedbackGain.reset();
      pole.reset();
      straight.reset();
      crossed.reset();
      dryWet.reset();
    }
  }
}
