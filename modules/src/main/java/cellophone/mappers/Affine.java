package cellophone.mappers;

import static java.util.Objects.requireNonNull;

import cellophone.api.BadValue;
import cellophone.api.In;
import cellophone.api.Literal;
import cellophone.api.ModuleType;
import cellophone.api.Out;
import cellophone.api.Processor;
import cellophone.api.Range;
import cellophone.api.Setup;
import cellophone.api.Shape;
import cellophone.api.Type;
import cellophone.api.Types;
import cellophone.api.Unit;
import cellophone.api.Values;
import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Supplier;
import java.util.stream.DoubleStream;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.SingularOps_DDRM;
import org.ejml.dense.row.factory.LinearSolverFactory_DDRM;
import org.ejml.interfaces.linsol.LinearSolverDense;

/** Y = A X + B, given or fitted to examples. */
public final class Affine implements ModuleType {
  private static final int MAX_SIZE = 4096;
  private static final Type<double[]> ROW = Types.numbers(Range.ANY, Unit.NONE, 1, MAX_SIZE);

  @SuppressWarnings("ArrayRecordComponent") // never compared
  private record Example(double[] in, double[] out) {
    static final Type<Example> TYPE =
        Types.of(
            "{in: [..], out: [..]}",
            Map.of("type", "object", "required", List.of("in", "out")),
            Example::read,
            example ->
                new TreeMap<>(Map.of("in", ROW.write(example.in), "out", ROW.write(example.out))));

    static Example read(Literal literal) throws BadValue {
      if (literal instanceof Literal.Fields fields
          && fields.values().keySet().equals(Set.of("in", "out"))) {
        return new Example(
            ROW.read(requireNonNull(fields.get("in"))),
            ROW.read(requireNonNull(fields.get("out"))));
      }
      throw BadValue.expected("an example, as {in: [..], out: [..]}", literal);
    }
  }

  /** Made by the service loader. */
  public Affine() {}

  @Override
  public String name() {
    return "affine";
  }

  @Override
  public String help() {
    return "Each output is a weighted sum of the inputs. Give the weights, or examples for it to find them from.";
  }

  @Override
  public Processor declare(Setup setup) {
    In<Values> in = setup.input("in", Values.class, "The values.");
    int size = in.shape().size();
    Optional<List<double[]>> matrix =
        setup.fixed(
            "matrix",
            Types.list(ROW, 1, MAX_SIZE),
            "A row of weights for each output. By default, each input is its output.");
    Optional<List<Example>> examples =
        setup.fixed(
            "examples",
            Types.list(Example.TYPE, 1, MAX_SIZE),
            "One more than there are inputs are met exactly, and more as nearly as can be.");
    Supplier<double[]> offset =
        setup.live(
            "offset",
            Types.numbers(Range.ANY, Unit.NONE, 0, MAX_SIZE),
            new double[0],
            "Added to the outputs. Those left out are 0.");
    if (matrix.isPresent() && examples.isPresent()) {
      setup.refuse("examples", "give either 'matrix' or 'examples', not both");
    } else if (matrix.stream().flatMap(List::stream).anyMatch(row -> row.length != size)) {
      setup.refuse("matrix", "each row needs a weight for each of the " + size + " inputs");
    }
    // The last entry of each row is its constant term. With no rows, the values pass through.
    double[][] rows =
        examples
            .map(each -> fit(setup, each, size))
            .orElseGet(
                () ->
                    matrix.orElse(List.of()).stream()
                        .map(row -> Arrays.copyOf(row, size + 1))
                        .toArray(double[][]::new));
    Out<Values> out =
        setup.output("out", Shape.values(rows.length == 0 ? size : rows.length), "The sums.");
    return tick -> {
      double[] from = in.frame().array();
      Values sums = out.next(in.frame().span());
      for (int r = 0; r < sums.size(); r++) {
        double sum = rows.length == 0 ? from[r] : rows[r][size];
        for (int i = 0; rows.length > 0 && i < size; i++) {
          sum += rows[r][i] * from[i];
        }
        sums.set(r, sum + (r < offset.get().length ? offset.get()[r] : 0));
      }
    };
  }

  private static double[][] fit(Setup setup, List<Example> examples, int size) {
    int outputs = examples.get(0).out.length;
    double[][] rows = new double[outputs][size + 1];
    if (examples.stream().anyMatch(each -> each.in.length != size || each.out.length != outputs)) {
      setup.refuse(
          "examples",
          "each needs %d values in, and %d out as the first has".formatted(size, outputs));
      return rows;
    } else if (examples.size() <= size) {
      setup.refuse("examples", "%d inputs need at least %d examples".formatted(size, size + 1));
      return rows;
    }
    DMatrixRMaj points =
        new DMatrixRMaj(
            examples.stream()
                .map(
                    each ->
                        DoubleStream.concat(Arrays.stream(each.in), DoubleStream.of(1)).toArray())
                .toArray(double[][]::new));
    DoubleSummaryStatistics singular =
        Arrays.stream(SingularOps_DDRM.singularValues(points.copy()), 0, size + 1)
            .summaryStatistics();
    LinearSolverDense<DMatrixRMaj> solver =
        LinearSolverFactory_DDRM.leastSquares(points.numRows, points.numCols);
    if (singular.getMin() < 1e-10 * singular.getMax() || !solver.setA(points)) {
      setup.refuse(
          "examples", "their inputs lie on one line or plane, and so do not settle the map");
      return rows;
    }
    DMatrixRMaj solution = new DMatrixRMaj(size + 1, outputs);
    solver.solve(
        new DMatrixRMaj(examples.stream().map(Example::out).toArray(double[][]::new)), solution);
    for (int r = 0; r < outputs; r++) {
      int output = r;
      Arrays.setAll(rows[r], i -> solution.get(i, output));
    }
    return rows;
  }
}
