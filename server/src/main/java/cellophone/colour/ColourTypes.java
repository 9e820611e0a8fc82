package cellophone.colour;

import cellophone.api.BadValue;
import cellophone.api.Literal;
import cellophone.api.Names;
import cellophone.api.Type;
import cellophone.api.Types;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** The types of the parameters that hold colours. */
public final class ColourTypes {
  private static final int MOST_STOPS = 256;
  private static final String HEX = "#?[0-9a-fA-F]{6}|#[0-9a-fA-F]{3}";
  private static final String EXAMPLE = "a colour in quotes, such as \"#ff8040\"";
  private static final List<String> PALETTES =
      Stream.of(Palette.values()).map(each -> Names.canonical(each.name())).toList();

  /** One colour. */
  public static final Type<Integer> COLOUR =
      Types.of(
          EXAMPLE,
          Map.of("type", "string", "pattern", "^(" + HEX + ")$"),
          ColourTypes::readColour,
          "#%06x"::formatted);

  /** A list of colours, or the name of a palette. A single colour rises from black. */
  public static final Type<Colours> GRADIENT = type(1);

  /** The same, or an empty list for {@link Colours#NONE}. */
  public static final Type<Colours> GRADIENT_OR_NONE = type(0);

  private ColourTypes() {}

  private static Type<Colours> type(int fewest) {
    Type<List<Integer>> list = Types.list(COLOUR, fewest, MOST_STOPS);
    return Types.of(
        "a list of colours such as \"#ff8040\", or one of " + String.join(", ", PALETTES),
        Types.anyOf(Map.of("enum", PALETTES), list.schema()),
        literal -> {
          if (literal.items().size() == 1
              && literal.items().get(0) instanceof Literal.Text word
              && word.value().strip().matches("\\p{L}+")
              && !word.value().strip().matches(HEX)) {
            if (!PALETTES.contains(Names.canonical(word.value()))) {
              throw new BadValue(
                  "%s is neither a colour such as \"#ff8040\" nor a palette%s"
                      .formatted(word.found(), Names.suggest(word.value(), PALETTES)),
                  literal);
            }
            return Types.choice(Palette.class).read(word).colours();
          }
          List<Integer> stops = list.read(literal);
          return new Colours(stops.size() == 1 ? List.of(0, stops.get(0)) : stops, "");
        },
        colours -> colours.name().isEmpty() ? list.write(colours.stops()) : colours.name());
  }

  private static int readColour(Literal literal) throws BadValue {
    String text = literal.text(EXAMPLE);
    if (!text.matches(HEX)) {
      throw BadValue.expected(EXAMPLE, literal);
    }
    String digits = text.replace("#", "");
    return Integer.parseInt(digits.length() == 3 ? digits.replaceAll("\\w", "$0$0") : digits, 16);
  }
}
