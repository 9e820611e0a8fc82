package cellophone.engine;

import cellophone.api.Bands;
import cellophone.patch.AudioSettings;
import java.util.concurrent.atomic.AtomicInteger;

/**
 * What all the modules of a piece share.
 *
 * @param waiting the commands that have been accepted and not yet applied
 */
record Surroundings(
    AudioSettings audio,
    long seed,
    Bands bands,
    Health health,
    AtomicInteger waiting,
    WarmUp warmUp,
    Chores chores) {
  /** For the modules of a voice. */
  Surroundings within(long key) {
    return new Surroundings(audio, key, Bands.single(), health, waiting, warmUp, chores);
  }

  Surroundings seeded(long other) {
    return new Surroundings(audio, other, bands, health, waiting, warmUp, chores);
  }

  long blockStart(long time) {
    return time - time % audio.block();
  }

  /** The samples over which a replaced module fades out: 50 ms, in whole blocks. */
  int fade() {
    return (audio.rate() / 20 / audio.block() + 1) * audio.block();
  }
}
