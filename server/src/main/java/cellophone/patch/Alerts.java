package cellophone.patch;

import cellophone.api.BadValue;
import cellophone.api.Literal;
import cellophone.api.NumberType;
import cellophone.api.Range;
import cellophone.api.Unit;
import java.net.URI;
import java.net.URISyntaxException;
import org.jspecify.annotations.Nullable;

/**
 * What counts as trouble in the sound, and who is told.
 *
 * @param webhook null for none
 * @param silence the seconds of silence while open that are a problem; 0 for never
 * @param louder the loudness in LUFS above which three seconds are a problem; null for none
 * @param unchanged the seconds without a change in the sound that are a problem; 0 for never
 */
public record Alerts(
    @Nullable URI webhook, double silence, @Nullable Double louder, double unchanged) {
  static final Alerts DEFAULT = new Alerts(null, 60, null, 0);

  static Alerts read(Section keys) {
    return new Alerts(
        keys.named("webhook", Alerts::readUrl, "Is sent JSON whenever the problems change."),
        keys.get(
            "silence",
            MessageSpec.TIME,
            DEFAULT.silence,
            "So much of it while open is a problem. 0 is never."),
        keys.optional(
            "louder",
            new NumberType(Range.linear(-70, 0), Unit.LUFS),
            "Three seconds above this loudness are a problem."),
        keys.get(
            "unchanged",
            MessageSpec.TIME,
            DEFAULT.unchanged,
            "A sound that stays the same for so long is a problem. 0 is never."));
  }

  private static URI readUrl(Literal literal) throws BadValue {
    String expects = "an address that starts with http:// or https://";
    try {
      URI url = new URI(literal.text(expects));
      if (url.getHost() != null && String.valueOf(url.getScheme()).matches("(?i)https?")) {
        return url;
      }
    } catch (URISyntaxException e) {
      throw new BadValue("this is no web address: " + e.getReason(), literal);
    }
    throw BadValue.expected(expects, literal);
  }
}
