package cellophone.midi;

import cellophone.support.SupervisedThread;

/** A connection that listens to its device. */
abstract class InputConnection extends MidiConnection implements MidiLine.Listener {
  private final SupervisedThread midiThread;

  InputConnection(String owner, String device, SupervisedThread midiThread) {
    super(owner, device);
    this.midiThread = midiThread;
  }

  /** Takes a message, as {@link MidiLine.Listener#receive} has it. */
  abstract void take(int status, int first, int second, long heardAt);

  @Override
  final MidiLine.Listener listener() {
    return this;
  }

  /** May run on Java Sound's thread, which a throw would end. */
  @Override
  public final void receive(int status, int first, int second, long heardAt) {
    try {
      take(status, first, second, heardAt);
    } catch (Throwable thrown) {
      lost();
      midiThread.report(thrown);
    }
  }

  /** A lost message may have been a note-off or a tick. */
  @Override
  public final void lost() {
    markBroken();
  }
}
