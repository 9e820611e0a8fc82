package cellophone.engine;

import static java.util.Objects.requireNonNull;

import cellophone.api.Audio;
import cellophone.api.Setup;
import cellophone.api.Shape;
import cellophone.api.Tick;
import cellophone.patch.VoicePlan;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Renders the busy voices of one module, on several threads if that pays, and sums them. Another
 * order of summing would round differently, so each voice has a fixed {@link Submix}, and those are
 * added in their own order. Only the submixes need pass from one core to another.
 */
final class VoiceMixer {
  /** What a tick costs a voice whatever its length, in samples. */
  private static final int TICK_COST = 32;

  private static final int MAX_SUBMIXES = 8;

  private final Voice.Envelope envelope;
  private final boolean foreign;
  private final Supplier<Submix[]> submixes;
  private Voice[] voices = {};
  private SharedAudio.@Nullable Fork fork;

  // The tick that is being rendered.
  private @Nullable Tick tick;
  private boolean retrigger;
  private long take;

  /** How many voices were busy in the last tick. */
  private int busy;

  VoiceMixer(Setup setup, VoicePlan plan, int channels, Voice.Envelope envelope) {
    this.envelope = envelope;
    foreign = plan.runsForeignCode();
    Shape<Audio> voice = Shape.audio(plan.shape(plan.out()).channels(), setup.blockSize());
    Shape<Audio> sum = Shape.audio(channels, setup.blockSize());
    int count = Math.min(MAX_SUBMIXES, plan.count());
    submixes =
        setup.scratch(
            count * (voice.bytes() + sum.bytes()),
            () ->
                Stream.generate(() -> new Submix(voice, sum)).limit(count).toArray(Submix[]::new));
  }

  /** Voices with a plug-in's module stay on one thread, since its copies may share fields. */
  void setVoices(Voice[] all, SharedAudio shared) {
    voices = all;
    fork = foreign ? null : shared.newFork((band, first, limit) -> render(first, limit));
  }

  /** Adds the sound of the voices for this tick to the block. */
  @SuppressWarnings("ReferenceEquality") // it only saves a store
  void add(Audio block, Tick now, boolean restarts, long nextTake) {
    if (now.length() == 0) {
      return;
    }
    // Storing a reference costs the collector a memory fence, and this one seldom changes.
    if (tick != now) {
      tick = now;
    }
    retrigger = restarts;
    take = nextTake;
    Submix[] all = submixes.get();
    if (fork == null || busy < 2) {
      render(0, all.length);
    } else {
      fork.run(all.length, busy * (now.length() + TICK_COST));
    }
    busy = 0;
    for (Submix submix : all) {
      busy += submix.addTo(block, now);
    }
  }

  /** Notes take the voices in turn, so each submix has every eighth voice and not a run of them. */
  private void render(int first, int limit) {
    Tick now = requireNonNull(tick);
    Submix[] all = submixes.get();
    for (int each = first; each < limit; each++) {
      Submix submix = all[each];
      submix.clear();
      for (int i = each; i < voices.length; i += all.length) {
        if (voices[i].isBusy()) {
          submix.add(voices[i], now, envelope, retrigger, take);
        }
      }
    }
  }
}
