package cellophone.builtin;

import cellophone.api.Argument;
import cellophone.api.Clock;
import cellophone.api.Live;
import cellophone.api.LongState;
import cellophone.api.Names;
import cellophone.api.Out;
import cellophone.api.Processor;
import cellophone.api.Range;
import cellophone.api.Setup;
import cellophone.api.Shape;
import cellophone.api.Types;
import cellophone.api.Unit;
import cellophone.api.Values;
import cellophone.patch.Catalog;
import java.util.List;
import java.util.function.Supplier;

/**
 * The module {@code sensor}, which outputs the numbers that arrive at any OSC address. The
 * controller translates those messages into its actions.
 */
public final class Sensor implements Catalog.IoType {
  public static final String ADDRESS = "address";
  public static final String REST = "rest";
  public static final String SET = "set";
  public static final String PUT = "put";
  public static final String TIMEOUT = Timeout.NAME;

  private static final int MAX_VALUES = 4096;
  private static final List<String> AXES = List.of("x", "y", "z");

  /** Made by the service loader. */
  public Sensor() {}

  @Override
  public String name() {
    return "sensor";
  }

  @Override
  public String help() {
    return "The numbers that come to any OSC address, for parameters to follow.";
  }

  @Override
  public Processor declare(Setup setup) {
    List<String> addresses =
        setup.fixed(
            ADDRESS,
            Types.list(
                Types.checked(
                    Types.text("an address"),
                    text -> text.startsWith("/"),
                    "an address starts with /"),
                0,
                MAX_VALUES),
            List.of(),
            "One for all the values, or one for each, as TouchDesigner sends channels.");
    if (addresses.stream().anyMatch(address -> TuioProfile.at(address).isPresent())) {
      setup.warn(
          ADDRESS,
          "this is TUIO, of which a sensor gets only the position that was sent last; a module of type 'tuio' keeps every touch");
    }
    if (addresses.stream().anyMatch(address -> Names.canonical(address).startsWith("/server/"))) {
      setup.warn(ADDRESS, "an address under /server hides the server's own of that name");
    }
    Live<double[]> rest =
        setup.live(
            REST,
            Types.numbers(Range.ANY, Unit.NONE, 1, MAX_VALUES),
            new double[] {0},
            "The values at the start and after the timeout. The last holds for the rest.");
    int size =
        setup.fixed(
            "count",
            Types.whole(1, MAX_VALUES),
            Math.max(addresses.size(), rest.initial().length),
            "Values. By default, as many as there are addresses or resting values.");
    Out<Values> out =
        setup.output(
            "out",
            size <= AXES.size() ? Shape.values(AXES.subList(0, size)) : Shape.values(size),
            "The values; up to three are also x, y and z.");
    Timeout timeout = new Timeout(setup, 5, "The silence after which it rests.");
    Supplier<double[]> values = setup.state("values", double[].class, size);
    LongState received = setup.longState("heard");
    LongState restAt = setup.longState("rest-at");
    Argument numbers = Argument.repeated("value", Range.ANY);
    setup.action(
        SET,
        List.of(numbers),
        "Sets the values, from the first on.",
        given -> {
          System.arraycopy(given, 0, values.get(), 0, Math.min(size, given.length));
          received.set(1);
        });
    setup.action(
        PUT,
        List.of(Argument.required("first", Range.whole(0, size)), numbers),
        "The same, from that value on.",
        given -> {
          System.arraycopy(
              given,
              1,
              values.get(),
              (int) given[0],
              Math.min(size - (int) given[0], given.length - 1));
          received.set(1);
        });
    Clock clock = setup.clock();
    int sampleRate = setup.sampleRate();
    return tick -> {
      long now = tick.time();
      if (received.get() != 0) {
        restAt.set(timeout.after(now));
      }
      for (int i = 0; now >= restAt.get() && i < size; i++) {
        values.get()[i] = rest.get()[Math.min(i, rest.get().length - 1)];
      }
      received.set(0);
      Values frame = out.next(sampleRate / 50);
      frame.set(values.get());
      if (now >= restAt.get()) {
        frame.markSettled();
      }
      clock.wakeAt(now < restAt.get() ? restAt.get() : Clock.NEVER);
    };
  }
}
