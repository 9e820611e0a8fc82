package cellophone.audio;

import cellophone.api.Audio;
import cellophone.api.Limits;
import cellophone.api.Processor;
import cellophone.api.Setup;
import cellophone.api.Tick;
import cellophone.api.Types;
import cellophone.dsp.AudioProcessor;
import cellophone.dsp.Resampler;
import cellophone.dsp.SmoothedValue;
import cellophone.patch.Catalog;
import java.util.List;
import java.util.function.Supplier;
import java.util.stream.IntStream;

/** The {@code input} module. {@link AudioInputs} fills its queue from a sound card. */
public final class Input implements Catalog.IoType {
  static final String DEVICE = "device";

  /** Made by the service loader. */
  public Input() {}

  @Override
  public String name() {
    return "input";
  }

  @Override
  public String help() {
    return "The sound card's input. It is silent in a render, and while the card is away.";
  }

  @Override
  public Processor declare(Setup setup) {
    setup.fixed(
        DEVICE, Types.text("part of a device's name, or jack"), "By default, audio.device.");
    return new InputProcessor(
        setup,
        setup.fixed(
            "channels",
            Types.list(Types.whole(1, Limits.CHANNELS), 1, Limits.CHANNELS),
            List.of(1),
            "The card's channels, from 1."));
  }

  /**
   * Plays the queue slightly faster or slower to keep its fill steady, because the input card's
   * clock may differ from the output's.
   */
  static final class InputProcessor extends AudioProcessor {
    private static final double MAX_TRIM = 0.002;
    private static final double SETTLING_SECONDS = 10;

    private final int[] channels;
    private final int rate;
    private final Supplier<SampleQueue> queue;
    private final Supplier<Resampler> resampler;
    private final Resampler.Source source = this::read;
    private final SmoothedValue fade;

    /** The number of frames to keep in the queue. Nothing plays until there are that many. */
    volatile int targetFill = Integer.MAX_VALUE;

    private boolean flowing;
    private double averageFill;

    InputProcessor(Setup setup, List<Integer> wanted) {
      super(setup, wanted.size(), 0);
      channels = wanted.stream().mapToInt(channel -> channel - 1).toArray();
      rate = setup.sampleRate();
      queue =
          setup.scratch(
              16L * rate * channels.length, () -> new SampleQueue(channels.length, 2 * rate));
      resampler = Resampler.declare(setup, channels.length, 1 + MAX_TRIM);
      fade = new SmoothedValue(setup);
    }

    /** The number of channels with which the card must be opened. */
    int cardChannels() {
      return IntStream.of(channels).max().orElseThrow() + 1;
    }

    /** Called on the input thread. A block that does not fit is dropped. */
    void put(Audio block) {
      if (queue.get().room() >= block.length()) {
        for (int c = 0; c < channels.length; c++) {
          for (int i = 0; i < block.length(); i++) {
            queue.get().set(c, i, block.channel(channels[c])[i]);
          }
        }
        queue.get().commit(block.length());
      }
    }

    @Override
    protected void render(Audio block, Tick tick) {
      int waiting = queue.get().size();
      if (waiting >= targetFill && (!flowing || waiting > 3L * targetFill)) {
        queue.get().release(waiting - targetFill);
        averageFill = targetFill;
        flowing = true;
        resampler.get().reset();
        fade.reset();
        fade.setTarget(0);
        fade.setTarget(1);
      }
      if (!flowing) {
        block.clear(tick.offset(), tick.length());
        return;
      }
      averageFill += (queue.get().size() - averageFill) * tick.length() / rate;
      double trim = (averageFill - targetFill) / rate / SETTLING_SECONDS;
      resampler
          .get()
          .play(
              source,
              1 + Math.max(-MAX_TRIM, Math.min(MAX_TRIM, trim)),
              block,
              tick.offset(),
              tick.length());
      for (int c = 0; c < channels.length; c++) {
        fade.scale(block.channel(c), tick.offset(), tick.length());
      }
      fade.advance(tick.length());
    }

    private void read(float[][] into, int offset, int count) {
      int available = Math.min(count, queue.get().size());
      for (int c = 0; c < channels.length; c++) {
        for (int i = 0; i < count; i++) {
          into[c][offset + i] = i < available ? queue.get().get(c, i) : 0;
        }
      }
      queue.get().release(available);
      flowing &= available == count;
    }

    @Override
    protected void onReset() {
      flowing = false;
    }
  }
}
