package cellophone.synths;

import static java.util.Objects.requireNonNull;

import cellophone.api.Alarm;
import cellophone.api.Audio;
import cellophone.api.Setup;
import cellophone.api.Tick;
import cellophone.dsp.GrainKernel;
import cellophone.dsp.SpeakerPanner;
import java.util.Arrays;
import java.util.function.Supplier;
import java.util.stream.Stream;

/**
 * The grains that are sounding or about to. Nothing changes a grain once it has begun, so each is
 * rendered some way ahead into a ring: finding its frames again for every block would cost a third
 * of the time, in misses of the cache.
 */
final class GrainCloud {
  /** The samples of a grain that are rendered in one go, at most, beyond the tick. */
  private static final int AHEAD = 4 * GrainKernel.CHUNK;

  /** A shorter grain would be a click. */
  private static final int MIN_SAMPLES = 8;

  /** A grain whose frames stop coming dies away over this many samples. */
  private static final int CUT_SAMPLES = 128;

  /** A speaker that would get less, -80 dB, gets nothing. */
  private static final double QUIETEST = 1e-4;

  /** As for {@code pan} by default. */
  private static final double ROLLOFF = 6;

  private static final class Grain {
    final GrainPlan plan = new GrainPlan();
    final GrainKernel.Playback playback = new GrainKernel.Playback();
    final float[] gains;
    long onset;

    /**
     * Its samples that have been rendered, and where the next goes, counted as {@code played} is.
     */
    int age;

    long due;

    /** The age up to which its frames have been asked for. */
    int fetchedUntil;

    float lastSample;

    /** The samples that are left of it after a cut; -1 before. */
    int cutLeft;

    Grain(int speakers) {
      gains = new float[speakers];
    }
  }

  private final Grain[] grains;
  private final SpeakerPanner panner;
  private final Alarm alarm;
  private final int lookahead;
  private final GrainKernel kernel = new GrainKernel();
  private final float[][] ring;

  /** The samples that have left the ring. */
  private long played;

  private int count;

  private GrainCloud(
      int capacity, SpeakerPanner panner, Alarm alarm, int lookahead, int ringLength) {
    ring = new float[panner.speakers()][ringLength];
    grains =
        Stream.generate(() -> new Grain(panner.speakers())).limit(capacity).toArray(Grain[]::new);
    this.panner = panner;
    this.alarm = alarm;
    this.lookahead = lookahead;
  }

  static Supplier<GrainCloud> declare(Setup setup, SpeakerPanner panner) {
    int capacity = setup.inVoice() ? 256 : 2048;
    Alarm alarm = setup.alarm();
    int lookahead = samplesToFetch(setup);
    int ringLength =
        (setup.blockSize() + AHEAD) / GrainKernel.CHUNK * GrainKernel.CHUNK + GrainKernel.CHUNK;
    setup.warmUp(GrainKernel.KERNEL, GrainKernel::exercise);
    return setup.scratch(
        GrainKernel.BYTES
            + 184L * capacity
            + (long) Float.BYTES * panner.speakers() * (capacity + ringLength),
        () -> new GrainCloud(capacity, panner, alarm, lookahead, ringLength));
  }

  /** How many of a grain's samples must have their frames in memory for it to begin. */
  static int samplesToFetch(Setup setup) {
    return Math.max(setup.lookahead(), 2 * AHEAD);
  }

  /** Has a grain begin on that sample, unless there are too many. */
  void add(GrainPlan plan, long onset, double level) {
    if (plan.source == null || plan.length < MIN_SAMPLES || count == grains.length) {
      return;
    }
    Grain grain = grains[count++];
    grain.plan.copy(plan);
    grain.playback.set(plan.ratio, plan.length, plan.attack);
    grain.onset = onset;
    grain.age = 0;
    grain.lastSample = 0;
    grain.cutLeft = -1;
    double[] gains = panner.gains(plan.x, plan.y, 0, ROLLOFF);
    for (int c = 0; c < gains.length; c++) {
      grain.gains[c] = gains[c] < QUIETEST ? 0 : (float) (level * gains[c]);
    }
    prefetch(grain, 2 * lookahead);
  }

