package cellophone.explore;

import cellophone.api.BadValue;
import cellophone.api.Literal;
import cellophone.api.Names;
import cellophone.api.NumberType;
import cellophone.api.Place;
import cellophone.api.Range;
import cellophone.api.Types;
import cellophone.api.Unit;
import cellophone.patch.AddressPattern;
import cellophone.patch.BadPatch;
import cellophone.patch.FlagOverride;
import cellophone.patch.Parameter;
import cellophone.patch.Patch;
import cellophone.patch.PatchReader;
import cellophone.patch.WrittenValues;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Reads the flags {@code --vary ADDRESS[=FROM..TO|A,B,...]}, against a patch. */
final class VariationReader {
  /** The two dots of a path, as in {@code ../a.rle}, make no range. */
  private static final Pattern RANGE =
      Pattern.compile("(?s)(?!.*[/\\\\]\\.\\.)([^\\[{'\"]+?)\\.\\.(?![/\\\\])(.*)");

  private static final NumberType SEEDS =
      new NumberType(Range.whole(-(1L << 52), 1L << 52), Unit.NONE);

  private final Patch patch;
  private final WrittenValues values;
  private final int takes;

  VariationReader(Patch patch, int takes) {
    this.patch = patch;
    this.takes = takes;
    values = new WrittenValues(patch);
  }

  /** With no flag, the seed varies. */
  List<Variation> read(List<String> flags) throws BadPatch {
    List<Variation> all = new ArrayList<>();
    Map<String, String> variedBy = new HashMap<>();
    for (String flag : flags.isEmpty() ? List.of(Variation.SEED) : flags) {
      Place place = Place.of("--vary " + flag, Path.of(""));
      Variation variation;
      try {
        variation = read(flag, place);
      } catch (BadValue e) {
        throw new BadPatch(place, e.why());
      }
      for (String address : variation.isSeed() ? List.of(Variation.SEED) : variation.addresses()) {
        String earlier = variedBy.put(Names.canonical(address), flag);
        if (earlier != null) {
          throw new BadPatch(place, "--vary " + earlier + " varies " + address + " already");
        }
      }
      all.add(variation);
    }
    return all;
  }

  private Variation read(String flag, Place place) throws BadValue {
    String[] parts = flag.split("=", 2);
    String name = parts[0].strip();
    Literal.Text given = parts.length < 2 ? null : new Literal.Text(parts[1].strip(), place);
    String address = "/" + Names.canonical(name).replaceFirst("^/", "");
    if (address.equals("/" + Variation.SEED)) {
      return new Variation(Variation.SEED, List.of(), seeds(given));
    }
    Literal.Text where = new Literal.Text(name, place);
    List<String> addresses =
        AddressPattern.isPattern(address) ? matches(address, where) : List.of(address);
    Parameter.Settable parameter = parameter(addresses.get(0));
    if (parameter == null) {
      return new Variation(name, addresses, otherKey(address, given, where));
    }
    return new Variation(
        name, addresses, given == null ? everything(parameter, where) : axis(parameter, given));
  }

  private Parameter.@Nullable Settable parameter(String address) {
    return values.setBy(new FlagOverride("", address, "")).stream()
        .map(values.entries()::get)
        .map(WrittenValues.Entry::parameter)
        .findFirst()
        .orElse(null);
  }

  /** What a message to that pattern would set. */
  private List<String> matches(String text, Literal where) throws BadValue {
    AddressPattern pattern = new AddressPattern(text);
    List<String> found =
        values.entries().keySet().stream()
            .filter(
                each -> pattern.reaches(each, Names.canonical(patch.composition().shared(each))))
            .toList();
    if (found.isEmpty()) {
      int last = text.lastIndexOf('/') + 1;
      List<String> names =
          values.entries().keySet().stream()
              .map(each -> each.substring(each.lastIndexOf('/') + 1))
              .toList();
      throw new BadValue(
          "that pattern matches no parameter"
              + Names.nearest(text.substring(last), names)
                  .filter(name -> !name.equals(text.substring(last)))
                  .map(name -> text.substring(0, last) + name)
                  .or(() -> Names.nearest(text, values.entries().keySet()))
                  .map(nearest -> "; did you mean '" + nearest + "'?")
                  .orElse(""),
          where);
    }
    return found;
  }

