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
    if (parameter instanceof Parameter.Numeric) {
      return FADER;
    } else if (parameter instanceof Parameter.Settable settable) {
      return settable.type().equals(Types.SWITCH)
          ? SWITCH
          : !settable.type().options().isEmpty()
              ? MENU
              : settable.write(settable.value()) instanceof Number ? NUMBER : TEXT;
    }
    return parameter instanceof Parameter.Trigger ? BUTTON : ACTION;
  }
}
