package cellophone.bench;

import cellophone.cells.HodgePodgeKernel;
import cellophone.dsp.InverseFftKernel;
import cellophone.dsp.OscillatorKernel;
import cellophone.dsp.Resampler;
import java.util.concurrent.TimeUnit;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.BenchmarkMode;
import org.openjdk.jmh.annotations.Fork;
import org.openjdk.jmh.annotations.Measurement;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.annotations.OutputTimeUnit;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.Warmup;

/**
 * JMH benchmarks of the kernels on their warm-up exercises, for comparing two versions of a kernel.
 */
@State(Scope.Thread)
@BenchmarkMode(Mode.AverageTime)
@OutputTimeUnit(TimeUnit.MICROSECONDS)
@Fork(1)
@Warmup(iterations = 3, time = 1)
@Measurement(iterations = 5, time = 1)
public class Kernels {
  private final Runnable hodgePodge = HodgePodgeKernel.exercise(256);
  private final Runnable oscillators = OscillatorKernel.exercise();
  private final Runnable inverseFft = InverseFftKernel.exercise();
  private final Runnable resampler = Resampler.exercise();

  /** Made by JMH. */
  public Kernels() {}

  @Benchmark
  public void hodgePodge() {
    hodgePodge.run();
  }

  @Benchmark
  public void oscillators() {
    oscillators.run();
  }

  @Benchmark
  public void inverseFft() {
    inverseFft.run();
  }

  @Benchmark
  public void resampler() {
    resampler.run();
  }
}