  /** Asks for the frames of the grain's next samples, and returns whether they are all there. */
  private static boolean prefetch(Grain grain, int samples) {
    int length = Math.min(samples, grain.plan.length - grain.age);
    int frames = grain.playback.frames(grain.age, length);
    grain.fetchedUntil = Math.max(grain.age == 0 ? 0 : grain.fetchedUntil, grain.age + length);
    return requireNonNull(grain.plan.source)
        .prefetch(
            grain.plan.lowestFrame(grain.playback.firstFrame(grain.age), frames),
            frames,
            grain.plan.reversed);
  }

  /** Overwrites the tick's samples of the block. */
  void play(Audio block, Tick tick) {
    long end = played + tick.length();
    for (int i = 0; i < count; ) {
      Grain grain = grains[i];
      if (grain.age == 0) {
        grain.due = played + Math.max(0, grain.onset - tick.time());
      }
      if (grain.due >= end || renderAhead(grain, end)) {
        i++;
      } else {
        grain.plan.source = null;
        grains[i] = grains[--count];
        grains[count] = grain;
      }
    }
    for (int length; played < end; played += length) {
      int at = (int) (played % ring[0].length);
      length = (int) Math.min(end - played, ring[0].length - at);
      int offset = tick.offset() + tick.length() - (int) (end - played);
      for (int c = 0; c < ring.length; c++) {
        System.arraycopy(ring[c], at, block.channel(c), offset, length);
        Arrays.fill(ring[c], at, at + length, 0);
      }
    }
  }

  /** Renders the grain at least up to {@code end}, and returns whether there is more of it. */
  private boolean renderAhead(Grain grain, long end) {
    if (grain.age == 0 && !prefetch(grain, lookahead)) {
      alarm.late();
      return false;
    }
    if (grain.fetchedUntil < Math.min(grain.plan.length, grain.age + 3 * lookahead / 2)) {
      prefetch(grain, 2 * lookahead);
    }
    long until = Math.max(end, grain.due - grain.due % GrainKernel.CHUNK + AHEAD);
    for (int samples;
        grain.due < until && grain.age < grain.plan.length && grain.cutLeft != 0;
        grain.due += samples) {
      // Chunks lie on a grid, so none crosses the end of the ring.
      int at = (int) (grain.due % ring[0].length);
      samples = Math.min(GrainKernel.CHUNK - at % GrainKernel.CHUNK, grain.plan.length - grain.age);
      render(grain, samples);
      grain.age += samples;
      for (int c = 0; c < grain.gains.length; c++) {
        if (grain.gains[c] != 0) {
          kernel.addTo(ring[c], at, samples, grain.gains[c]);
        }
      }
    }
    return grain.age < grain.plan.length && grain.cutLeft != 0;
  }

  private void render(Grain grain, int samples) {
    if (grain.cutLeft < 0) {
      int frames = grain.playback.frames(grain.age, samples);
      long lowest = grain.plan.lowestFrame(grain.playback.firstFrame(grain.age), frames);
      if (requireNonNull(grain.plan.source)
          .read(lowest, frames, grain.plan.reversed, kernel.input())) {
        kernel.render(grain.playback, grain.age, samples);
        grain.lastSample = kernel.output()[samples - 1];
        return;
      }
      alarm.late();
      grain.cutLeft = CUT_SAMPLES;
    }
    for (int i = 0; i < samples; i++) {
      grain.cutLeft = Math.max(0, grain.cutLeft - 1);
      kernel.output()[i] = grain.lastSample * grain.cutLeft / CUT_SAMPLES;
    }
  }

  void clear() {
    count = 0;
    played = 0;
    for (float[] channel : ring) {
      Arrays.fill(channel, 0);
    }
  }
}
