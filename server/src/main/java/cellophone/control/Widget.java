package cellophone.control;

import cellophone.api.Types;
import cellophone.patch.Parameter;

/** What a parameter is on a control surface. */
public enum Widget {
  FADER,
  SWITCH,
  MENU,
  /** A size or another number that shapes the module. */
  NUMBER,
  TEXT,
  BUTTON,
  ACTION;

  public static Widget of(Parameter parameter) {
    if (parameter instanceof Parameter.Dial) {
      return FADER;
    } else if (parameter instanceof Parameter.Valued valued) {
      return valued.type().equals(Types.SWITCH)
          ? SWITCH
          : !valued.type().options().isEmpty()
              ? MENU
              : valued.written() instanceof Number ? NUMBER : TEXT;
    }
    return parameter instanceof Parameter.Button ? BUTTON : ACTION;
  }
}
