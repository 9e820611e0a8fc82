package cellophone.patch;

import cellophone.api.Shape;
import cellophone.api.Values;
import cellophone.formula.Operator;
import cellophone.formula.Program;
import java.util.List;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The formulas of one module, and what they read. A module with voices has only sources: the ports
 * that formulas inside its voices read outside them.
 *
 * @param slots the variables that the programs share
 * @param programs one for each value of the module's output
 */
public record FormulaPlan(List<Source> sources, List<Slot> slots, List<Program> programs) {
  public static final FormulaPlan NONE = new FormulaPlan(List.of(), List.of(), List.of());

  /**
   * A port that is read.
   *
   * @param looped whether it depends on the reader, whom its frames then reach in the next block
   * @param outerIndex for a port outside the voice, its index among the holding module's sources;
   *     else -1
   */
  public record Source(PortRef port, Shape<Values> shape, boolean looped, int outerIndex) {
    public boolean isOutside() {
      return outerIndex >= 0;
    }

    Source withPort(PortRef other) {
      return new Source(other, shape, looped, outerIndex);
    }

    Source withLooped(boolean inLoop) {
      return new Source(port, shape, inLoop, outerIndex);
    }
  }

  /** One value of a source, or else an aggregate of all its values. */
  public record Slot(int source, int index, @Nullable Operator aggregate) {}

  /** The name of the input that reads that source. No module type can declare such a name. */
  public static String inputName(int source) {
    return "=" + source;
  }

  /** The memory that each running copy of the formulas needs for itself. */
  public long bytes() {
    return programs.stream().mapToLong(Program::registerBytes).sum();
  }

  /** The sources that are in the same graph as the reader. */
  public Stream<Source> wiredSources() {
    return sources.stream().filter(source -> !source.isOutside());
  }

  FormulaPlan withSources(UnaryOperator<Source> replacement) {
    return sources.isEmpty()
        ? this
        : new FormulaPlan(sources.stream().map(replacement).toList(), slots, programs);
  }
}
