package cellophone.picture;

import static java.nio.charset.StandardCharsets.UTF_8;

import cellophone.api.BadValue;
import cellophone.api.Grid;
import cellophone.api.Literal;
import cellophone.api.Names;
import cellophone.api.Place;
import cellophone.api.Type;
import cellophone.api.Types;
import cellophone.colour.ColourTypes;
import cellophone.colour.Colours;
import cellophone.colour.Palette;
import cellophone.control.AddressSpace;
import cellophone.control.AddressSpace.StreamAddress;
import cellophone.patch.BadPatch;
import cellophone.patch.ModulePlan;
import cellophone.patch.PortRef;
import cellophone.patch.StreamStyle;
import java.net.URLDecoder;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * What an address such as {@code /view/cells?crop=0,0,64,72} shows. An option with a mistake keeps
 * its default, so the wall shows all that it can. Without a grid or a valid crop it shows nothing.
 */
public final class Wall {
  /** How a picture meets a screen of another shape. */
  enum Fit {
    CONTAIN,
    COVER,
    FILL
  }

  /** With {@code AUTO}, the page passes over a WebGL that has no graphics card behind it. */
  enum WebGl {
    AUTO,
    ON,
    OFF
  }

  private static final List<String> OPTIONS =
      List.of("palette", "colours", "smooth", "crop", "fit", "delay", "size", "fps", "webgl");

  /** Not that of a message, whose numbers are clamped in silence. */
  private static final Place ADDRESS = Place.of("address", Path.of(""));

  private final Map<String, String> given = new LinkedHashMap<>();
  private final List<String> mistakes = new ArrayList<>();
  private final @Nullable StreamAddress cells;
  private final @Nullable StreamAddress look;
  private final @Nullable Layout layout;
  private final StreamStyle style;
  private final Colours colours;
  private final boolean smooth;
  private final WebGl webgl;
  private final Fit fit;

  /**
   * @param name of a view or any other grid, with slashes or dots
   * @param query the options, as they stand in an address
   */
  public Wall(AddressSpace addresses, String name, String query) {
    String wanted = AddressSpace.canonical("/" + name.replace('.', '/').replaceFirst("^/", ""));
    cells =
        grids(addresses)
            .filter(each -> AddressSpace.canonical(each.base()).equals(wanted))
            .findFirst()
            .orElse(null);
    look = cells == null ? null : lookOf(addresses, cells).orElse(null);
    if (cells == null) {
      List<String> names = grids(addresses).map(each -> each.base().substring(1)).toList();
      String missing = wanted.replaceFirst("^/", "");
      mistakes.add(
          "there is no view or grid '%s'%s"
              .formatted(
                  missing,
                  names.isEmpty() ? "; the patch has none" : Names.suggest(missing, names)));
    }
    split(query);
    Palette palette = option("palette", Types.choice(Palette.class), Palette.HEAT);
    colours = option("colours", ColourTypes.GRADIENT, palette.colours());
    given.replace("smooth", "", "on");
    smooth = option("smooth", Types.SWITCH, false);
    webgl = option("webgl", Types.choice(WebGl.class), WebGl.AUTO);
    fit = option("fit", Types.choice(Fit.class), Fit.CONTAIN);
    style = readStyle();
    // A crop that is still among the given options has a mistake.
    layout = cells == null || given.containsKey("crop") ? null : layOut(cells);
  }

  /** The name of the patch's first view, or else of its first grid. */
  public static Optional<String> first(AddressSpace addresses) {
    return Stream.concat(
            grids(addresses).filter(each -> lookOf(addresses, each).isPresent()), grids(addresses))
        .findFirst()
        .map(each -> each.base().substring(1));
  }

  private static Stream<StreamAddress> grids(AddressSpace addresses) {
    return addresses.streams().stream().filter(each -> each.shape().kind() == Grid.class);
  }

  private static Optional<StreamAddress> lookOf(AddressSpace addresses, StreamAddress grid) {
    ModulePlan module = addresses.patch().module(grid.source().module());
    PortRef port = new PortRef(module.key(), View.LOOK);
    return module.type() instanceof View
        ? addresses.streams().stream().filter(each -> each.source().equals(port)).findFirst()
        : Optional.empty();
  }

  private void split(String query) {
    for (String option : query.split("&", -1)) {
      String[] parts = option.split("=", 2);
      String key = Names.canonical(decode(parts[0]));
      if (key.isEmpty() || key.equals("token")) {
        continue;
      }
      if (!OPTIONS.contains(key)) {
        mistakes.add("unknown option '" + key + "'" + Names.suggest(key, OPTIONS));
      } else if (look != null && key.matches("palette|colours|smooth")) {
        mistakes.add(
            "%s: a view has its own '%s', in the patch"
                .formatted(key, key.equals("smooth") ? "edges" : "colours"));
      } else if (given.putIfAbsent(key, parts.length > 1 ? decode(parts[1]) : "") != null) {
        mistakes.add(key + ": it is given twice");
      }
    }
  }

