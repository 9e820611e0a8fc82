package cellophone.export;

import static java.util.Objects.requireNonNull;

import cellophone.control.AddressForm;
import cellophone.control.AddressSpace;
import cellophone.control.Widget;
import cellophone.patch.Endpoint;
import cellophone.patch.Parameter;
import cellophone.patch.ParameterPath;
import cellophone.patch.Patch;
import cellophone.patch.TempoModule;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * The controls that an export lays out: every live number, switch, choice and trigger, by module.
 *
 * @param server where the surface sends
 * @param replyPort where it listens, if its program cannot receive on the port that it sends from
 */
public record ControlSurface(String title, Endpoint server, int replyPort, List<Panel> panels) {
  /** How often a surface renews its subscriptions, which expire after a minute. */
  static final int RENEW_MILLIS = 20_000;

  /** The controls of one module, of one module within voices or a group, or of all copies. */
  record Panel(String title, List<Row> rows) {}

  /** One control. */
  record Row(String address, String name, Widget widget, Parameter parameter) {
    /** The name, with the unit if that is short. */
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

    /** The fader position of the patch's value, from 0 to 1. */
    double position() {
      return parameter instanceof Parameter.Settable settable
          ? AddressForm.toFader(settable, requireNonNull(settable.write(settable.value())))
          : 0;
    }
  }

  public static ControlSurface of(Patch patch, Endpoint server, int replyPort) {
    Map<String, List<Row>> rows = new LinkedHashMap<>();
    AddressSpace addresses = new AddressSpace(patch);
    // The controls for all copies come first. What a group's parameter feeds is played through
    // that.
    List<AddressSpace.ParameterAddress> targets = new ArrayList<>(addresses.sharedParameters());
    targets.addAll(addresses.parameters());
    Set<String> fed = new HashSet<>();
    addresses.parameters().forEach(each -> fed.addAll(patch.composition().feeds(each.key())));
    targets.removeIf(
        each -> fed.contains(each.module().path().resolve(each.parameter().path()).address()));
    if (!patch.usesTempo()) {
      targets.removeIf(each -> TempoModule.takes(each.module(), each.parameter().name()));
    }
    for (AddressSpace.ParameterAddress target : targets) {
      Widget widget = Widget.of(target.parameter());
      boolean shapes =
          target.parameter() instanceof Parameter.Settable settable && settable.isShape();
      if (!shapes && widget != Widget.TEXT && widget != Widget.ACTION && widget != Widget.NUMBER) {
        ParameterPath path = ParameterPath.ofAddress(target.address()).orElseThrow();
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

  /** Receives the column and row of each panel's title. The panel's controls go beneath it. */
  @FunctionalInterface
  interface PanelWriter {
    void write(Panel panel, int column, int row);
  }

  /** Lays the panels out in columns of about that many rows, and returns the number of columns. */
  int layOut(int rowsPerColumn, PanelWriter writer) {
    int column = 0;
    int row = 0;
    for (Panel panel : panels) {
      if (row > 0 && row + 1 + panel.rows.size() > rowsPerColumn) {
        column++;
        row = 0;
      }
      writer.write(panel, column, row);
      row += panel.rows.size() + 2;
    }
    return column + 1;
  }
}
