package cellophone.api;

/** The limits that module types and the server share. */
public final class Limits {
  public static final int CELLS = 64_000_000;
  public static final int CELLS_IN_A_VOICE = 262_144;
  public static final int STATES = 4096;

  /** The most partials in a synth, and so the most values in a frame. */
  public static final int PARTIALS = 65_536;

  public static final int CHANNELS = 64;

  /** The most frames a second that one port can carry. The engine's buffers are sized for it. */
  public static final int FRAME_RATE = 1000;

  private Limits() {}
}
