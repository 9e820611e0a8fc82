package cellophone.light;

import cellophone.api.Frame;
import cellophone.api.Values;
import cellophone.patch.ModulePlan;
import cellophone.patch.PortRef;

/** The channels of a {@code dmx} module: one or two for each of its values. */
final class DmxChannels extends Channels {
  /** A whole universe, since some lamps misread a short one. */
  private final byte[] levels = new byte[Universe.CHANNELS];

  private final int first;
  private final boolean fine;

  DmxChannels(ModulePlan module, ArtNetTarget target, Context context) {
    super(
        module,
        new PortRef(module.key(), Dmx.OUT),
        module.output(Dmx.OUT).orElseThrow().shape(),
        target,
        context);
    first = (Integer) setting(Dmx.CHANNEL) - 1;
    fine = (Boolean) setting(Dmx.FINE);
  }

  @Override
  int universes() {
    return 1;
  }

  @Override
  byte[] levels(int index) {
    return levels;
  }

  @Override
  boolean needsSync() {
    return false;
  }

  @Override
  void fill(Frame frame, double openness) {
    Values values = (Values) frame;
    for (int i = 0; i < values.size(); i++) {
      long level = Math.round(values.get(i) * openness * (fine ? 0xFFFF : 0xFF));
      if (fine) {
        levels[first + 2 * i] = (byte) (level >> 8);
        levels[first + 2 * i + 1] = (byte) level;
      } else {
        levels[first + i] = (byte) level;
      }
    }
  }
}
