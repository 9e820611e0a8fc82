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
import cellophone.api.internal.Formula;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/**
 * The {@code bins} setting: indices written as a list, a range such as {@code 1..19}, or a list of
 * both.
 */
public final class BinSelection {
  private static final String EXPECTS = "bins counted from 0, such as [3, 5, 8] or 1..19";
  private static final Pattern RANGE = Pattern.compile("(\\d{1,9})\\s*\\.\\.\\s*(\\d{1,9})");

  private BinSelection() {}

  /**
   * Declares the setting and returns the chosen indices. The default is the range in the input's
   * hints.
   */
  public static int[] declare(Setup setup, Shape<Values> input, String help) {
    int[] usable =
        IntStream.rangeClosed(input.hints().firstBin(), input.hints().lastBin()).toArray();
    Map<String, Object> itemSchema = Map.of("type", List.of("integer", "string"));
    Type<int[]> type =
        Types.of(
            EXPECTS,
            Types.anyOf(itemSchema, Types.listSchema(itemSchema)),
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
      IntStream itemBins;
      if (Names.canonical(text).equals("all")) {
        count += usable.length;
        itemBins = Arrays.stream(usable);
      } else if (range.matches()) {
        int first = Integer.parseInt(range.group(1));
        int last = Integer.parseInt(range.group(2));
        count += Math.abs(last - first) + 1;
        itemBins =
            IntStream.rangeClosed(0, Math.abs(last - first))
                .map(i -> first + (last < first ? -i : i));
      } else {
        count++;
        itemBins = IntStream.of(readIndex(item));
      }
      if (count > Limits.PARTIALS) {
        throw new BadValue("that is more than the limit of " + Limits.PARTIALS + " bins", item);
      }
      itemBins.forEach(bins);
    }
    if (count == 0) {
      throw new BadValue("expected at least one bin", literal);
    }
    return bins.build().toArray();
  }

  private static int readIndex(Literal item) throws BadValue {
    try {
      return Types.whole(0, Limits.PARTIALS - 1).read(item);
    } catch (BadValue notANumber) {
      throw Formula.isSetting(item) ? notANumber : BadValue.expected(EXPECTS, item);
    }
  }

  private static Object write(int[] bins) {
    boolean consecutive = IntStream.range(0, bins.length).allMatch(i -> bins[i] == bins[0] + i);
    if (consecutive && bins.length > 2) {
      return bins[0] + ".." + bins[bins.length - 1];
    }
    return Arrays.stream(bins).asLongStream().boxed().toList();
  }
}
