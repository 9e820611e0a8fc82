package cellophone.api;

/** Runs work on a large grid in parallel, split into bands of rows. */
public interface Bands {
  /** Work on the rows from {@code from} up to but not including {@code to}. */
  @FunctionalInterface
  interface Task {
    /**
     * Calls that run at the same time have different {@code band} numbers, so the number can index
     * scratch memory.
     */
    void run(int band, int from, int to);
  }

  /** The maximum number of bands. Every band number is below it. */
  int count();

  /**
   * Runs the task over {@code rows} rows, and returns when all are done. {@code width}, the cells
   * in a row, tells how much work a row is.
   */
  void run(int rows, int width, Task task);

  /** Runs all rows as one band, on the caller's thread. */
  static Bands single() {
    return new Bands() {
      @Override
      public int count() {
        return 1;
      }

      @Override
      public void run(int rows, int width, Task task) {
        task.run(0, 0, rows);
      }
    };
  }
}
