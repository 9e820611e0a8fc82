package cellophone.control;

/**
 * How far a cluster has got with its rules. Each figure is the {@link FiringTime#serial} of a
 * firing.
 *
 * @param committed the last whose messages to the piece itself have been agreed
 * @param sent the last whose messages to other programs a leader has sent
 */
public record FiringProgress(long committed, long sent) {
  public static final FiringProgress NONE = new FiringProgress(-1, -1);

  public FiringProgress withCommitted(long serial) {
    return new FiringProgress(Math.max(committed, serial), sent);
  }

  public FiringProgress withSent(long serial) {
    return new FiringProgress(committed, Math.max(sent, serial));
  }
}
