package cellophone.builtin;

import cellophone.api.Audio;
import cellophone.api.In;
import cellophone.api.Limits;
import cellophone.api.Processor;
import cellophone.api.Setup;
import cellophone.api.Tick;
import cellophone.api.Types;
import cellophone.dsp.AudioProcessor;
import cellophone.dsp.Samples;
import cellophone.patch.Catalog;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;

/** The module {@code output}, which sends sound to channels of the sound card. */
public final class Output implements Catalog.IoType {
  /** Made by the service loader. */
  public Output() {}

  @Override
  public String name() {
    return Catalog.OUTPUT;
  }

  @Override
  public String help() {
    return "To the sound card. All outputs are summed and pass the limiter.";
  }

  @Override
  public Processor declare(Setup setup) {
    In<Audio> in = setup.input("in", Audio.class, "The sound.");
    int given = in.shape().channels();
    int speakers = setup.channels();
    Optional<List<Integer>> chosen =
        setup.fixed(
            "channels",
            Types.list(Types.whole(1, Limits.CHANNELS), 1, Limits.CHANNELS),
            "The card's channels, from 1, for ours in turn. By default mono goes to all, and more to the first ones.");
    List<Integer> channels =
        chosen.orElse(
            IntStream.rangeClosed(1, given == 1 ? speakers : Math.min(given, speakers))
                .boxed()
                .toList());
    List<String> layout = in.shape().names();
    boolean surround = FoldDown.isNeeded(layout, channels.size());
    if (Collections.max(channels) > speakers) {
      setup.refuse(
          "channels",
          "there is no channel %d; audio.channels is %d"
              .formatted(Collections.max(channels), speakers));
    } else if (chosen.isEmpty() && given > speakers) {
      setup.warn(
          "in",
          "its %d channels are folded onto the %d of audio.channels".formatted(given, speakers)
              + (surround
                  ? ", from "
                      + String.join(" ", layout)
                      + " to "
                      + String.join(" ", FoldDown.targets(speakers))
                  : ""));
    }
    int[] targets = channels.stream().mapToInt(channel -> channel - 1).toArray();
    boolean distinct = IntStream.of(targets).distinct().count() == targets.length;
    float[][] foldGains = surround ? FoldDown.matrix(layout, targets.length) : new float[0][];
    SpeakerTrims speakerTrims = new SpeakerTrims(setup);
    return new AudioProcessor(setup, speakers, 0) {
      @Override
      protected void onReset() {
        speakerTrims.reset();
      }

      @Override
      protected void render(Audio block, Tick tick) {
        block.clear(tick.offset(), tick.length());
        if (surround) {
          foldDown(block, tick.offset(), tick.offset() + tick.length());
        } else {
          deal(block, tick.offset(), tick.offset() + tick.length());
        }
        speakerTrims.apply(block, tick);
      }

      private void foldDown(Audio block, int start, int end) {
        for (int c = 0; c < given; c++) {
          float[] from = in.frame().channel(c);
          for (int t = 0; t < targets.length; t++) {
            float[] to = block.channel(targets[t]);
            float gain = foldGains[c][t];
            for (int i = start; gain != 0 && i < end; i++) {
              to[i] += gain * from[i];
            }
          }
        }
      }

      /** Deals the channels round the targets, or the targets round the channels. */
      private void deal(Audio block, int start, int end) {
        for (int n = 0; n < Math.max(given, targets.length); n++) {
          float[] from = in.frame().channel(n % given);
          float[] to = block.channel(targets[n % targets.length]);
          if (n < targets.length && distinct) {
            System.arraycopy(from, start, to, start, end - start);
          } else {
            Samples.add(from, to, start, end);
          }
        }
      }
    };
  }
}
