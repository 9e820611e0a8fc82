package cellophone.patch;

import cellophone.api.BadValue;
import cellophone.api.Literal;
import cellophone.api.Names;
import cellophone.api.Type;
import cellophone.api.Types;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The keys and names by which a patch makes copies of a module. */
final class Copies {
  static final String KEY = "copies";
  static final String HELP = "Makes so many of it, named with their number, which each knows as n.";
  static final Type<Integer> COUNT = Types.whole(1, GraphReader.MAX_MODULES);

  /** Marks a module as one copy that is written out by itself. */
  static final String COPY_OF = "copy-of";

  static final String COPY_OF_HELP =
      "For one copy that is written out, such as wood3: the name that all of them share.";

  /** The name of a copy's number. */
  static final String NUMBER = "n";

  /** After a name, it stands for the reader's own number. */
  static final String OWN = "#";

  private Copies() {}

  /** The number that a copy's name ends in. */
  static int numberOf(Literal.Text name, Literal shared) throws BadValue {
    String stem = Names.canonical(shared.text("the name that the copies share"));
    Matcher matcher =
        Pattern.compile(Pattern.quote(stem) + "([1-9]\\d{0,3})")
            .matcher(Names.canonical(name.value()));
    if (!matcher.matches()) {
      throw new BadValue(
          "a copy of '%s' has that name and a number, such as %s1".formatted(stem, stem), name);
    }
    return Integer.parseInt(matcher.group(1));
  }
}
