package cellophone.export;

import static java.util.Objects.requireNonNull;

import cellophone.control.AddressForm;
import cellophone.control.AddressSpace;
import cellophone.control.Widget;
import cellophone.patch.Endpoint;
import cellophone.patch.Parameter;
import cellophone.patch.ParameterPath;
import cellophone.patch.Patch;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/**
 * What is worth a control while playing: every live number, switch, choice and trigger, by module.
 *
 * @param server where the surface sends
 * @param replyPort where it listens, if it cannot hear on the port that it sends from
 */
public record ControlSurface(String title, Endpoint server, int replyPort, List<Panel> panels) {
  /** Subscriptions lapse after a minute. */
  static final int RENEW_MILLIS = 20_000;

  /** The controls of one module, or of one module within voices. */
  record Panel(String title, List<Row> rows) {}

  /** One control. */
  record Row(String address, String name, Widget widget, Parameter parameter) {
    /** With its unit. */
    String label() {
      String unit =
          parameter instanceof Parameter.Numeric numeric ? numeric.type().unit().symbol() : "";
      return unit.isEmpty() || unit.length() > 5 ? name : name + " (" + unit + ")";
    }

    List<String> options() {
      return parameter instanceof Parameter.Settable settable
          ? settable.type().options()
          : List.of();
    }

    /** Where its fader stands in the patch. */
    double position() {
      return parameter instanceof Parameter.Settable settable
          ? AddressForm.toFader(settable, requireNonNull(settable.writtenValue()))
          : 0;
    }
  }

  public static ControlSurface of(Patch patch, Endpoint server, int replyPort) {
    Map<String, List<Row>> rows = new LinkedHashMap<>();
    for (AddressSpace.ParameterAddress target : new AddressSpace(patch).parameters()) {
      Widget widget = Widget.of(target.parameter());
      boolean shapes =
          target.parameter() instanceof Parameter.Settable settable && settable.isShape();
      if (!shapes && widget != Widget.TEXT && widget != Widget.ACTION && widget != Widget.NUMBER) {
        ParameterPath path = target.module().spelledPath().resolve(target.parameter().path());
        rows.computeIfAbsent(path.module().toString(), title -> new ArrayList<>())
            .add(new Row(target.address(), path.name(), widget, target.parameter()));
      }
    }
    return new ControlSurface(
        patch.title(),
        server,
        replyPort,
        rows.entrySet().stream().map(each -> new Panel(each.getKey(), each.getValue())).toList());
  }

  /** Is told where each panel's title goes, in columns and rows. Its controls follow beneath. */
  @FunctionalInterface
  interface Placer {
    void place(Panel panel, int column, int row);
  }

  /** Fills columns of about that many rows, and returns how many there are. */
  int layOut(int rowsAColumn, Placer placer) {
    int column = 0;
    int row = 0;
    for (Panel panel : panels) {
      if (row > 0 && row + 1 + panel.rows.size() > rowsAColumn) {
        column++;
        row = 0;
      }
      placer.place(panel, column, row);
      row += panel.rows.size() + 2;
    }
    return column + 1;
  }
}
