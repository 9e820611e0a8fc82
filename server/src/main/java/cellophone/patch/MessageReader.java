package cellophone.patch;

import cellophone.api.BadValue;
import cellophone.api.Literal;
import cellophone.api.Names;
import cellophone.api.Types;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Reads the messages of one rule, cue, section or control. */
final class MessageReader {
  private static final int MAX_MESSAGES = 64;
  private static final int MAX_FORMULAS = 64;

  /** In characters. Whatever they are, such a message fits a datagram. */
  private static final int MAX_OUTGOING_LENGTH = 4096;

  private static final String EXPECTS = "a message such as /cells/reset";
  private static final Map<String, Object> TEXT = Map.of("type", "string");

  // A word processor curls the quotes of a message that is pasted from it.
  private static final String QUOTES = "\"'\u201c\u2018";
  private static final String OPENING = QUOTES + "{[";
  private static final String CLOSING = "\"'\u201d\u2019}]";

  private final PortResolver resolver;
  private final boolean takesFormulas;
  private final List<PortResolver.ValueRef> formulas = new ArrayList<>();

  private MessageReader(PortResolver resolver, boolean takesFormulas) {
    this.resolver = resolver;
    this.takesFormulas = takesFormulas;
  }

  static MessageReader withFormulas(PortResolver resolver) {
    return new MessageReader(resolver, true);
  }

  static MessageReader withoutFormulas(PortResolver resolver) {
    return new MessageReader(resolver, false);
  }

  /** The values in braces so far, in the order of their {@link MessageSpec.Computed#index}. */
  List<PortResolver.ValueRef> formulas() {
    return List.copyOf(formulas);
  }

  /**
   * Reads the keys that say what a rule or a cue does. The scene comes before the other messages.
   */
  List<MessageSpec> readAll(Section keys, Set<String> scenes) {
    List<MessageSpec> messages = readIfAny(keys, scenes, null);
    boolean hasScene = keys.fields().get("scene") != null;
    if (!hasScene && keys.fields().get("send") == null) {
      keys.refuse("scene", "expected 'scene', 'send' or both");
    } else if (!hasScene && keys.fields().get("over") != null) {
      keys.refuse(
          "over", "'over' goes with a scene; a message can ramp, as in /cells/rate/ramp 12 30");
    }
    return messages;
  }

  /** The same for a section, which may do nothing, and may have a scene without naming it. */
  List<MessageSpec> readIfAny(Section keys, Set<String> scenes, @Nullable String defaultScene) {
    List<MessageSpec> messages = new ArrayList<>();
    String named = keys.named("scene", each -> readScene(each, scenes), "The scene to recall.");
    String scene = named != null ? named : defaultScene;
    Length over = keys.optional("over", Length.TYPE, "The time that it morphs over.");
    if (scene != null) {
      messages.add(
          new MessageSpec(
              MessageSpec.SCENE,
              over == null ? List.of(scene) : List.of(scene, over.toString()),
              null));
    }
    List<Literal> sends =
        keys.parsed(
            "send",
            Types.anyOf(TEXT, Types.listSchema(TEXT)),
            MessageReader::readList,
            "A message, such as /cells/reset, or a list of them.");
    Endpoint to =
        keys.optional(
            "to",
            EndpointType.HOST_AND_PORT,
            "Sends them to another program, such as 127.0.0.1:8000.");
    boolean hasTo = keys.fields().get("to") != null;
    if (hasTo && keys.fields().get("send") == null) {
      keys.refuse("to", "'to' goes with 'send'; a scene is the piece's own");
    }
    // With a mistake in 'to', the addresses are still not the piece's, and must not be checked.
    for (Literal send : sends == null || (hasTo && to == null) ? List.<Literal>of() : sends) {
      MessageSpec message = keys.read(each -> read(each, to), send);
      if (message != null) {
        messages.add(message);
      }
    }
    return List.copyOf(messages);
  }

  /** Reads the key that holds a rule's or a cue's messages for a beat or a bar. */
  static GridTime.@Nullable Next readOn(Section keys) {
    return keys.optional("on", GridTime.Next.TYPE, "Waits for the next beat or bar.");
  }

  static String readScene(Literal literal, Set<String> scenes) throws BadValue {
    String name = Names.canonical(literal.text("a scene"));
    if (!scenes.contains(name)) {
      throw new BadValue(
          "there is no scene " + literal.found() + Names.suggest(name, scenes), literal);
    }
    return name;
  }

  private static List<Literal> readList(Literal literal) throws BadValue {
    List<Literal> items = literal instanceof Literal.Items list ? list.values() : List.of(literal);
    if (items.isEmpty()) {
      throw BadValue.expected(EXPECTS, literal);
    } else if (items.size() > MAX_MESSAGES) {
      throw new BadValue("there are more than the limit of 64 messages", literal);
    }
    return items;
  }

