package cellophone.formats.pattern;

/** The digits before a symbol of a run-length encoded pattern. */
final class RunCount {
  private static final long MAX_RUN = 1L << 40;

  private long count;

  void addDigit(char digit) {
    count = Math.min(MAX_RUN, 10 * count + digit - '0');
  }

  /** The length of the run, which is 1 without digits. The next digits start a new count. */
  long take() {
    long taken = Math.max(1, count);
    count = 0;
    return taken;
  }
}
