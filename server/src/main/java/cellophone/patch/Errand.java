package cellophone.patch;

import cellophone.api.BadValue;
import cellophone.api.Literal;
import cellophone.api.Names;
import java.util.List;

/** A message that a patch spells out, such as {@code /cells/rate/ramp 12 30}. */
public record Errand(String address, List<String> words) {
  static Errand read(Literal literal, Outputs outputs) throws BadValue {
    List<String> words = List.of(literal.text("a message such as /cells/reset").split("\\s+", -1));
    String address = Names.canonical(words.get(0));
    // What a pattern reaches is found when it is sent.
    if (!address.matches("/server/.*|.*([*?\\[{]|//).*")) {
      Target.read(
          new Literal.Text(
              address.replaceFirst("(?<=.)(/.*)/(norm|ramp|follow)$", "$1"), literal.place()),
          outputs);
    }
    return new Errand(address, words.subList(1, words.size()));
  }
}
