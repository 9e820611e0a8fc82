package cellophone.export;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.joining;

import cellophone.api.NumberType;
import cellophone.control.Widget;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.UUID;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import java.util.zip.DeflaterOutputStream;

/** Writes a layout for TouchOSC Mk2, with a page for every two columns of controls. */
public final class TouchOscExport {
  private static final int WIDTH = 1024;
  private static final int HEIGHT = 768;
  private static final int TAB_HEIGHT = 48;
  private static final int ROWS = 14;
  private static final int LABEL_WIDTH = 170;
  private static final int CONTROL_WIDTH = 310;
  private static final String AMBER = "<r>0.98</r><g>0.66</g><b>0.24</b><a>1</a>";
  private static final String DARK = "<r>0.06</r><g>0.06</g><b>0.08</b><a>1</a>";
  private static final String LIGHT = "<r>0.9</r><g>0.9</g><b>0.93</b><a>1</a>";

  /** The Lua script that subscribes to the {@code /norm} addresses and renews the subscription. */
  private static final String SCRIPT =
      """
      local renewed = nil
      function update()
        if renewed == nil or getMillis() - renewed > %d then
          renewed = getMillis()
          sendOSC('/server/subscribe', '/norm', %d)
        end
      end
      """;

  private final Map<Integer, StringBuilder> pages = new TreeMap<>();
  private final Map<Integer, List<String>> titles = new HashMap<>();
  private final int rowHeight;
  private int nodes;

  private TouchOscExport(ControlSurface surface) {
    rowHeight =
        (HEIGHT - TAB_HEIGHT - 10)
            / Math.max(
                ROWS,
                surface.panels().stream()
                    .mapToInt(panel -> panel.rows().size() + 1)
                    .max()
                    .orElse(0));
  }

  public static byte[] of(ControlSurface surface) throws IOException {
    TouchOscExport layout = new TouchOscExport(surface);
    surface.layOut(ROWS, layout::panel);
    String pages =
        layout.pages.entrySet().stream()
            .map(
                page ->
                    layout.node(
                        "GROUP",
                        "page" + page.getKey(),
                        frame(0, TAB_HEIGHT, WIDTH, HEIGHT - TAB_HEIGHT),
                        DARK,
                        text("tabLabel", requireNonNull(layout.titles.get(page.getKey())).get(0))
                            + property('c', "tabColorOn", AMBER)
                            + property('c', "tabColorOff", DARK)
                            + property('c', "textColorOn", DARK)
                            + property('c', "textColorOff", LIGHT),
                        "",
                        children(page.getValue())))
            .collect(joining());
    String pager =
        layout.node(
            "PAGER",
            "pages",
            frame(0, 0, WIDTH, HEIGHT),
            DARK,
            flags("tabbar", "tabLabels")
                + number("tabbarSize", TAB_HEIGHT)
                + number("textSizeOn", 14)
                + number("textSizeOff", 14),
            value("page", "0"),
            children(pages));
    String root =
        layout.node(
            "GROUP",
            surface.title(),
            frame(0, 0, WIDTH, HEIGHT),
            DARK,
            text("script", SCRIPT.formatted(ControlSurface.RENEW_MILLIS, surface.replyPort())),
            "",
            children(pager));
    ByteArrayOutputStream packed = new ByteArrayOutputStream();
    try (OutputStream out = new DeflaterOutputStream(packed)) {
      out.write(
          ("<?xml version='1.0' encoding='UTF-8'?><lexml version='3'>" + root + "</lexml>")
              .getBytes(UTF_8));
    }
    return packed.toByteArray();
  }

  private void panel(ControlSurface.Panel panel, int column, int row) {
    StringBuilder page = pages.computeIfAbsent(column / 2, number -> new StringBuilder());
    titles.computeIfAbsent(column / 2, number -> new ArrayList<>()).add(panel.title());
    int x = 12 + column % 2 * WIDTH / 2;
    int y = 8 + row * rowHeight;
    page.append(
        label(
            panel.title(), frame(x, y, LABEL_WIDTH + CONTROL_WIDTH, rowHeight - 6), 20, 1, AMBER));
    for (ControlSurface.Row control : panel.rows()) {
      y += rowHeight;
      page.append(label(control.name(), frame(x, y, LABEL_WIDTH, rowHeight - 6), 16, 1, LIGHT))
          .append(control(control, x + LABEL_WIDTH, y));
    }
  }

