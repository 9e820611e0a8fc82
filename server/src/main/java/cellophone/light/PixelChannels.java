package cellophone.light;

import static java.util.Objects.requireNonNull;

import cellophone.api.Frame;
import cellophone.api.Grid;
import cellophone.api.Shape;
import cellophone.colour.Colours;
import cellophone.colour.Palette;
import cellophone.patch.ModulePlan;
import java.util.stream.IntStream;

/** The channels of an {@code artnet} module: three for each cell of its grid. */
final class PixelChannels extends Channels {
  /** Each state's three bytes, in the order in which the pixels take them. */
  private final int[] colours;

  private final byte[][] levels;

  PixelChannels(ModulePlan module, ArtNetTarget target, Context context) {
    super(module, module.inputs().get(0).sources().get(0), gridOf(module), target, context);
    Shape<?> grid = gridOf(module);
    colours = new int[grid.states()];
    levels = new byte[ArtNet.universes(grid)][];
    for (int index = 0; index < levels.length; index++) {
      int left = grid.size() - index * ArtNet.PIXELS_PER_UNIVERSE;
      levels[index] = new byte[3 * Math.min(ArtNet.PIXELS_PER_UNIVERSE, left)];
    }
  }

  private static Shape<?> gridOf(ModulePlan module) {
    return requireNonNull(module.inputs().get(0).shape());
  }

  @Override
  int universes() {
    return levels.length;
  }

  @Override
  byte[] levels(int index) {
    return levels[index];
  }

  @Override
  boolean needsSync() {
    return true;
  }

  @Override
  void fill(Frame frame, double openness) {
    updateColours((Double) setting("brightness") * openness);
    boolean serpentine = (Boolean) setting("serpentine");
    Grid picture = (Grid) frame;
    int width = picture.width();
    int pixel = 0;
    for (byte[] universe : levels) {
      for (int at = 0; at < universe.length; at += 3, pixel++) {
        int row = pixel / width;
        int x = serpentine && row % 2 == 1 ? width - 1 - pixel % width : pixel % width;
        int colour = colours[picture.get(x, row)];
        universe[at] = (byte) (colour >> 16);
        universe[at + 1] = (byte) (colour >> 8);
        universe[at + 2] = (byte) colour;
      }
    }
  }

  private void updateColours(double brightness) {
    Colours own = (Colours) setting("colours");
    Colours palette = own.stops().isEmpty() ? ((Palette) setting("palette")).colours() : own;
    String order = ((ArtNet.ColourOrder) setting("order")).name();
    double gamma = (Double) setting("gamma");
    int[] corrected =
        IntStream.range(0, 256)
            .map(level -> (int) Math.round(255 * brightness * Math.pow(level / 255.0, gamma)))
            .toArray();
    for (int state = 0; state < colours.length; state++) {
      int rgb = palette.colour(state, colours.length);
      int bytes = 0;
      for (int i = 0; i < order.length(); i++) {
        bytes = bytes << 8 | corrected[rgb >> (8 * "BGR".indexOf(order.charAt(i))) & 0xFF];
      }
      colours[state] = bytes;
    }
  }
}
