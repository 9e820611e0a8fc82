package cellophone.builtin;

import cellophone.api.Audio;
import cellophone.api.In;
import cellophone.api.Limits;
import cellophone.api.Processor;
import cellophone.api.Setup;
import cellophone.api.Tick;
import cellophone.api.Types;
import cellophone.dsp.AudioProcessor;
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
    if (Collections.max(channels) > speakers) {
      setup.refuse(
          "channels",
          "there is no channel %d; audio.channels is %d"
              .formatted(Collections.max(channels), speakers));
    } else if (chosen.isEmpty() && given > speakers) {
      setup.warn(
          "in",
          "its %d channels are folded onto the %d of audio.channels".formatted(given, speakers));
    }
    int[] targets = channels.stream().mapToInt(channel -> channel - 1).toArray();
    boolean distinct = IntStream.of(targets).distinct().count() == targets.length;
    SpeakerTrims speakerTrims = new SpeakerTrims(setup);
    return new AudioProcessor(setup, speakers, 0) {
      @Override
      protected void onReset() {
        speakerTrims.reset();
      }

      @Override
      protected void render(Audio block, Tick tick) {
        int start = tick.offset();
        int end = start + tick.length();
        block.clear(start, tick.length());
        for (int n = 0; n < Math.max(given, targets.length); n++) {
          float[] from = in.frame().channel(n % given);
          float[] to = block.channel(targets[n % targets.length]);
          if (n < targets.length && distinct) {
            System.arraycopy(from, start, to, start, end - start);
            continue;
          }
          for (int i = start; i < end; i++) {
            to[i] += from[i];
          }
        }
        speakerTrims.apply(block, tick);
      }
    };
  }
}
