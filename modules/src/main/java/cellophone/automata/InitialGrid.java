package cellophone.automata;

import cellophone.api.BadValue;
import cellophone.api.Limits;
import cellophone.api.Literal;
import cellophone.api.Names;
import cellophone.api.Setup;
import cellophone.api.Type;
import cellophone.api.Types;
import cellophone.formats.ForeignFormats;
import cellophone.formats.LoadedFile;
import cellophone.formats.ReadBudget;
import cellophone.formats.pattern.Bounds;
import cellophone.formats.pattern.PatternFile;
import cellophone.formats.pattern.RunLengthPattern;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The {@code start} setting: an automaton's generation 0.
 *
 * @param pattern null for a random or a blank grid
 * @param written the value as the patch gives it
 */
record InitialGrid(@Nullable PatternFile pattern, Object written) {
  static final InitialGrid RANDOM = new InitialGrid(null, "random");
  static final InitialGrid BLANK = new InitialGrid(null, "blank");

  private static final String EXPECTS = "random, blank, a list of rows, or a pattern file";
  private static final Type<Integer> STATE = Types.whole(0, Limits.STATES - 1);
  private static final Type<InitialGrid> TYPE =
      Types.of(
          EXPECTS,
          Map.of("type", List.of("string", "array")),
          InitialGrid::read,
          InitialGrid::written);

  static InitialGrid declare(Setup setup) {
    InitialGrid start =
        setup.fixed(
            "start",
            TYPE,
            RANDOM,
            "Generation 0. A file is RLE, .cells, Life 1.05 or 1.06, MCell, PNG, JPEG or GIF. Rows and images set the size.");
    if (start.pattern != null) {
      ReadBudget.declareKept(setup, start.pattern.cells().bytes());
      start
          .pattern
          .warnings()
          .forEach(warning -> setup.warn("start", "in " + start.name() + ", " + warning));
    }
    return start;
  }

  Bounds bounds() {
    return pattern == null ? Bounds.ANY : pattern.bounds();
  }

  /** The name to use in error messages. */
  String name() {
    return written instanceof String file ? file : "the pattern";
  }

  private static InitialGrid read(Literal literal) throws BadValue {
    if (literal instanceof Literal.Items) {
      return rows(literal);
    }
    String word = Names.canonical(literal.text(EXPECTS));
    if (word.contains(".") || word.contains("/")) {
      LoadedFile<PatternFile> file = LoadedFile.read(literal, PatternFile::read);
      return new InitialGrid(file.contents(), file.name());
    } else if (ForeignFormats.isApgcode(literal.text(EXPECTS))) {
      throw new BadValue(literal.found() + " is " + ForeignFormats.APGCODE_ADVICE, literal);
    }
    return switch (word) {
      case "random" -> RANDOM;
      case "blank" -> BLANK;
      default ->
          throw new BadValue(
              BadValue.expected(EXPECTS, literal).why()
                  + Names.suggest(word, List.of("random", "blank")),
              literal);
    };
  }

  /** Reads one row, a list of rows, or a list of planes of rows. */
  private static InitialGrid rows(Literal literal) throws BadValue {
    int levels = 0;
    for (Literal first = literal;
        first instanceof Literal.Items list;
        first = list.values().get(0)) {
      if (list.values().isEmpty() || ++levels > 3) {
        throw BadValue.expected("rows of states, such as [[0, 1], [1, 0]]", first);
      }
    }
    List<Literal> planes = levels == 3 ? literal.items() : List.of(literal);
    int height = levels == 1 ? 1 : planes.get(0).items().size();
    int width = (levels == 1 ? literal : planes.get(0).items().get(0)).items().size();
    RunLengthPattern.Builder runs = new RunLengthPattern.Builder();
    List<Object> written = new ArrayList<>();
    int row = 0;
    for (Literal plane : planes) {
      List<Literal> rows = levels == 1 ? List.of(plane) : plane.items();
      if (rows.size() != height) {
        throw new BadValue(
            "this plane has " + rows.size() + " rows, but the first has " + height, plane);
      }
      List<Object> writtenRows = new ArrayList<>();
      for (Literal each : rows) {
        if (each.items().size() != width) {
          throw new BadValue(
              "this row has " + each.items().size() + " cells, but the first has " + width, each);
        }
        List<Integer> states = Types.list(STATE, width, width).read(each);
        for (int x = 0; x < width; x++) {
          runs.add(x, row, 1, states.get(x));
        }
        writtenRows.add(states.stream().map(STATE::write).toList());
        row++;
      }
      written.add(levels == 1 ? writtenRows.get(0) : writtenRows);
    }
    return new InitialGrid(
        new PatternFile(runs.build(0, 0, width, height, planes.size()), "", false, true, List.of()),
        levels == 3 ? written : written.get(0));
  }
}
