package cellophone.api;

/**
 * The note events of one sample. Frames of notes are never dropped between modules. As in MIDI,
 * pitch and velocity are 0..127 and channels count from 1, but a pitch may be fractional. A note
 * from a {@code note} message has channel 0, which a module plays whatever channel it listens to.
 */
public final class Notes extends Frame {
  /** What happens to a note. */
  public enum Event {
    ON,
    OFF,
    /** The note moves to a new pitch. */
    BEND
  }

  private final Event[] events;
  private final long[] ids;
  private final int[] channels;
  private final double[] pitches;
  private final double[] velocities;
  private int size;
  private boolean endsAll;

  Notes(int capacity) {
    events = new Event[capacity];
    ids = new long[capacity];
    channels = new int[capacity];
    pitches = new double[capacity];
    velocities = new double[capacity];
  }

  public int size() {
    return size;
  }

  /**
   * Whether the frame has no room for another event. The writer must then keep further events for
   * its next tick.
   */
  public boolean full() {
    return size == events.length;
  }

  /** Adds an event. The id ties a note's {@code OFF} and {@code BEND} to its {@code ON}. */
  public void add(Event event, long id, int channel, double pitch, double velocity) {
    events[size] = event;
    ids[size] = id;
    channels[size] = channel;
    pitches[size] = pitch;
    velocities[size] = velocity;
    size++;
  }

  /**
   * Whether the frame ends every note that its source has begun, before its own events. The engine
   * sends such a frame when a source has failed. A module's input shows an {@code OFF} for each
   * note instead.
   */
  public boolean endsAll() {
    return endsAll;
  }

  /** Sets {@link #endsAll}, until the frame is cleared. */
  public void markEndsAll() {
    endsAll = true;
  }

  public Event event(int index) {
    return events[index];
  }

  public long id(int index) {
    return ids[index];
  }

  public int channel(int index) {
    return channels[index];
  }

  public double pitch(int index) {
    return pitches[index];
  }

  public double velocity(int index) {
    return velocities[index];
  }

  @Override
  public void clear() {
    size = 0;
    endsAll = false;
  }

  @Override
  public void copy(Frame source) {
    Notes notes = (Notes) source;
    size = 0;
    endsAll = notes.endsAll;
    for (int i = 0; i < notes.size; i++) {
      add(notes.events[i], notes.ids[i], notes.channels[i], notes.pitches[i], notes.velocities[i]);
    }
  }
}
