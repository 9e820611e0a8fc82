package cellophone.trials.mishaps;

import java.time.Instant;
import java.time.ZoneOffset;
import java.util.List;

/**
 * The patch of the trial. Each thing that a mishap can change shows in the frames of one module.
 */
final class MarkedPiece {
  static final int FIRST_WIDTH = 8;
  static final int TONE_HERTZ = 400;

  /** An hour of the day at which it is closed. */
  static final int NIGHT = 0;

  /**
   * Hours that lie between the cues, so that a trial of up to three hours passes none by itself.
   */
  static final List<Integer> HOURS = List.of(3, 8, 13, 18);

  /** The generations after which the glider of {@code steady} has gone round its torus. */
  static final int GLIDER_PERIOD = 4 * 5 * 6;

  private static final String GLIDER =
      "[[0,1,0,0,0,0], [0,0,1,0,0,0], [1,1,1,0,0,0], [0,0,0,0,0,0], [0,0,0,0,0,0]]";

  private MarkedPiece() {}

  /**
   * {@code edit} streams the revision, {@code table} its file's number, {@code live} what was sent
   * and {@code cued} what the calendar says. {@code cells} changes its width, {@code steady} never
   * starts over, and {@code big} can be made to take most of the heap.
   */
  static String text(String cluster, String webhook, int revision) {
    return cluster
        + """
        osc: {port: 0}
        alerts: {webhook: "%s"}
        audio: {lookahead: 100ms}
        schedule:
          zone: UTC
          open: {mon-sun: 02:00-23:00}
          fade: 0.1s
          cues:
            - {at: 02:00, send: /cued/phase 0.03}
            - {at: 07:00, send: /cued/phase 0.08}
            - {at: 12:00, send: /cued/phase 0.13}
            - {at: 17:00, send: /cued/phase 0.18}
        modules:
          edit:   {type: sequence, frames: [[%d]], rate: 20}
          table:  {type: sequence, file: table.csv, rate: 20}
          live:   {type: lfo, waveform: saw, frequency: 0, rate: 20}
          cued:   {type: lfo, waveform: saw, frequency: 0, rate: 20}
          cells:  {type: hodgepodge, width: %d, height: 4, rate: 20}
          steady: {type: life, start: %s, rate: 20, revive: off}
          big:    {type: hodgepodge, start: blank, width: 3, height: 100, rate: 0}
          tone:   {type: oscillator, waveform: sine, frequency: %d}
          out:    {type: output, in: tone}
        """
            .formatted(webhook, revision, FIRST_WIDTH, GLIDER, TONE_HERTZ);
  }

  /** The phase that the cues give at one of {@link #HOURS}, and until the next cue. */
  static float cuedPhase(Instant now) {
    int hour = now.atOffset(ZoneOffset.UTC).getHour();
    return HOURS.get((hour - 2) / 5) / 100f;
  }

  /** The phase that stands for a mark, which is a whole number below 1,000. */
  static float phase(int mark) {
    return mark / 1000f;
  }

  static int mark(double phase) {
    return (int) Math.round(phase * 1000);
  }
}
