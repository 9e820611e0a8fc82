package cellophone.explore;

import cellophone.api.NumberType;
import cellophone.patch.Patch;
import java.time.Instant;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What to explore.
 *
 * @param patch with the flags that hold for all takes
 * @param varied the values of the flags {@code --vary}
 * @param seconds of each take
 * @param date when each take starts; null ignores the schedule
 * @param section where its form starts; null for the first
 * @param program how the user calls Cellophone
 * @param flags those that repeat a take, besides {@code --seed} and {@code --set}
 */
public record Plan(
    Patch patch,
    List<String> varied,
    int takes,
    double seconds,
    @Nullable Instant date,
    @Nullable String section,
    String program,
    List<String> flags) {
  /** The words that come before a take's own flags, to render it again. */
  List<String> renderCommand() {
    return List.of(
        program,
        "render",
        patch.source().origin().source(),
        "--duration",
        NumberType.format(seconds) + "s");
  }
}
