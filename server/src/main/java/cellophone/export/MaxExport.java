package cellophone.export;

import static java.nio.charset.StandardCharsets.UTF_8;

import cellophone.api.Range;
import cellophone.patch.Parameter;
import cellophone.support.Json;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Supplier;
import java.util.stream.Stream;

/** Writes a Max patcher of stock objects. It opens in presentation mode, which hides the wiring. */
public final class MaxExport {
  private static final int ROWS = 28;
  private static final int COLUMN_WIDTH = 340;
  private static final int ROW_HEIGHT = 24;
  private static final int TOP = 50;

  private final List<Object> boxes = new ArrayList<>();
  private final List<Object> lines = new ArrayList<>();

  /** The prefix of send and receive names. They are global in Max, so each server needs its own. */
  private final String prefix;

  private int wiringRow;
  private int wiringColumn;

  private MaxExport(ControlSurface surface) {
    prefix = "cellophone-" + surface.replyPort();
  }

  public static byte[] of(ControlSurface surface) {
    MaxExport max = new MaxExport(surface);
    max.presented(
        "comment",
        1,
        0,
        Map.of("text", "Cellophone: " + surface.title(), "fontsize", 16),
        15,
        10,
        600);
    max.connection(surface);
    int columns = surface.layOut(ROWS, max::panel);
    Map<String, Object> patcher = new LinkedHashMap<>();
    patcher.put("fileversion", 1);
    patcher.put(
        "appversion",
        Map.of("major", 8, "minor", 5, "revision", 5, "architecture", "x64", "modernui", 1));
    patcher.put("classnamespace", "box");
    patcher.put(
        "rect",
        List.of(
            40, 80, Math.min(1400, 20 + columns * COLUMN_WIDTH), TOP + (ROWS + 1) * ROW_HEIGHT));
    patcher.put("openinpresentation", 1);
    patcher.put("boxes", max.boxes);
    patcher.put("lines", max.lines);
    return Json.indented(Map.of("patcher", patcher)).getBytes(UTF_8);
  }

  private void connection(ControlSurface surface) {
    String subscribe =
        "/server/subscribe / %d fps 0, /server/subscribe /norm %d"
            .formatted(surface.replyPort(), surface.replyPort());
    chain(
        object("loadmess 1", 1, 1),
        object("metro " + ControlSurface.RENEW_MILLIS, 2, 1),
        box("message", 2, 1, Map.of("text", subscribe), 420),
        object("s " + prefix + "-out", 1, 0));
    chain(
        object("r " + prefix + "-out", 0, 1),
        object("udpsend " + surface.server().host() + " " + surface.server().port(), 1, 0));
    chain(object("udpreceive " + surface.replyPort(), 1, 1), object("s " + prefix + "-in", 1, 0));
  }

  private void panel(ControlSurface.Panel panel, int column, int row) {
    int x = 15 + column * COLUMN_WIDTH;
    int y = TOP + row * ROW_HEIGHT;
    presented(
        "comment", 1, 0, Map.of("text", panel.title(), "fontface", 1), x, y, COLUMN_WIDTH - 20);
    chain();
    for (ControlSurface.Row control : panel.rows()) {
      y += ROW_HEIGHT;
      presented(
          "comment",
          1,
          0,
          Map.of("text", control.label(), "hint", control.parameter().help()),
          x,
          y,
          115);
      control(control, x + 115, y);
    }
  }

  private void control(ControlSurface.Row row, int x, int y) {
    String address = row.address();
    switch (row.widget()) {
      case FADER -> {
        Range range = ((Parameter.Numeric) row.parameter()).type().range();
        bind(
            address + "/norm",
            "set",
            () -> presented("slider", 1, 1, Map.of("floatoutput", 1, "size", 1.0), x, y, 130));
        bind(
            address,
            "set",
            () -> presented(range.whole() ? "number" : "flonum", 1, 2, Map.of(), x + 135, y, 70));
      }
      case SWITCH -> bind(address, "set", () -> presented("toggle", 1, 1, Map.of(), x, y, 20));
      case MENU -> {
        List<String> items =
            row.options().stream().flatMap(option -> Stream.of(",", option)).skip(1).toList();
        bind(
            address,
            "setsymbol",
            () -> presented("umenu", 1, 3, Map.of("items", items), x, y, 130));
      }
      default ->
          chain(
              presented("button", 1, 1, Map.of(), x, y, 20),
              box("message", 2, 1, Map.of("text", address), 200),
              object("s " + prefix + "-out", 1, 0));
    }
  }

  /**
   * Wires a control to an address in both directions. The set message shows a value without sending
   * it, which prevents a loop.
   */
  private void bind(String address, String setMessage, Supplier<String> control) {
    chain(
        object("r " + prefix + "-in", 0, 1),
        object("route " + address, 2, 2),
        // Only the first argument, since a number in beats is followed by those.
        box("message", 2, 1, Map.of("text", setMessage + " $1"), 100),
        control.get(),
        object("prepend " + address, 1, 1),
        object("s " + prefix + "-out", 1, 0));
  }

  private String object(String text, int inlets, int outlets) {
    return box("newobj", inlets, outlets, Map.of("text", text), 14 + 7 * text.length());
  }

  private String presented(
      String kind,
      int inlets,
      int outlets,
      Map<String, Object> attributes,
      int x,
      int y,
      int width) {
    Map<String, Object> all = new HashMap<>(attributes);
    all.put("presentation", 1);
    all.put("presentation_rect", List.of(x, y, width, 20));
    return box(kind, inlets, outlets, all, width);
  }

  private String box(
      String kind, int inlets, int outlets, Map<String, Object> attributes, int width) {
    String id = "obj-" + (boxes.size() + 1);
    Map<String, Object> box = new TreeMap<>(attributes);
    box.putAll(
        Map.of(
            "id",
            id,
            "maxclass",
            kind,
            "numinlets",
            inlets,
            "numoutlets",
            outlets,
            "patching_rect",
            List.of(15 + wiringColumn, 15 + 36 * wiringRow, width, 22)));
    if (outlets > 0) {
      box.put("outlettype", Collections.nCopies(outlets, ""));
    }
    wiringColumn += width + 15;
    boxes.add(Map.of("box", box));
    return id;
  }

  /** Wires each box to the next, and starts a new row of the wiring. */
  private void chain(String... ids) {
    for (int i = 1; i < ids.length; i++) {
      lines.add(
          Map.of(
              "patchline",
              Map.of("source", List.of(ids[i - 1], 0), "destination", List.of(ids[i], 0))));
    }
    wiringRow++;
    wiringColumn = 0;
  }
}