  private String control(ControlSurface.Row row, int x, int y) {
    String whole = frame(x, y, CONTROL_WIDTH, rowHeight - 6);
    String norm = row.address() + "/norm";
    int options = row.options().size();
    return switch (row.widget()) {
      case FADER ->
          node(
              "FADER",
              row.name(),
              whole,
              AMBER,
              flags("bar", "cursor")
                  + number("orientation", 1)
                  + number("response", 0)
                  + number("responseFactor", 100),
              value("x", NumberType.format(row.position())),
              message(norm, 1));
      case MENU ->
          node(
                  "RADIO",
                  row.name(),
                  whole,
                  AMBER,
                  number("steps", options) + number("radioType", 0) + number("orientation", 1),
                  value("x", "" + Math.round(row.position() * (options - 1))),
                  message(norm, 1.0 / Math.max(1, options - 1)))
              + IntStream.range(0, options)
                  .mapToObj(
                      i ->
                          label(
                              row.options().get(i),
                              frame(
                                  x + i * CONTROL_WIDTH / options,
                                  y,
                                  CONTROL_WIDTH / options,
                                  rowHeight - 6),
                              11,
                              2,
                              LIGHT))
                  .collect(joining());
      default ->
          node(
              "BUTTON",
              row.name(),
              frame(x, y, 2 * rowHeight, rowHeight - 6),
              AMBER,
              flags("press", "release")
                  + number("buttonType", row.widget() == Widget.SWITCH ? 2 : 0),
              value("x", NumberType.format(row.position())),
              message(row.widget() == Widget.SWITCH ? norm : row.address(), 1));
    };
  }

  /** A label is not interactive, or it would take the touches meant for the control under it. */
  private String label(String words, String frame, int size, int align, String colour) {
    return node(
        "LABEL",
        "label",
        frame,
        DARK,
        number("textSize", size)
            + number("textAlignH", align)
            + number("textAlignV", 2)
            + property('c', "textColor", colour),
        value("text", cdata(words)),
        "");
  }

  private String node(
      String type,
      String name,
      String frame,
      String colour,
      String properties,
      String values,
      String rest) {
    boolean interactive = !type.equals("LABEL");
    String common =
        text("name", name)
            + frame
            + property('c', "color", colour)
            + flags("visible")
            + number("shape", 1)
            + property('f', "cornerRadius", "3")
            + Stream.of("background", "interactive")
                .map(key -> property('b', key, interactive ? "1" : "0"))
                .collect(joining())
            + property('b', "outline", "0");
    return "<node ID='%s' type='%s'><properties>%s</properties><values>%s</values>%s</node>"
        .formatted(
            UUID.nameUUIDFromBytes(("node " + nodes++).getBytes(UTF_8)),
            type,
            common + properties,
            values + value("touch", "false"),
            rest);
  }

  private static String children(CharSequence nodes) {
    return "<children>" + nodes + "</children>";
  }

  private static String message(String address, double scale) {
    String partial =
        "<partial><type>%s</type><conversion>%s</conversion><value>%s</value><scaleMin>0</scaleMin><scaleMax>%s</scaleMax></partial>";
    return "<messages><osc><enabled>1</enabled><send>1</send><receive>1</receive><feedback>0</feedback><connections>11111</connections>"
        + "<triggers><trigger><var>"
        + cdata("x")
        + "</var><condition>ANY</condition></trigger></triggers>"
        + "<path>"
        + partial.formatted("CONSTANT", "STRING", cdata(address), 1)
        + "</path>"
        + "<arguments>"
        + partial.formatted("VALUE", "FLOAT", cdata("x"), NumberType.format(scale))
        + "</arguments></osc></messages>";
  }

  private static String value(String key, String initial) {
    return "<value><key>%s</key><locked>0</locked><lockedDefaultCurrent>0</lockedDefaultCurrent><default>%s</default><defaultPull>0</defaultPull></value>"
        .formatted(cdata(key), initial);
  }

  private static String frame(int x, int y, int width, int height) {
    return property(
        'r', "frame", "<x>%d</x><y>%d</y><w>%d</w><h>%d</h>".formatted(x, y, width, height));
  }

  private static String flags(String... keys) {
    return Stream.of(keys).map(key -> property('b', key, "1")).collect(joining());
  }

  private static String number(String key, int value) {
    return property('i', key, "" + value);
  }

  private static String text(String key, String value) {
    return property('s', key, cdata(value));
  }

  private static String property(char type, String key, String value) {
    return "<property type='"
        + type
        + "'><key>"
        + cdata(key)
        + "</key><value>"
        + value
        + "</value></property>";
  }

  private static String cdata(String text) {
    return "<![CDATA["
        + text.replaceAll("[\\p{Cc}&&[^\n]]", "\ufffd").replace("]]>", "]]]]><![CDATA[>")
        + "]]>";
  }
}
