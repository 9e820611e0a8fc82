package cellophone.control;

import static java.util.Objects.requireNonNullElse;

import cellophone.api.Argument;
import cellophone.api.Literal;
import cellophone.api.NumberType;
import cellophone.api.Place;
import cellophone.api.Range;
import cellophone.api.Type;
import cellophone.api.Types;
import cellophone.api.Unit;
import cellophone.patch.Parameter;
import cellophone.patch.PatchPrinter;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The ways to address a parameter: by itself, or with one more part. */
public enum AddressForm {
  PLAIN(""),
  NORM("/norm"),
  RAMP("/ramp"),
  FOLLOW("/follow");

  private static final NumberType FADER = new NumberType(Range.SHARE, Unit.NONE);

  private final String suffix;

  AddressForm(String suffix) {
    this.suffix = suffix;
  }

  /** That of a canonical address. */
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

  /** The address without this form's part. */
  public String strip(String key) {
    return key.substring(0, key.length() - suffix.length());
  }

  /** Whether the parameter's value can be asked for, and reported, in this form. */
  public boolean reports(Parameter parameter) {
    return parameter instanceof Parameter.Settable settable
        && (this == PLAIN || (this == NORM && hasFader(settable)));
  }

  /** The message that tells a value, in only the ints, floats and strings that all clients take. */
  public Message report(AddressSpace.ParameterAddress target, @Nullable Object value) {
    Parameter.Settable parameter = (Parameter.Settable) target.parameter();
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

  /** Where a fader stands for a value, as its type writes it. */
  public static double toFader(Parameter.Settable parameter, Object written) {
    List<String> options = parameter.type().options();
    if (parameter.type() instanceof NumberType number) {
      return number.range().toFader(((Number) written).doubleValue());
    } else if (written instanceof Boolean on) {
      return on ? 1 : 0;
    }
    return Math.max(0, options.indexOf(written)) / Math.max(1.0, options.size() - 1);
  }

  /** The value that the message gives the parameter. A choice may also be given by its number. */
  Literal value(Parameter.Settable parameter, Message message) throws BadMessage {
    List<String> options = parameter.type().options();
    boolean one = message.arguments().size() == 1;
    if (this == NORM) {
      if (!hasFader(parameter) || !one) {
        throw message.refuse(one ? "it has no 0..1 form" : "expected one number from 0 to 1");
      }
      double fader = message.read(0, FADER);
      return new Literal.Text(
          parameter.type() instanceof NumberType number
              ? Double.toString(number.range().fromFader(fader))
              : options.isEmpty()
                  ? Double.toString(fader)
                  : options.get(Math.min(options.size() - 1, (int) (fader * options.size()))),
          Place.MESSAGE);
    }
    if (one && !options.isEmpty() && message.arguments().get(0) instanceof Number) {
      int index = message.read(0, Types.whole(0, options.size() - 1));
      return new Literal.Text(options.get(index), Place.MESSAGE);
    }
    return message.literal();
  }

  /** One argument of an action. */
  double argument(Argument argument, Message message, int index) throws BadMessage {
    // A picture is thousands of numbers, so they skip the way through text.
    if (argument.repeats()
        && message.arguments().get(index) instanceof Number number
        && Double.isFinite(number.doubleValue())) {
      return argument.range().clamp(number.doubleValue());
    }
    return this == NORM && argument.position()
        ? argument.range().fromFader(message.read(index, FADER))
        : message.read(index, new NumberType(argument.range(), Unit.NONE));
  }
}
