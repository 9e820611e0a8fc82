package cellophone.light;

import cellophone.api.Grid;
import cellophone.api.NumberType;
import cellophone.api.Processor;
import cellophone.api.Range;
import cellophone.api.Setup;
import cellophone.api.Shape;
import cellophone.api.Type;
import cellophone.api.Types;
import cellophone.api.Unit;
import cellophone.colour.ColourTypes;
import cellophone.colour.Colours;
import cellophone.colour.Palette;
import cellophone.patch.Catalog;
import cellophone.patch.Endpoint;
import cellophone.patch.EndpointType;

/**
 * The {@code artnet} module type. It only declares parameters: {@link PixelChannels} reads its
 * source and makes the channels.
 */
public final class ArtNet implements Catalog.IoType {
  /** The order in which a pixel takes its colours. */
  enum ColourOrder {
    RGB,
    GRB,
    BRG,
    BGR,
    RBG,
    GBR
  }

  static final int PIXELS_PER_UNIVERSE = 170;
  static final int PORT = 6454;
  static final String UNIVERSE = "universe";
  static final int UNIVERSES = 32_768;
  private static final int MOST_UNIVERSES = 1024;

  /** Made by the service loader. */
  public ArtNet() {}

  static int universes(Shape<?> grid) {
    return (grid.size() - 1) / PIXELS_PER_UNIVERSE + 1;
  }

  @Override
  public String name() {
    return "artnet";
  }

  @Override
  public String help() {
    return "Sends a grid to LED pixels over Art-Net, a cell a pixel, in step with the sound.";
  }

  @Override
  public Processor declare(Setup setup) {
    Shape<Grid> shape =
        setup.input("in", Grid.class, "The grid. Crop it to the wall's size.").shape();
    declareTo(setup, EndpointType.withUsualPort(PORT));
    int first =
        setup.fixed(
            UNIVERSE, Types.whole(0, UNIVERSES - 1), 0, "The first. Each takes 170 pixels.");
    int needed = universes(shape);
    if (needed > MOST_UNIVERSES || first + needed > UNIVERSES) {
      setup.refuse(
          "in",
          "its %d cells need %d universes; the limit is 1,024, and the last is 32767"
              .formatted(shape.size(), needed));
    }
    declareTiming(setup, "the lookahead");
    setup.live("serpentine", Types.SWITCH, false, "Every second row runs backwards.");
    setup.live("order", Types.choice(ColourOrder.class), ColourOrder.RGB, "Of a pixel's colours.");
    setup.live("palette", Types.choice(Palette.class), Palette.HEAT, "The colours of the states.");
    setup.live(
        "colours",
        ColourTypes.GRADIENT_OR_NONE,
        Colours.NONE,
        "As a view's. They replace the palette.");
    setup.number("brightness", Range.SHARE, Unit.NONE, 1, "Scales all colours.");
    setup.number(
        "gamma",
        Range.linear(1, 3),
        Unit.NONE,
        2.2,
        "1 where the controller corrects for the eye itself.");
    return tick -> {};
  }

  static void declareTo(Setup setup, Type<Endpoint> type) {
    setup.fixed(
        "to", type, new Endpoint("127.0.0.1", PORT), "The controller, or a broadcast address.");
  }

  static void declareTiming(Setup setup, String lead) {
    setup.fixed(
        "fps",
        new NumberType(Range.log(1, 120), Unit.PER_SECOND),
        40.0,
        "The most frames a second.");
    setup.fixed(
        "delay",
        new NumberType(Range.linear(-5, 5), Unit.SECONDS),
        0.0,
        "Later than the sound; or earlier, by up to " + lead + ".");
  }
}
