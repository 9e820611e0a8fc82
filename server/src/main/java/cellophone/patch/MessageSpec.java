package cellophone.patch;

import cellophone.api.BadValue;
import cellophone.api.Literal;
import cellophone.api.Names;
import cellophone.api.NumberType;
import cellophone.api.Range;
import cellophone.api.Unit;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** A message written in a patch, such as {@code /cells/rate/ramp 12 30}. */
public record MessageSpec(String address, List<String> arguments) {
  /**
   * The address that recalls a scene. It takes the name, and optionally the seconds to morph over.
   */
  public static final String SCENE = "/server/scene";

  public static final NumberType TIME = new NumberType(Range.linear(0, 1e8), Unit.SECONDS);

  /** Reads what a cue or a rule does: recall a scene, or send a message. */
  static @Nullable MessageSpec readSceneOrSend(
      Section keys, PortResolver resolver, Set<String> scenes) {
    String scene =
        keys.named(
            "scene",
            literal -> {
              String name = Names.canonical(literal.text("a scene"));
              if (!scenes.contains(name)) {
                throw new BadValue(
                    "there is no scene " + literal.found() + Names.suggest(name, scenes), literal);
              }
              return name;
            },
            "The scene to recall.");
    Double over = keys.optional("over", TIME, "The time that it morphs over.");
    MessageSpec send =
        keys.named(
            "send", each -> read(each, resolver), "Or else a message, such as /cells/reset.");
    keys.requireOneOf("scene", "send");
    if (over != null && send != null) {
      keys.refuse(
          "over", "'over' goes with a scene; a message can ramp, as in /cells/rate/ramp 12 30");
    }
    return scene == null
        ? send
        : new MessageSpec(
            SCENE, over == null ? List.of(scene) : List.of(scene, NumberType.format(over)));
  }

  @Override
  public String toString() {
    return (address + " " + String.join(" ", arguments)).strip();
  }

  static MessageSpec read(Literal literal, PortResolver resolver) throws BadValue {
    List<String> words = List.of(literal.text("a message such as /cells/reset").split("\\s+", -1));
    String address = Names.canonical(words.get(0));
    // Patterns and the server's own addresses are resolved only when the message is sent.
    if (!address.matches("/server/.*|.*([*?\\[{]|//).*")
        && !resolver.isLeftOut(ModulePath.ofAddress(address).first(), literal)) {
      ParameterRef.read(
          new Literal.Text(
              address.replaceFirst("(?<=.)(/.*)/(norm|ramp|follow)$", "$1"), literal.place()),
          resolver);
    }
    return new MessageSpec(address, words.subList(1, words.size()));
  }
}
