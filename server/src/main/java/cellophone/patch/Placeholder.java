package cellophone.patch;

import cellophone.api.Alarm;
import cellophone.api.Clock;
import cellophone.api.Dice;
import cellophone.api.Frame;
import cellophone.api.In;
import cellophone.api.Live;
import cellophone.api.Out;
import cellophone.api.Param;
import cellophone.api.Shape;
import cellophone.api.Trigger;
import java.util.function.DoubleSupplier;
import java.util.function.LongConsumer;
import java.util.function.Supplier;

/**
 * Stand-ins for a module that is only being checked. A port has a shape, but using its frames, or
 * any service, throws.
 */
record Placeholder<F extends Frame>(Shape<F> shape) implements In<F>, Out<F> {
  /** One object serves as every engine service. */
  static final Service SERVICE = new Service();

  static final class Service implements Trigger, Clock, Dice, Alarm, Runnable, LongConsumer {
    private Service() {}

    @Override
    public boolean fired() {
      throw misuse();
    }

    @Override
    public void wakeAt(long time) {
      throw misuse();
    }

    @Override
    public long key() {
      throw misuse();
    }

    @Override
    public long take() {
      throw misuse();
    }

    @Override
    public void mended(String what) {
      throw misuse();
    }

    @Override
    public void raise(String why) {
      throw misuse();
    }

    @Override
    public void clear() {
      throw misuse();
    }

    @Override
    public void run() {
      throw misuse();
    }

    @Override
    public void accept(long time) {
      throw misuse();
    }
  }

  static Param param(DoubleSupplier initial) {
    return new Param() {
      @Override
      public double value() {
        throw misuse();
      }

      @Override
      public double initial() {
        return initial.getAsDouble();
      }
    };
  }

  static <T> Live<T> live(T initial) {
    return new Live<>() {
      @Override
      public T get() {
        throw misuse();
      }

      @Override
      public T initial() {
        return initial;
      }
    };
  }

  private static IllegalStateException misuse() {
    return new IllegalStateException("only the processor may use this, not declare()");
  }

  static <T> Supplier<T> supplier() {
    return () -> {
      throw misuse();
    };
  }

  @Override
  public F frame() {
    throw misuse();
  }

  @Override
  public boolean fresh() {
    throw misuse();
  }

  @Override
  public F next(int span) {
    throw misuse();
  }
}
