package cellophone.patch;

import cellophone.api.BadValue;
import cellophone.api.Dice;
import cellophone.api.Literal;
import cellophone.api.Names;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The patch's {@code form} key: sections that follow each other.
 *
 * @param parts in the order of the patch; none if it has no form
 */
public record Form(List<Part> parts, List<Mistake> warnings) {
  public static final Form NONE = new Form(List.of(), List.of());

  /** The address of the section that is playing, to which a name can be sent. */
  public static final String SECTION = "/server/section";

  /** The address of the seconds that are left of it. */
  public static final String REMAINING = "/server/remaining";

  /**
   * One section.
   *
   * @param index its place in the form
   * @param name as the patch spells it
   * @param messages what it sends when it begins, its scene first
   * @param silent whether its silence is meant
   */
  public record Part(
      int index,
      String name,
      SectionLength lasts,
      List<MessageSpec> messages,
      List<Choice> next,
      boolean silent) {
    /**
     * Stands for its name in commands and snapshots, so that they outlast an edit of the form. It
     * is above 0, and fits a double.
     */
    public long id() {
      return 1 + (Names.canonical(name).codePoints().asLongStream().reduce(0, Dice::bits) >>> 12);
    }
  }

  /** A section that may come next, by its index. The chances of a section's choices add up to 1. */
  public record Choice(int index, double chance) {}

  /** Whether it is one of the form's two canonical addresses. */
  public static boolean isAddress(String key) {
    return key.equals(SECTION) || key.equals(REMAINING);
  }

  /** A patch without a form may have taken the address of the sections for a control. */
  Stream<Mistake> warningsIn(Patch patch) {
    return isEmpty() && TakenAddresses.has(patch, SECTION) ? Stream.empty() : warnings.stream();
  }

  public boolean isEmpty() {
    return parts.isEmpty();
  }

  public List<String> names() {
    return parts.stream().map(Part::name).toList();
  }

  public Optional<Part> find(String name) {
    String key = Names.canonical(name);
    return parts.stream().filter(part -> Names.canonical(part.name).equals(key)).findFirst();
  }

  /** The section of that {@link Part#id}, if it has one. */
  @Nullable Part withId(long id) {
    for (Part part : parts) {
      if (part.id() == id) {
        return part;
      }
    }
    return null;
  }

  /** The section that a flag or a message names. */
  public Part read(Literal name) throws BadValue {
    String text = name.text("a section");
    return find(text).orElseThrow(() -> new BadValue(noSuchSection(text, names()), name));
  }

  static String noSuchSection(String name, List<String> names) {
    return "there is no section '"
        + name
        + "'"
        + (names.isEmpty() ? ", since the patch has no 'form'" : Names.suggest(name, names));
  }

  /** What all its sections send. */
  Stream<MessageSpec> messages() {
    return parts.stream().flatMap(part -> part.messages.stream());
  }
}
