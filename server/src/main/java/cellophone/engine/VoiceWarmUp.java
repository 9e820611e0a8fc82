package cellophone.engine;

import cellophone.api.Notes;
import cellophone.api.Shape;
import cellophone.api.Tick;

/**
 * Plays unheard notes on a spare copy of a voice, so that its code is compiled before the first
 * real note.
 */
final class VoiceWarmUp implements Runnable, Tick {
  private static final int BLOCKS_A_NOTE = 100;

  private final Voice voice;
  private final Voice.Envelope envelope = new Voice.Envelope();
  private final Notes note = Shape.notes().newFrame();
  private final Submix submix;
  private final int block;
  private long time;
  private boolean failed;

  VoiceWarmUp(VoiceGraph graph, int block) {
    voice = new Voice(graph);
    this.block = block;
    submix = new Submix(graph.soundShape(), Shape.audio(1, block));
    note.add(Notes.Event.ON, 0, 1, 57, 100);
    envelope.attack = 1.0 / block;
    envelope.steal = envelope.attack;
    envelope.decay = Voice.Envelope.decayFactor(1e6);
    envelope.sustain = 0.5;
  }

  @Override
  public void run() {
    voice.assign(note, 0, time, 1);
    try {
      for (int i = 0; i < BLOCKS_A_NOTE && !failed; i++, time += length()) {
        submix.clear();
        submix.add(voice, this, envelope, true, 0);
      }
    } catch (RuntimeException e) {
      // The module will fail again in the piece, and be reported there.
      failed = true;
    }
  }

  @Override
  public long time() {
    return time;
  }

  @Override
  public int offset() {
    return 0;
  }

  @Override
  public int length() {
    return block;
  }
}
