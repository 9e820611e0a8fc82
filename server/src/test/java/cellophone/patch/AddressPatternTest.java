package cellophone.patch;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import cellophone.api.BadValue;
import java.util.List;
import java.util.Random;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class AddressPatternTest {
  @ParameterizedTest
  @CsvSource(
      delimiter = ' ',
      value = {
        "/*/rate /cells/rate true",
        "/* /cells/rate false",
        "//rate /a/b/rate true",
        "/v[1-3]/g /v2/g true",
        "/v[!1-3]/g /v2/g false",
        "/{a,ab}/g /ab/g true",
        "/a?c /a/c false",
        "/[a-]x /-x true",
        "/*s/r* /cells/rate true"
      })
  void matchesAsOscDefines(String pattern, String address, boolean matches) throws BadValue {
    assertThat(new AddressPattern(pattern).matches(address)).isEqualTo(matches);
  }

  @ParameterizedTest
  @CsvSource({
    "'', true",
    "/wood1, true",
    "/wood1/cut/grid, true",
    "/wood, false",
    "/wood1/cut/grids, false"
  })
  void anAddressCoversItselfAndWhatLiesUnderIt(String address, boolean covers) throws BadValue {
    assertThat(new AddressPattern(address).covers("/wood1/cut/grid")).isEqualTo(covers);
  }

  @Test
  void manyStarsDoNotBacktrack() throws BadValue {
    assertThat(new AddressPattern("/" + "*a".repeat(200) + "b").matches("/" + "a".repeat(400)))
        .isFalse();
  }

  @Property(tries = 500, seed = "4")
  void agreesWithARegularExpression(@ForAll Random random) throws BadValue {
    String[][] pieces = {
      {"a", "a"},
      {"b", "b"},
      {"/a", "/a"},
      {"*", "[^/]*"},
      {"?", "[^/]"},
      {"[!a]", "[^a/]"},
      {"{a,ab}", "(a|ab)"}
    };
    List<String[]> chosen =
        random.ints(1 + random.nextInt(4), 0, pieces.length).mapToObj(i -> pieces[i]).toList();
    String address =
        random
            .ints(1 + random.nextInt(4), 0, 3)
            .mapToObj(i -> pieces[i][0])
            .collect(joining("", "/x", ""));
    assertThat(
            new AddressPattern(chosen.stream().map(each -> each[0]).collect(joining("", "/x", "")))
                .matches(address))
        .isEqualTo(
            address.matches(chosen.stream().map(each -> each[1]).collect(joining("", "/x", ""))));
  }
}
