package cellophone.patch;

import cellophone.api.BadValue;
import cellophone.api.Literal;
import cellophone.api.ModuleType;
import cellophone.api.Names;
import cellophone.api.Out;
import cellophone.api.Processor;
import cellophone.api.Setup;
import cellophone.api.Shape;
import cellophone.api.Type;
import cellophone.api.Types;
import cellophone.api.Values;
import java.util.List;
import java.util.Map;

/**
 * The module {@code formula}. Its shape depends only on how many formulas it has, so it is declared
 * without its sources, and may lie in a loop. {@link SourceLinker} finds them later.
 */
public final class FormulaModule implements ModuleType {
  /** A {@link Setup} that can run the module's {@link FormulaPlan}. */
  public interface EngineSetup {
    Processor evaluateInto(Out<Values> out);
  }

  /** The type of the hidden module behind a formula that stands in a {@code from}. */
  record Inline() implements ModuleType {
    @Override
    public String name() {
      return NAME;
    }

    @Override
    public String help() {
      return "A formula that is followed.";
    }

    @Override
    public Processor declare(Setup setup) {
      return declareOutput(setup, Shape.values(1));
    }
  }

  static final String OF = "of";
  static final String OUT = "out";
  private static final String NAME = "formula";
  private static final int MAX_FORMULAS = 256;
  private static final List<String> AXES = List.of("x", "y", "z");
  private static final Map<String, Object> ONE = Map.of("type", List.of("string", "number"));

  /** The value is the text as written. Only the patch as a whole can say what is wrong with it. */
  private static final Type<Object> FORMULAS =
      Types.of(
          "a formula, a list of them, or {name: formula, ...}",
          Types.anyOf(
              Types.anyOf(ONE, Types.listSchema(ONE)),
              Map.of("type", "object", "additionalProperties", ONE)),
          FormulaModule::read,
          written -> written);

  /** Made by the service loader. */
  public FormulaModule() {}

  @Override
  public String name() {
    return NAME;
  }

  @Override
  public String help() {
    return "Works out values from those of other modules, such as max(left, right) * door.";
  }

  @Override
  public Processor declare(Setup setup) {
    Object written = setup.fixed(OF, FORMULAS, "0", "One formula for each value.");
    if (written instanceof Map<?, ?> named) {
      return declareOutput(
          setup,
          Shape.values(named.keySet().stream().map(key -> Names.canonical((String) key)).toList()));
    }
    int size = written instanceof List<?> list ? list.size() : 1;
    return declareOutput(
        setup, size <= AXES.size() ? Shape.values(AXES.subList(0, size)) : Shape.values(size));
  }

  private static Processor declareOutput(Setup setup, Shape<Values> shape) {
    Out<Values> out =
        setup.output(OUT, shape, "The results; up to three without names are also x, y and z.");
    return setup instanceof EngineSetup engine ? engine.evaluateInto(out) : tick -> {};
  }

  /** Whether it is the setting of such a module, in which a space does not separate items. */
  public static boolean holdsFormulas(Parameter parameter) {
    return parameter instanceof Parameter.Settable settable && settable.type().equals(FORMULAS);
  }

  /** The formulas in the value of {@link #OF}. */
  static List<Literal> formulas(Literal of) {
    return of instanceof Literal.Fields named
        ? named.values().values().stream().map(Literal.Field::value).toList()
        : of.items();
  }

  private static Object read(Literal of) throws BadValue {
    List<Literal> formulas = formulas(of);
    if (formulas.isEmpty() || formulas.size() > MAX_FORMULAS) {
      throw new BadValue("expected 1 to 256 formulas, but found " + formulas.size(), of);
    }
    for (Literal each : formulas) {
      each.text("a formula");
    }
    if (of instanceof Literal.Fields named) {
      for (Literal.Field field : named.values().values()) {
        if (!field.key().value().matches("\\p{L}[\\p{L}\\p{M}\\p{N}_-]*+")) {
          throw BadValue.expected("a name for the value, which starts with a letter", field.key());
        }
      }
    }
    return Literals.toPlain(of);
  }
}
