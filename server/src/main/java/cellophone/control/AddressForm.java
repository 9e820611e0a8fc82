package cellophone.control;

import static java.util.Objects.requireNonNullElse;

import cellophone.api.Argument;
import cellophone.api.BadValue;
import cellophone.api.Beats;
import cellophone.api.Literal;
import cellophone.api.NumberType;
import cellophone.api.Place;
import cellophone.api.Range;
import cellophone.api.Type;
import cellophone.api.Types;
import cellophone.api.Unit;
import cellophone.patch.ModuleReference;
import cellophone.patch.Parameter;
import cellophone.patch.PatchPrinter;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The ways to address a parameter: plainly, or with a suffix for its 0..1 form, a ramp or
 * following.
 */
public enum AddressForm {
  PLAIN(""),
  NORM("/norm"),
  RAMP("/ramp"),
  FOLLOW("/follow");

  /** A position on a fader. */
  static final NumberType FADER = new NumberType(Range.SHARE, Unit.NONE);

  private final String suffix;

  AddressForm(String suffix) {
    this.suffix = suffix;
  }

  /** The form that a canonical address has. */
  public static AddressForm of(String key) {
    for (AddressForm form : List.of(NORM, RAMP, FOLLOW)) {
      if (key.endsWith(form.suffix)) {
        return form;
      }
    }
    return PLAIN;
  }

  public String suffix() {
    return suffix;
  }

  /** The address without this form's suffix. */
  public String strip(String key) {
    return key.substring(0, key.length() - suffix.length());
  }

  /** Whether the parameter's value can be asked for, and reported, in this form. */
  public boolean reports(Parameter parameter) {
    return parameter instanceof Parameter.Settable settable
        && (this == PLAIN || (this == NORM && hasFader(settable)));
  }

  /**
   * The message that tells a value. It has only ints, floats and strings, which all clients take.
   */
  public Message report(AddressSpace.ParameterAddress target, @Nullable Object value) {
    Parameter.Settable parameter = (Parameter.Settable) target.parameter();
    if (value instanceof ValueInBeats timed) {
      Message number = report(target, timed.number());
      return this == NORM
          ? number
          : Message.of(number.address(), number.arguments().get(0), timed.beats().toString());
    }
    Object written = requireNonNullElse(parameter.write(value), "");
    if (this == NORM) {
      return Message.of(target.address() + suffix, (float) toFader(parameter, written));
    }
    if (written instanceof List<?> list
        && !list.isEmpty()
        && list.stream().noneMatch(item -> item instanceof List || item instanceof Map)) {
      return new Message(target.address(), list.stream().map(AddressForm::narrow).toList());
    }
    return Message.of(target.address(), narrow(written));
  }

  private static Object narrow(Object written) {
    if (written instanceof Boolean on) {
      return on ? 1 : 0;
    } else if (written instanceof Long whole && whole == whole.intValue()) {
      return whole.intValue();
    } else if (written instanceof Number number) {
      return number.floatValue();
    }
    return written instanceof String ? written : PatchPrinter.flow(written);
  }

  private static boolean hasFader(Parameter.Settable parameter) {
    Type<?> type = parameter.type();
    return type instanceof NumberType || type.equals(Types.SWITCH) || !type.options().isEmpty();
  }

  /** The fader's position, from 0 to 1, for a value in the form that its type writes. */
  public static double toFader(Parameter.Settable parameter, Object written) {
    List<String> options = parameter.type().options();
    if (parameter.type() instanceof NumberType number) {
      return number.range().toFader(((Number) written).doubleValue());
    } else if (written instanceof Boolean on) {
      return on ? 1 : 0;
    }
    return Math.max(0, options.indexOf(written)) / Math.max(1.0, options.size() - 1);
  }

  /** The value that the message gives a live number: a Double, or {@link Beats}. */
  Object number(Parameter.Numeric numeric, Message message) throws BadMessage, BadValue {
    if (this == NORM) {
      return numeric.type().range().fromFader(faderPosition(message)) + 0.0;
    }
    List<Object> given = message.arguments();
    // A client may send back what it was told, which is the number and then the beats.
    if (given.size() == 2
        && given.get(0) instanceof Number
        && message.value(1, numeric) instanceof Beats beats) {
      return beats;
    }
    return given.size() == 1 ? message.value(0, numeric) : numeric.read(message.literal());
  }

  /** The value that the message gives any other setting. A choice may be given by its index. */
  Literal literal(Parameter.Settable parameter, Message message) throws BadMessage {
    List<String> options = parameter.type().options();
    if (this == NORM) {
      double fader = faderPosition(message);
      if (!hasFader(parameter)) {
        throw message.refuse("it has no 0..1 form");
      }
      return new Literal.Text(
          parameter.type() instanceof NumberType number
              ? Double.toString(number.range().fromFader(fader))
              : options.isEmpty()
                  ? Double.toString(fader)
                  : options.get(Math.min(options.size() - 1, (int) (fader * options.size()))),
          Place.MESSAGE);
    }
    if (message.arguments().size() == 1
        && !options.isEmpty()
        && message.arguments().get(0) instanceof Number) {
      int index = message.read(0, Types.whole(0, options.size() - 1));
      return new Literal.Text(options.get(index), Place.MESSAGE);
    }
    return message.literal();
  }

  private static double faderPosition(Message message) throws BadMessage {
    if (message.arguments().size() != 1) {
      throw message.refuse("expected one number from 0 to 1");
    }
    return message.number(0, FADER);
  }

  /**
   * The arguments that the message gives an action, with the defaults of those that it leaves out.
   */
  double[] arguments(Parameter.Action action, Message message) throws BadMessage {
    Message flat = message.flattened();
    int given = flat.arguments().size();
    int declared = action.arguments().size();
    Beats held =
        action.arguments().equals(Parameter.Action.NOTE.arguments())
                && given == declared
                && flat.arguments().get(2) instanceof String
            ? flat.length(2).beats()
            : null;
    if (held != null) {
      return new double[] {
        argument(action.arguments().get(0), flat, 0),
        argument(action.arguments().get(1), flat, 1),
        0,
        held.length(),
        held.inBars() ? 1 : 0
      };
    }
    double[] values = new double[Math.max(given, declared)];
    for (int i = 0; i < values.length; i++) {
      Argument argument = action.arguments().get(Math.min(i, declared - 1));
      if ((i >= declared && !argument.repeats()) || (i >= given && argument.fallback().isEmpty())) {
        throw message.refuse("expected " + ModuleReference.usage(action));
      }
      values[i] = i < given ? argument(argument, flat, i) : argument.fallback().orElseThrow();
    }
    return values;
  }

  private double argument(Argument argument, Message message, int index) throws BadMessage {
    // A picture or a sensor's readings are measured, not typed, so their floats are taken as they
    // are.
    if (argument.repeats()
        && message.arguments().get(index) instanceof Number number
        && Double.isFinite(number.doubleValue())) {
      return argument.range().clamp(number.doubleValue());
    }
    return this == NORM && argument.position()
        ? argument.range().fromFader(message.number(index, FADER))
        : message.number(index, new NumberType(argument.range(), Unit.NONE));
  }
}
