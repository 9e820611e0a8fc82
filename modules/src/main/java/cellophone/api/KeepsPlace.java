package cellophone.api;

/**
 * A processor of sound whose place in that sound can be heard, as a recording's can. Sound is
 * otherwise no part of a saved state, but this one's declared state is. So it goes on from its
 * place after a power cut, and is in step on a machine that joins a cluster late.
 */
public interface KeepsPlace extends Processor {
  /**
   * Called in place of {@link #process} while only other machines need the sound. It must leave the
   * declared state as that would have, and need not write the output.
   */
  void skip(Tick tick);

  /**
   * Called before a tick if the declared state has been replaced by one from so many samples
   * earlier. The module may be sounding at that moment.
   */
  void restored(long samplesAgo);
}
