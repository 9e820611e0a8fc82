package cellophone.engine;

import cellophone.api.Bands;
import cellophone.patch.AudioSettings;
import java.util.concurrent.atomic.AtomicInteger;

/**
 * The settings and services that all modules of an engine share.
 *
 * @param waiting counts the commands that have been admitted and not yet applied
 */
record EngineContext(
    AudioSettings audio,
    boolean live,
    long seed,
    Bands bands,
    SharedAudio sharedAudio,
    Health health,
    AtomicInteger waiting,
    WarmUp warmUp,
    BackgroundTasks backgroundTasks,
    TempoMap tempo) {
  /** The context for the modules of a voice, which have their own seed and no grid workers. */
  EngineContext forVoice(long key) {
    return new EngineContext(
        audio,
        live,
        key,
        Bands.single(),
        sharedAudio,
        health,
        waiting,
        warmUp,
        backgroundTasks,
        tempo);
  }

  EngineContext withSeed(long other) {
    return new EngineContext(
        audio, live, other, bands, sharedAudio, health, waiting, warmUp, backgroundTasks, tempo);
  }

  long blockStart(long time) {
    return time - time % audio.block();
  }

  /** The length of a rebuild's crossfade: 50 ms, rounded up to whole blocks. */
  int crossfadeSamples() {
    return (audio.rate() / 20 / audio.block() + 1) * audio.block();
  }
}
