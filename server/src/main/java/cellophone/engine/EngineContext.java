package cellophone.engine;

import cellophone.api.Bands;
import cellophone.patch.AudioSettings;
import java.util.concurrent.atomic.AtomicInteger;

/**
 * What all the modules of a piece share.
 *
 * @param waiting the commands that have been accepted and not yet applied
 */
record EngineContext(
    AudioSettings audio,
    long seed,
    Bands bands,
    Health health,
    AtomicInteger waiting,
    WarmUp warmUp,
    BackgroundTasks backgroundTasks) {
  /** For the modules of a voice. */
  EngineContext forVoice(long key) {
    return new EngineContext(audio, key, Bands.single(), health, waiting, warmUp, backgroundTasks);
  }

  EngineContext withSeed(long other) {
    return new EngineContext(audio, other, bands, health, waiting, warmUp, backgroundTasks);
  }

  long blockStart(long time) {
    return time - time % audio.block();
  }

  /** The samples over which a replaced module fades out: 50 ms, in whole blocks. */
  int crossfadeSamples() {
    return (audio.rate() / 20 / audio.block() + 1) * audio.block();
  }
}
