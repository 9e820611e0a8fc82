package cellophone.patch;

import static java.nio.charset.StandardCharsets.UTF_8;

import cellophone.api.BadValue;
import cellophone.api.Literal;
import cellophone.api.Names;
import java.util.regex.Pattern;

/** What a module may be called. Its name becomes part of OSC addresses and of URLs. */
final class ModuleNames {
  private static final Pattern NAME = Pattern.compile("[\\p{L}\\p{M}\\p{N}_-]+");

  private static final Pattern NUMBER = Pattern.compile("-?\\d+");

  private ModuleNames() {}

  /** The name as the patch spells it, if it is allowed. */
  static String read(Literal.Text key) throws BadValue {
    String name = readInner(key);
    if (ReservedRoute.isTaken(name)) {
      throw new BadValue("the name '" + name + "' is taken by an address of the web server", key);
    }
    return name;
  }

  /** The same for a name inside a group, with which no address starts. */
  static String readInner(Literal.Text key) throws BadValue {
    String name = readWord(key, "voice");
    if (Names.canonical(name).equals(Catalog.MASTER)) {
      throw new BadValue("the name 'server' is taken by the master controls", key);
    }
    return name;
  }

  /**
   * Any name that messages use, such as a section's. A bare number there would be a place in a
   * list.
   *
   * @param prefix is suggested for such a number
   */
  static String readWord(Literal.Text key, String prefix) throws BadValue {
    String name = key.value().strip();
    if (!NAME.matcher(name).matches() || name.getBytes(UTF_8).length > 64) {
      throw BadValue.expected("a name of up to 64 letters, digits, - and _", key);
    } else if (NUMBER.matcher(name).matches()) {
      throw new BadValue("a name cannot be a bare number; try '" + prefix + name + "'", key);
    }
    return name;
  }
}
