package cellophone.engine;

/**
 * Work of an offline caller that an idle helper of the engine may do while the next blocks are
 * made. Only the thread that calls {@link Engine#next} may use it.
 */
public interface SideJob {
  /** Offers the work. Each call must be followed by {@link #join} before the next. */
  void start();

  /** Returns once the work is done, doing it if no helper has, and throws what it has thrown. */
  void join();
}
