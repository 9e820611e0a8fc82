package cellophone.api;

/** The distance between the lines of a grid in time, in beats or in bars. */
public interface Period {
  Period BEAT = new Beats(1, Beats.Form.BEATS);
  Period BAR = new Beats(1, Beats.Form.BARS);

  /** In bars if {@link #inBars}, and else in beats. */
  double length();

  boolean inBars();
}
