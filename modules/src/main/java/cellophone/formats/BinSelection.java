package cellophone.formats;

import cellophone.api.BadValue;
import cellophone.api.Limits;
import cellophone.api.Literal;
import cellophone.api.Names;
import cellophone.api.Setup;
import cellophone.api.Shape;
import cellophone.api.Type;
import cellophone.api.Types;
import cellophone.api.Values;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/** A choice of bins, written as a list, a range such as {@code 1..19}, or a list of both. */
public final class BinSelection {
  private static final String EXPECTS = "bins counted from 0, such as [3, 5, 8] or 1..19";
  private static final Pattern RANGE = Pattern.compile("(\\d{1,9})\\s*\\.\\.\\s*(\\d{1,9})");

  private BinSelection() {}

  /** Declares a setting that chooses among an input's values. By default, the usable ones. */
  public static int[] declare(Setup setup, Shape<Values> input, String help) {
    int[] usable =
        IntStream.rangeClosed(input.hints().firstBin(), input.hints().lastBin()).toArray();
    Map<String, Object> one = Map.of("type", List.of("integer", "string"));
    Type<int[]> type =
        Types.of(
            EXPECTS,
            Types.anyOf(one, Types.listSchema(one)),
            literal -> read(literal, usable),
            BinSelection::write);
    int[] bins = setup.fixed("bins", type, usable, help);
    int highest = Arrays.stream(bins).max().orElse(0);
    if (highest >= input.size()) {
      setup.refuse(
          "bins", "there is no bin " + highest + "; the input has bins 0.." + (input.size() - 1));
    }
    return bins;
  }

  private static int[] read(Literal literal, int[] usable) throws BadValue {
    IntStream.Builder bins = IntStream.builder();
    long count = 0;
    for (Literal item : literal.items()) {
      String text = item.text(EXPECTS);
      Matcher range = RANGE.matcher(text);
      IntStream some;
      if (Names.canonical(text).equals("all")) {
        count += usable.length;
        some = Arrays.stream(usable);
      } else if (range.matches()) {
        int first = Integer.parseInt(range.group(1));
        int last = Integer.parseInt(range.group(2));
        count += Math.abs(last - first) + 1;
        some =
            IntStream.rangeClosed(0, Math.abs(last - first))
                .map(i -> first + (last < first ? -i : i));
      } else {
        count++;
        some = IntStream.of(single(item));
      }
      if (count > Limits.PARTIALS) {
        throw new BadValue("that is more than the limit of " + Limits.PARTIALS + " bins", item);
      }
      some.forEach(bins);
    }
    if (count == 0) {
      throw new BadValue("expected at least one bin", literal);
    }
    return bins.build().toArray();
  }

  private static int single(Literal item) throws BadValue {
    try {
      return Types.whole(0, Limits.PARTIALS - 1).read(item);
    } catch (BadValue notANumber) {
      throw BadValue.expected(EXPECTS, item);
    }
  }

  private static Object write(int[] bins) {
    boolean rising = IntStream.range(0, bins.length).allMatch(i -> bins[i] == bins[0] + i);
    if (rising && bins.length > 2) {
      return bins[0] + ".." + bins[bins.length - 1];
    }
    return Arrays.stream(bins).asLongStream().boxed().toList();
  }
}
