package cellophone.patch;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import cellophone.api.NumberType;
import cellophone.api.Range;
import cellophone.api.Type;
import cellophone.api.Types;
import cellophone.api.Unit;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/**
 * The patch's {@code staff} key: what the staff's page offers beside opening and closing.
 *
 * @param volume the lowest and the highest master gain, in decibels; empty for no volume
 * @param scenes as the patch spells them
 * @param token empty if the page has none of its own
 */
public record Staff(List<Double> volume, List<String> scenes, String token) {
  static final Staff NONE = new Staff(List.of(), List.of(), "");

  private static final Type<List<Double>> VOLUME =
      Types.checked(
          Types.list(new NumberType(Range.GAIN, Unit.DECIBELS), 2, 2),
          range -> range.get(0) < range.get(1),
          "the quietest level comes first, as in [-20dB, 0dB]");

  static Staff read(Section keys, Map<String, Scene> scenes, HttpSettings http) {
    List<Double> volume =
        keys.optional("volume", VOLUME, "The quietest and the loudest that the staff may set.");
    Type<String> scene =
        Types.of(
            "a scene",
            Map.of("type", List.of("string", "integer")),
            each ->
                requireNonNull(scenes.get(MessageReader.readScene(each, scenes.keySet()))).name(),
            name -> name);
    List<String> allowed =
        keys.get(
            "scenes",
            Types.list(scene, 0, Scene.MAX_SCENES),
            List.of(),
            "The scenes that the staff may recall.");
    String token =
        keys.optional(
            "token",
            Types.checked(
                HttpSettings.TOKEN,
                word -> !word.equals(http.token()),
                "this is the same as http.token, which opens everything"),
            "Opens the staff's page, and nothing else.");
    return new Staff(
        requireNonNullElse(volume, List.of()),
        allowed.stream().distinct().toList(),
        requireNonNullElse(token, ""));
  }

  Stream<Mistake> warningsIn(Patch patch) {
    return token.isEmpty() || !patch.http().token().isEmpty()
        ? Stream.empty()
        : Stream.of(
            new Mistake(
                requireNonNull(patch.document().get("staff")).place(),
                "without an http.token, the main page is open to anyone who can reach the staff's"));
  }
}
