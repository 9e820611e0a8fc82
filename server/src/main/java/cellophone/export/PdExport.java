package cellophone.export;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;

import cellophone.support.Printable;
import java.util.ArrayList;
import java.util.List;

/** Writes a patch for vanilla Pure Data. Each control's receive name is its OSC address. */
public final class PdExport {
  private static final int ROWS = 30;
  private static final int COLUMN_WIDTH = 330;
  private static final int ROW_HEIGHT = 21;
  private static final int TOP = 70;
  private static final String COLOURS = "#fcfcfc #000000 #000000";

  private final List<String> controls = new ArrayList<>();
  private final List<String> boxes = new ArrayList<>();
  private final List<String> cords = new ArrayList<>();

  private PdExport() {}

  public static byte[] of(ControlSurface surface) {
    PdExport pd = new PdExport();
    pd.connection(surface);
    int columns = surface.layOut(ROWS, pd::panel);
    List<String> records = new ArrayList<>();
    records.add(
        "#N canvas 20 40 %d %d 10"
            .formatted(Math.min(1400, 20 + columns * COLUMN_WIDTH), TOP + (ROWS + 1) * ROW_HEIGHT));
    records.add("#X text 15 10 " + escape("Cellophone: " + surface.title()));
    records.add(
        "#X text 15 30 "
            + escape("It plays " + surface.server() + ". To change that, open pd wiring."));
    records.addAll(pd.controls);
    records.add("#N canvas 60 80 900 600 wiring 0");
    records.addAll(pd.boxes);
    records.addAll(pd.cords);
    records.add("#X restore 420 10 pd wiring");
    return records.stream().collect(joining(";\n", "", ";\n")).getBytes(UTF_8);
  }

  private static String escape(String text) {
    return Printable.of(text).replaceAll("[\\\\;,$]", "\\\\$0");
  }

  private void connection(ControlSurface surface) {
    int start = chain("obj loadbang", "obj t b b");
    int socket =
        chain("obj r \\$0-out", "obj list prepend send", "obj list trim", "obj netsend -u -b");
    cord(
        start,
        1,
        chain("msg connect " + escape(surface.server().host()) + " " + surface.server().port()));
    cord(boxes.size() - 1, 0, socket);
    int first = boxes.size();
    chain(
        "obj metro " + ControlSurface.RENEW_MILLIS,
        "msg list / fps 0 \\, list /norm fps 0",
        "obj oscformat server subscribe",
        "obj s \\$0-out");
    cord(start, 0, first);
    first = boxes.size();
    chain("obj oscparse", "obj list trim", "obj s \\$0-in");
    cord(socket, 1, first);
  }

  private void panel(ControlSurface.Panel panel, int column, int row) {
    int x = 15 + column * COLUMN_WIDTH;
    int y = TOP + row * ROW_HEIGHT;
    controls.add(
        "#X obj %d %d cnv 15 %d 17 empty empty %s 5 9 0 12 #303040 #ffffff 0"
            .formatted(x, y, COLUMN_WIDTH - 20, panel.title()));
    for (ControlSurface.Row control : panel.rows()) {
      y += ROW_HEIGHT;
      controls.add("#X text %d %d %s".formatted(x, y, escape(control.label())));
      control(control, x + 115, y);
    }
  }

  private void control(ControlSurface.Row row, int x, int y) {
    String address = row.address();
    String names = "\\$0%s %s empty 0 0 0 10 %s".formatted(address, address, COLOURS);
    int steps = Math.max(1, row.options().size() - 1);
    switch (row.widget()) {
      case FADER -> {
        controls.add(
            "#X obj %d %d hsl 125 15 0 1 0 0 \\$0%s/norm %s/norm empty 0 0 0 10 %s 0 1"
                .formatted(x, y, address, address, COLOURS));
        controls.add(
            "#X obj %d %d nbx 7 15 -1e+37 1e+37 0 0 %s 0 256".formatted(x + 130, y, names));
        send(address + "/norm");
        display(address + "/norm", address + "/norm", 1);
        display(address, address, 1);
      }
      case SWITCH -> {
        controls.add("#X obj %d %d tgl 15 0 %s 0 1".formatted(x, y, names));
        display(address, address, 1);
      }
      case MENU -> {
        controls.add("#X obj %d %d hradio 15 1 0 %d %s 0".formatted(x, y, steps + 1, names));
        controls.add(
            "#X symbolatom %d %d 11 0 0 0 - %s/word - 0"
                .formatted(x + Math.max(110, 15 * steps + 20), y, address));
        display(address + "/norm", address, steps);
        chain(receiverOf(address), "obj list", "obj s " + address + "/word");
      }
      default -> controls.add("#X obj %d %d bng 15 250 50 0 %s".formatted(x, y, names));
    }
    send(address);
  }

  private void send(String address) {
    chain("obj r \\$0" + address, "obj oscformat" + address.replace('/', ' '), "obj s \\$0-out");
  }

  /**
   * Shows incoming values on a control. {@code set} does so without output, which prevents a loop.
   */
  private void display(String address, String control, int factor) {
    chain(
        receiverOf(address),
        // A number in beats is followed by those.
        "obj list split 1",
        "obj route float",
        "obj expr " + (factor == 1 ? "$f1" : "rint($f1*" + factor + ")").replace("$", "\\$"),
        "msg set \\$1",
        "obj s " + control);
  }

  private static String receiverOf(String address) {
    return "obj r \\$0-in" + address.replace("/", "\nobj route ");
  }

  /**
   * Adds a row of boxes, each wired to the next, and returns the index of the last. A text with
   * line breaks makes several boxes.
   */
  private int chain(String... texts) {
    int y = 10 + 30 * (int) boxes.stream().filter(box -> box.matches("#X \\w+ 10 .*")).count();
    int x = 10;
    for (String text : String.join("\n", texts).split("\n", -1)) {
      boxes.add("#X %s %d %d %s".formatted(text.substring(0, 3), x, y, text.substring(4)));
      if (x > 10) {
        cord(boxes.size() - 2, 0, boxes.size() - 1);
      }
      x += 7 * text.length();
    }
    return boxes.size() - 1;
  }

  private void cord(int from, int outlet, int to) {
    cords.add("#X connect %d %d %d 0".formatted(from, outlet, to));
  }
}
