package cellophone.midi;

import cellophone.control.TempoFollower;
import cellophone.patch.SyncSettings;
import cellophone.support.SupervisedThread;

/** Gives the messages of {@code tempo.device} to a {@link ClockReceiver}. */
final class ClockInConnection extends InputConnection {
  private final SyncSettings settings;
  private final TempoFollower follower;
  private final ClockReceiver receiver;

  ClockInConnection(SyncSettings settings, TempoFollower follower, SupervisedThread midiThread) {
    super("clock", settings.device(), midiThread);
    this.settings = settings;
    this.follower = follower;

    receiver = new ClockReceiver(follower, settings.stop(), System.nanoTime());
  }

  /** Whether it can go on under other settings, and so keep its count of the ticks. */
  boolean suits(SyncSettings other) {
    return settings.device().equals(other.device()) && settings.stop() == other.stop();
  }

  @Override
  void take(int status, int first, int second, long heardAt) {
    receiver.receive(status, first, second, heardAt);
  }

  @Override
  public void missed() {
    receiver.missed();
  }

  @Override
  void afterClosing() {
    receiver.disconnect(System.nanoTime());
  }

  void poll(long now) {
    MidiLine line = line();
    receiver.poll(line == null ? settings.device() : line.name(), now);
  }

  @Override
  void close() {
    super.close();
    follower.leave();
  }
}
