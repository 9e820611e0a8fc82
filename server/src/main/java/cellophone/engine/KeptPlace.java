package cellophone.engine;

import cellophone.api.KeepsPlace;
import cellophone.api.Tick;
import java.nio.ByteBuffer;

/** Runs and restores a processor that {@link KeepsPlace}. */
final class KeptPlace {
  private static final long NOT_RESTORED = -1;

  private final KeepsPlace processor;
  private final Object[] state;
  private long restoredTo = NOT_RESTORED;

  KeptPlace(KeepsPlace processor, ModuleState state) {
    this.processor = processor;
    this.state = state.named().values().toArray();
  }

  void process(Tick tick, boolean heard) {
    if (restoredTo != NOT_RESTORED) {
      long samplesAgo = Math.max(0, tick.time() - restoredTo);
      restoredTo = NOT_RESTORED;
      processor.restored(samplesAgo);
    }
    if (heard) {
      processor.process(tick);
    } else {
      processor.skip(tick);
    }
  }

  long bytes() {
    long bytes = 0;
    for (Object each : state) {
      bytes += SnapshotCodec.size(each);
    }
    return bytes;
  }

  /** Writes nothing for a module that is at rest, or has neither run nor been restored. */
  void save(ByteBuffer out, boolean underWay) {
    for (int i = 0; (underWay || restoredTo != NOT_RESTORED) && i < state.length; i++) {
      SnapshotCodec.put(state[i], out);
    }
  }

  /**
   * Takes the state of that sample. An empty one, from a module that was at rest, is passed over.
   */
  void load(ByteBuffer in, long time) {
    if (in.hasRemaining()) {
      for (Object each : state) {
        SnapshotCodec.get(in, each);
      }
      restoredTo = time;
    }
  }

  /** Called when the module starts over. */
  void forget() {
    restoredTo = NOT_RESTORED;
  }
}
