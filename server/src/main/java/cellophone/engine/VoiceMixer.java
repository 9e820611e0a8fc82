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
 * Renders the busy voices of one module, on several threads if that pays, and sums them. The sum is
 * always taken in the order of the voices, since another order would round differently.
 */
final class VoiceMixer {
  /** What a tick costs a voice whatever its length, in samples. */
  private static final int TICK_COST = 32;

  private final Voice.Envelope envelope;
  private final boolean foreign;
  private final Supplier<Audio[]> buffers;
  private final @Nullable Voice[] busy;
  private SharedAudio.@Nullable Fork fork;

  // The tick that is being rendered.
  private @Nullable Audio block;
  private @Nullable Tick tick;
  private boolean retrigger;
  private long take;

  /** The busy voices before this one are in the block already. */
  private int mixed;

  VoiceMixer(Setup setup, VoicePlan plan, Voice.Envelope envelope) {
    this.envelope = envelope;
    foreign = plan.runsForeignCode();
    Shape<Audio> shape = Shape.audio(plan.shape(plan.out()).channels(), setup.blockSize());
    buffers =
        setup.scratch(
            plan.count() * shape.bytes(),
            () -> Stream.generate(shape::newFrame).limit(plan.count()).toArray(Audio[]::new));
    busy = new Voice[plan.count()];
  }

  /** Voices with a plug-in's module stay on one thread, since its copies may share fields. */
  void shareAmong(SharedAudio shared) {
    fork = foreign ? null : shared.newFork((band, first, limit) -> render(first, limit));
  }

  /** Adds the sound of the voices for this tick to the block. */
  @SuppressWarnings("ReferenceEquality") // it only saves stores
  void add(Voice[] voices, Audio into, Tick now, boolean restarts, long nextTake) {
    int count = 0;
    for (Voice voice : voices) {
      // Storing a reference costs the collector a memory fence, and these seldom change.
      if (voice.isBusy() && busy[count++] != voice) {
        busy[count - 1] = voice;
      }
    }
    if (count == 0 || now.length() == 0) {
      return;
    }
    if (block != into || tick != now) {
      block = into;
      tick = now;
    }
    retrigger = restarts;
    take = nextTake;
    if (fork == null) {
      render(0, count);
    } else {
      fork.run(count, count * (now.length() + TICK_COST));
    }
    for (int i = mixed; i < count; i++) {
      requireNonNull(busy[i]).mix(buffers.get()[i], into, now);
    }
  }

  /** The first voices need wait for no others, so they are mixed at once, through one buffer. */
  private void render(int first, int limit) {
    Tick now = requireNonNull(tick);
    for (int i = first; i < limit; i++) {
      Voice voice = requireNonNull(busy[i]);
      Audio buffer = buffers.get()[first == 0 ? 0 : i];
      voice.render(buffer, now, envelope, retrigger, take);
      if (first == 0) {
        voice.mix(buffer, requireNonNull(block), now);
      }
    }
    if (first == 0) {
      mixed = limit;
    }
  }
}
