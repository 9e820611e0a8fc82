package cellophone.midi;

/** An open MIDI input or output. Times are those of {@code System.nanoTime}. */
interface MidiLine {
  /** Takes the messages of an input, but none that is longer than three bytes. */
  interface Listener {
    /** The time is when the message counts as heard, which for a program in JACK is yet to come. */
    void receive(int status, int first, int second, long heardAt);

    /** Some messages were not received. */
    void lost();

    /** The line was not read for a moment, in which there may have been messages. */
    default void missed() {}
  }

  /** As the {@code devices} command lists it. */
  String name();

  /** Whether it is still what its name stands for, as of the last scan. */
  boolean isCurrent();

  /** Changes when another program is connected to it. */
  default int joins() {
    return 0;
  }

  /** How long before it is to be heard a message should be given to {@link #send}. */
  default long leadNanos() {
    return 0;
  }

  /** Messages go out in the order of the calls. Returns false if this one is lost. */
  boolean send(int status, int first, int second, long heardAt);

  /** What has been sent still goes out. */
  void close();
}
