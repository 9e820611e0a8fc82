package cellophone.patch;

import cellophone.api.In;
import cellophone.api.ModuleType;
import cellophone.api.Out;
import cellophone.api.Processor;
import cellophone.api.Setup;
import cellophone.api.Values;

/** Makes one port of a list of values that is given to a group, for the formulas inside that. */
record JoinedInput() implements ModuleType {
  static final String IN = "in";

  @Override
  public String name() {
    return "input";
  }

  @Override
  public String help() {
    return "The values that the group is given, end to end.";
  }

  @Override
  public Processor declare(Setup setup) {
    In<Values> in = setup.input(IN, Values.class, "The sources.");
    Out<Values> out = setup.output("out", in.shape(), "Their values.");
    return tick -> out.next(in.frame().span()).copy(in.frame());
  }
}
