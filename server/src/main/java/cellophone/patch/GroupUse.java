package cellophone.patch;

import cellophone.api.Frame;
import cellophone.api.Literal;
import cellophone.api.Place;
import java.util.List;
import java.util.Map;

/**
 * One use of a group.
 *
 * @param group the name of the group
 * @param out what it gives, as its modules would name that
 * @param inputs by canonical name
 * @param parameters by canonical name
 * @param notes the addresses at which the modules that its notes go to can be played
 */
public record GroupUse(
    String group,
    String help,
    Place definition,
    Place use,
    String out,
    Map<String, Class<? extends Frame>> inputs,
    Map<String, Wiring> parameters,
    List<String> notes) {
  /** How a number follows a parameter. */
  public enum Following {
    /** Its value, perhaps smoothed. */
    AS_IT_IS,
    /** Through a range or a formula. */
    MAPPED,
    /** Through a formula that turns pitches into hertz. */
    AS_PITCH
  }

  /**
   * Where a parameter goes. All addresses are canonical.
   *
   * @param fallback its default
   * @param feeds the settings whose whole value it is
   * @param followers the numbers that follow it in another way
   * @param shapes whatever is worked out from it when the patch is read
   */
  public record Wiring(
      Literal fallback,
      List<String> feeds,
      Map<String, Following> followers,
      List<String> shapes) {}
}
