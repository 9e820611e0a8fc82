package cellophone.api;

/** Splits work on a large grid into bands of rows, one for each worker. */
public interface Bands {
  /** Work on the rows from {@code from} up to but not including {@code to}. */
  @FunctionalInterface
  interface Task {
    /** No two calls that overlap in time have the same {@code band}, so it can index scratch. */
    void run(int band, int from, int to);
  }

  /** The most bands that there can be. */
  int count();

  /** Covers {@code rows} rows of {@code width} cells, and returns when all are done. */
  void run(int rows, int width, Task task);

  /** Everything in one band, on the caller's thread. */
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
