package cellophone.osc;

import cellophone.api.In;
import cellophone.api.Limits;
import cellophone.api.Notes;
import cellophone.api.NumberType;
import cellophone.api.Out;
import cellophone.api.Processor;
import cellophone.api.Range;
import cellophone.api.Setup;
import cellophone.api.Shape;
import cellophone.api.Types;
import cellophone.api.Unit;
import cellophone.api.Values;
import cellophone.patch.Catalog;
import cellophone.patch.Endpoint;
import cellophone.patch.EndpointType;
import java.util.List;

/**
 * The {@code osc-out} module type. It passes its input on, and {@link OscOutSender} sends that. It
 * runs in the audio stage, so that values which are made from sound are not delayed by the
 * lookahead.
 */
public final class OscOut implements Catalog.AudioStageIoType {
  static final String OUT = "out";
  static final String TO = "to";
  static final String ADDRESS = "address";
  static final String FPS = "fps";
  static final String DELAY = "delay";

  private static final int MAX_VALUES = 4096;
  private static final int MAX_ADDRESS_LENGTH = 1024;

  /** Made by the service loader. */
  public OscOut() {}

  @Override
  public String name() {
    return Catalog.OSC_OUT;
  }

  @Override
  public String help() {
    return "Sends values or notes to another program over OSC, in step with the sound.";
  }

  @Override
  public Processor declare(Setup setup) {
    In<?> in =
        setup.inputOfAny(
            "in",
            List.of(Values.class, Notes.class),
            "Values go as floats; a note as pitch, velocity and channel, with velocity 0 at its end.");
    Shape<?> shape = in.shape();
    boolean notes = shape.kind() == Notes.class;
    Out<?> out = setup.output(OUT, shape, "The same, as they are sent.");
    setup.fixed(
        TO,
        EndpointType.HOST_AND_PORT.closedToScenes(),
        new Endpoint("127.0.0.1", 9001),
        "The program's host and UDP port.");
    List<String> addresses =
        setup.fixed(
            ADDRESS,
            Types.list(
                Types.checked(
                    Types.text("an address"),
                    text ->
                        text.matches("/[^\\s\\p{Cntrl}]*") && text.length() <= MAX_ADDRESS_LENGTH,
                    "an address starts with /, has no spaces, and at most 1,024 characters"),
                0,
                MAX_VALUES),
            List.of(),
            "One for all the values, or one for each. By default, / and the module's name.");
    if (notes && addresses.size() > 1) {
      setup.refuse(ADDRESS, "notes go to one address");
    } else if (addresses.size() > 1 && addresses.size() != shape.size()) {
      setup.refuse(
          ADDRESS,
          "there are %d addresses for %d values; give one for all, or one for each"
              .formatted(addresses.size(), shape.size()));
    } else if (!notes && shape.size() > MAX_VALUES) {
      setup.refuse("in", "its %d values pass the limit of 4,096".formatted(shape.size()));
    }
    setup.fixed(
        FPS,
        new NumberType(Range.log(0.1, Limits.FRAME_RATE), Unit.PER_SECOND),
        30.0,
        "The most frames a second. Notes are all sent.");
    setup.fixed(
        DELAY,
        new NumberType(Range.linear(-5, 5), Unit.SECONDS),
        0.0,
        "Later than the sound; or earlier, by up to the card's buffer.");
    return tick -> {
      if (in.fresh()) {
        out.next(in.frame().span()).copy(in.frame());
      }
    };
  }
}