  private static String decode(String text) {
    return URLDecoder.decode(text.replaceAll("%(?!\\p{XDigit}{2})", "%25"), UTF_8).strip();
  }

  private static Literal literal(String text) {
    List<Literal> items =
        Stream.of(text.replaceAll("^\\[|]$", "").split(",", -1))
            .<Literal>map(each -> new Literal.Text(each, ADDRESS))
            .toList();
    return items.size() == 1 ? items.get(0) : new Literal.Items(items, ADDRESS);
  }

  private <T> T option(String key, Type<T> type, T fallback) {
    String text = given.get(key);
    try {
      return text == null ? fallback : type.read(literal(text));
    } catch (BadValue e) {
      boolean cutOff = key.equals("colours") && "".equals(text);
      mistakes.add(key + ": " + (cutOff ? "in an address, leave out each #" : e.why()));
      return fallback;
    }
  }

  /** Takes the options of the stream that are valid out of {@link #given}. */
  private StreamStyle readStyle() {
    given.remove("crop", "");
    Literal.Fields options =
        new Literal.Fields(Map.of(), Place.MESSAGE)
            .with("size", literal("2048"))
            .with("fps", literal("60"));
    StreamStyle style = styleOf(options);
    for (String key : List.of("size", "fps", "delay", "crop")) {
      String text = given.get(key);
      if (text == null) {
        continue;
      }
      try {
        Literal.Fields more = options.with(key, literal(text));
        StreamStyle next = StreamStyle.of(more);
        if (next.fps() == 0) {
          throw new BadPatch(Place.MESSAGE, "at 0 there would be no picture");
        }
        style = next;
        options = more;
        given.remove(key);
      } catch (BadPatch e) {
        boolean lacksUnit = key.equals("delay") && text.matches("-?\\d{1,4}");
        mistakes.add(
            key
                + ": "
                + (key.equals("crop") ? "it is x,y,width,height in cells; " : "")
                + e.mistakes().get(0).why()
                + (lacksUnit ? "; did you mean " + text + "ms?" : ""));
      }
    }
    return style;
  }

  private static StreamStyle styleOf(Literal.Fields defaults) {
    try {
      return StreamStyle.of(defaults);
    } catch (BadPatch e) {
      throw new IllegalStateException(e);
    }
  }

  private @Nullable Layout layOut(StreamAddress stream) {
    try {
      return Layout.of(stream.shape(), style.crop(), style.size(), look != null);
    } catch (Layout.BadCrop e) {
      mistakes.add("crop: " + e.getMessage());
      return null;
    }
  }

  /** Each begins with the name of its option, if it is about one. */
  public List<String> mistakes() {
    return mistakes;
  }

  /** The port of its cells; null if there is none. */
  public @Nullable PortRef cells() {
    return cells == null ? null : cells.source();
  }

  /** The port of its {@link Look}; null for a grid that has no view. */
  public @Nullable PortRef look() {
    return look == null ? null : look.source();
  }

  /** Null if it shows nothing. */
  public @Nullable Layout layout() {
    return layout;
  }

  Fit fit() {
    return fit;
  }

  /** How a grid that has no view is drawn. */
  double[] plainLook(int states) {
    return Look.plain(colours, states, smooth ? Look.Style.GRADIENT : Look.Style.CELLS);
  }

  /** What the projector's page needs. {@code wall-model.js} has its types. */
  public Map<String, Object> toJson() {
    Map<String, Object> json = new LinkedHashMap<>();
    json.put("mistakes", mistakes);
    if (cells != null && layout != null) {
      var region = layout.region();
      json.put(
          "source",
          Map.of(
              "cells", Map.of("address", cells.address(), "base", cells.base()),
              "lookAddress", look == null ? "" : look.address(),
              "plainLook", plainLook(cells.shape().states()),
              "size", style.size(),
              "fps", style.fps(),
              "delay", style.delay(),
              "fit", Names.canonical(fit.name()),
              "webgl", Names.canonical((look == null ? WebGl.OFF : webgl).name()),
              "layout",
                  Map.of(
                      "grid",
                      List.of(cells.shape().width(), cells.shape().rows()),
                      "region",
                      List.of(region.x(), region.y(), region.width(), region.rows()),
                      "columns",
                      region.shape().width(),
                      "width",
                      layout.width(),
                      "height",
                      layout.height(),
                      "rowStarts",
                      layout.rowStarts(),
                      "window",
                      layout.window(),
                      "ground",
                      layout.ground())));
    }
    return json;
  }
}
