package cellophone.mappers;

import cellophone.api.In;
import cellophone.api.ModuleType;
import cellophone.api.Out;
import cellophone.api.Partials;
import cellophone.api.Processor;
import cellophone.api.Setup;
import cellophone.api.Values;
import java.util.stream.IntStream;

/** Pollard and Jansson's tristimulus, as Rizzuti steers it. */
public final class Tristimulus implements ModuleType {
  /** Made by the service loader. */
  public Tristimulus() {}

  @Override
  public String name() {
    return "tristimulus";
  }

  @Override
  public String help() {
    return "Two values share the sound out between the fundamental, harmonics 2 to 4, and the rest.";
  }

  @Override
  public Processor declare(Setup setup) {
    In<Values> in =
        setup.input(
            "in",
            Values.class,
            "The first value raises harmonics 2 to 4, and the second the rest.");
    Out<Partials> out = HarmonicsProcessor.declareHarmonics(setup, 5, 10);
    double middle = 1 / 2.0 + 1 / 3.0 + 1 / 4.0;
    double upper = IntStream.rangeClosed(5, out.shape().size()).mapToDouble(k -> 1.0 / k).sum();
    return new HarmonicsProcessor(setup, in, out, 2) {
      @Override
      void writeAmplitudes(double[] point, Partials frame) {
        double u = point[0];
        double v = point[1];
        frame.amplitudes()[0] = (1 - u) * (1 - v);
        for (int k = 2; k <= frame.size(); k++) {
          frame.amplitudes()[k - 1] =
              (k <= 4 ? u * (1 - v / 2) / middle : v * (1 - u / 2) / upper) / k;
        }
      }
    };
  }
}