  /**
   * {@code --set} also reaches keys that are no parameters, such as {@code type} and {@code
   * /audio/rate}. Only the patch's reader knows them, and what a wrong one is nearest to.
   */
  private Axis otherKey(String address, Literal.@Nullable Text given, Literal.Text where)
      throws BadValue {
    List<String> samples =
        given == null
            ? List.of("1")
            : items(given).stream().flatMap(VariationReader::itemOrEnds).toList();
    String why = null;
    for (String sample : samples) {
      List<FlagOverride> flags = new ArrayList<>(patch.source().flags());
      flags.add(new FlagOverride(where.place().source(), address, sample));
      try {
        Patch unused =
            new PatchReader(patch.catalog()).read(patch.source().withFlags(flags), patch.seed());
      } catch (BadPatch e) {
        why = why == null ? e.why() : why;
        continue;
      }
      if (given == null) {
        throw noValues(where);
      }
      return axis(null, given);
    }
    throw new BadValue(String.valueOf(why), where);
  }

  private static Stream<String> itemOrEnds(String item) {
    Matcher range = RANGE.matcher(item);
    return range.matches() ? Stream.of(range.group(1), range.group(2)) : Stream.of(item);
  }

  private static BadValue noValues(Literal.Text where) {
    return new BadValue(
        "say which values to try, such as %1$s=16..64 or %1$s=a,b,c".formatted(where.value()),
        where);
  }

  private static Axis everything(Parameter.Settable parameter, Literal.Text where) throws BadValue {
    if (parameter.type() instanceof NumberType number) {
      return RangeReader.fader(number);
    } else if (parameter.type().equals(Types.SWITCH)) {
      return new Axis.Choices(List.of("on", "off"));
    } else if (parameter.type().options().isEmpty()) {
      throw noValues(where);
    }
    return new Axis.Choices(parameter.type().options());
  }

  private static Axis axis(Parameter.@Nullable Settable parameter, Literal.Text given)
      throws BadValue {
    List<String> items = items(given);
    for (String item : items) {
      Matcher range = RANGE.matcher(item);
      // Some rules have two dots of their own, as in S34..58.
      if (range.matches() && !takes(parameter, given.standIn(item))) {
        if (items.size() > 1) {
          throw new BadValue("give one range, or a list of single values", given);
        }
        return RangeReader.read(
            parameter,
            given.standIn(range.group(1).strip()),
            given.standIn(range.group(2).strip()));
      }
    }
    return new Axis.Choices(items.stream().map(VariationReader::unquoted).distinct().toList());
  }

  private static boolean takes(Parameter.@Nullable Settable parameter, Literal.Text value) {
    if (parameter == null || parameter.type().schema().isEmpty()) {
      return false;
    }
    try {
      Object unused = parameter.read(value);
      return true;
    } catch (BadValue refused) {
      return false;
    }
  }

  private Axis seeds(Literal.@Nullable Text given) throws BadValue {
    if (given == null) {
      return new Axis.Wholes(1, takes, false);
    }
    Matcher range = RANGE.matcher(given.value());
    if (range.matches()) {
      long one = SEEDS.read(given.standIn(range.group(1))).longValue();
      long other = SEEDS.read(given.standIn(range.group(2))).longValue();
      return new Axis.Wholes(Math.min(one, other), Math.abs(other - one) + 1, false);
    }
    List<String> seeds = new ArrayList<>();
    for (String item : items(given)) {
      seeds.add(Long.toString(SEEDS.read(given.standIn(item)).longValue()));
    }
    return new Axis.Choices(seeds.stream().distinct().toList());
  }

  /** Splits at the commas that are outside all brackets, and outside an item in quotes. */
  private static List<String> items(Literal.Text list) throws BadValue {
    String text = list.value() + ",";
    List<String> items = new ArrayList<>();
    int start = 0;
    int depth = 0;
    for (int at = 0; at < text.length(); at++) {
      char each = text.charAt(at);
      if ((each == '"' || each == '\'') && text.substring(start, at).isBlank()) {
        at = text.indexOf(each, at + 1);
        if (at < 0) {
          break;
        }
      } else if (each == ',' && depth == 0) {
        items.add(text.substring(start, at).strip());
        start = at + 1;
      }
      depth += "([{".indexOf(each) >= 0 ? 1 : ")]}".indexOf(each) >= 0 ? -1 : 0;
    }
    if (start < text.length()) {
      throw new BadValue("its brackets or quotes do not pair up", list);
    }
    items.removeIf(String::isEmpty);
    if (items.isEmpty()) {
      throw new BadValue("expected a range such as 20..400, or a list such as 1,2,3", list);
    }
    return items;
  }

  private static String unquoted(String item) {
    return item.matches("(?s)\".*\"|'.*'") ? item.substring(1, item.length() - 1) : item;
  }
}