  /** Reads one message, which is the piece's own if {@code to} is null. */
  MessageSpec read(Literal literal, @Nullable Endpoint to) throws BadValue {
    String text = literal.text(EXPECTS);
    int end = wordEnd(text, 0);
    String address = text.substring(0, end);
    if (to == null) {
      address = Names.canonical(address);
      checkOwn(address, literal);
    } else if (!address.startsWith("/")) {
      throw new BadValue("an address starts with /", literal);
    } else if (text.length() > MAX_OUTGOING_LENGTH) {
      throw new BadValue("this message is longer than the limit of 4,096 characters", literal);
    } else if (address.matches(".*\\{[^,]*")) {
      throw new BadValue("a formula can be an argument, but no part of an address", literal);
    }
    List<Object> arguments = new ArrayList<>();
    Set<Character> unclosed = new HashSet<>();
    int indent = ((Literal.Text) literal).value().indexOf(text);
    for (int at = wordStart(text, end); at < text.length(); at = wordStart(text, end)) {
      char first = text.charAt(at);
      // A mark that was never closed is not looked for again, which would take quadratic time.
      int closing = unclosed.contains(first) ? -1 : closing(text, at);
      if (closing < 0) {
        unclosed.add(first);
      }
      end = closing < 0 ? wordEnd(text, at) : closing + 1;
      String word = text.substring(at, end);
      if (first == '{') {
        arguments.add(
            readFormula(((Literal.Text) literal).slice(indent + at, indent + end), closing >= 0));
      } else if (isQuote(first) && closing >= 0) {
        arguments.add(word.substring(1, word.length() - 1));
      } else if (isQuote(first) && to != null) {
        throw new BadValue("the quotation mark in " + word + " is never closed", literal);
      } else {
        arguments.add(to == null ? word : MessageSpec.typed(word));
      }
    }
    if (to == null && address.equals(GridTime.Next.ADDRESS)) {
      checkHeld(arguments, (Literal.Text) literal);
    }
    return new MessageSpec(address, List.copyOf(arguments), to);
  }

  private void checkHeld(List<Object> arguments, Literal.Text literal) throws BadValue {
    if (arguments.size() < 2) {
      throw BadValue.expected(
          "beat or bar, and then a message, as in /server/on bar /cells/reset", literal);
    }
    GridTime.Next unused = GridTime.Next.TYPE.read(literal.standIn(arguments.get(0).toString()));
    checkOwn(Names.canonical(arguments.get(1).toString()), literal);
  }

  private void checkOwn(String address, Literal literal) throws BadValue {
    // Patterns and the server's own addresses are resolved only when the message is sent.
    if (!address.matches("/server/.*|.*([*?\\[{]|//).*")
        && !resolver.isLeftOutAddress(address, literal)) {
      ParameterRef.read(
          new Literal.Text(
              address.replaceFirst("(?<=.)(/.*)/(norm|ramp|follow)$", "$1"), literal.place()),
          resolver);
    }
  }

  private MessageSpec.Computed readFormula(Literal.Text word, boolean closed) throws BadValue {
    if (!takesFormulas) {
      throw new BadValue("only the message of a 'when' rule can hold a formula", word);
    } else if (!closed) {
      throw new BadValue("a formula must end with }, and stand apart from the next word", word);
    } else if (formulas.size() == MAX_FORMULAS) {
      throw new BadValue("there are more than the limit of 64 formulas in one rule", word);
    }
    formulas.add(resolver.value(word.slice(1, word.value().length() - 1)));
    return new MessageSpec.Computed(formulas.size() - 1, word.value());
  }

  /** The index of the mark that ends a word in quotes or brackets; -1 for any other word. */
  private static int closing(String text, int start) {
    int kind = OPENING.indexOf(text.charAt(start));
    for (int at = start + 1; kind >= 0 && at < text.length(); at++) {
      if (text.charAt(at) == CLOSING.charAt(kind) && isBreak(text, at + 1)) {
        return at;
      }
    }
    return -1;
  }

  private static boolean isQuote(char character) {
    return QUOTES.indexOf(character) >= 0;
  }

  private static int wordStart(String text, int from) {
    int at = from;
    while (at < text.length() && isBreak(text, at)) {
      at++;
    }
    return at;
  }

  private static int wordEnd(String text, int from) {
    int at = from;
    while (!isBreak(text, at)) {
      at++;
    }
    return at;
  }

  private static boolean isBreak(String text, int at) {
    return at == text.length()
        || Character.isWhitespace(text.charAt(at))
        || Character.isSpaceChar(text.charAt(at));
  }
}
