package cellophone.rehearsal;

import java.util.Locale;

/**
 * Something wrong in one take. Times are in seconds since the start of that.
 *
 * @param subject the module or the kind of problem; empty for the sound as a whole
 * @param setting the section and the scene in which it began, in words; or empty
 * @param noticed when it had lasted long enough
 * @param isCertain false if it was left off before it had lasted for as long as its alert says
 */
record Symptom(
    Kind kind,
    String subject,
    String setting,
    double began,
    double noticed,
    boolean isCertain,
    String text) {

  enum Kind {
    SILENT,
    LOUD,
    UNCHANGING,
    FAULT,
    FLASHING,
    SLOW;

    @Override
    public String toString() {
      return name().toLowerCase(Locale.ROOT);
    }
  }

  /** Symptoms with the same key, day after day, are one finding. */
  record Key(Kind kind, String subject, String setting) {}

  /** The subject of all refusals of the patch's own messages, whoever notices them. */
  static final String REFUSAL = "when";

  /** One that needs no time to be sure of, and belongs to no section or scene. */
  static Symptom at(double seconds, Kind kind, String subject, String text) {
    return new Symptom(kind, subject, "", seconds, seconds, true, text);
  }

  Key key() {
    return new Key(kind, subject, setting);
  }
}
