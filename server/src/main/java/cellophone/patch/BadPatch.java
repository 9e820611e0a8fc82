package cellophone.patch;

import static java.util.stream.Collectors.joining;

import cellophone.api.Place;
import java.util.Comparator;
import java.util.List;

/** A patch that cannot be played, with everything that is wrong in it. */
public final class BadPatch extends Exception {
  private static final long serialVersionUID = 1;
  private static final int MAX_SHOWN = 50;

  private final transient List<Mistake> mistakes;

  public BadPatch(List<Mistake> mistakes) {
    super(null, null, false, false);
    this.mistakes =
        mistakes.stream()
            .distinct()
            .sorted(
                Comparator.comparingInt((Mistake m) -> m.place().line())
                    .thenComparingInt(m -> m.place().column()))
            .toList();
  }

  public BadPatch(Place place, String why) {
    this(List.of(new Mistake(place, why)));
  }

  /** The mistakes, in the order of the file. */
  public List<Mistake> mistakes() {
    return mistakes;
  }

  /** The first mistake's reason without its place, for the reply to a message. */
  public String why() {
    return mistakes.get(0).why();
  }

  /** The first five mistakes on one line, without the quoted source lines. */
  public String brief() {
    return mistakes.stream()
        .limit(5)
        .map(each -> each.toString().lines().findFirst().orElse(""))
        .collect(joining(" | "));
  }

  @Override
  public String getMessage() {
    String shown = mistakes.stream().limit(MAX_SHOWN).map(Mistake::toString).collect(joining("\n"));
    int more = mistakes.size() - MAX_SHOWN;
    return more > 0 ? shown + "\nand " + more + " more" : shown;
  }
}
