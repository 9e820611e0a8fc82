package cellophone.dsp;

import static org.assertj.core.api.Assertions.assertThat;

import cellophone.simd.Simd;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.spi.ToolProvider;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/**
 * From about 49 operations on, Java 17 stops inlining into a loop. Whether that puts vectors on the
 * heap depends on which kernels ran before, so no one run can show that a loop is safe.
 */
class LoopLengthTest {
  private static final Pattern OPERATION = Pattern.compile("// Method jdk/incubator/vector/");

  /** A number in place of a vector takes a broadcast too. The count of a shift does not. */
  private static final Pattern BROADCAST =
      Pattern.compile("// Method jdk/incubator/vector/\\w+\\.\\w+:\\((L\\S+Comparison;)?[BSIJFD]");

  @Test
  void noVectorLoopIsTooLongToInline() throws Exception {
    Path classes = Path.of(Simd.class.getResource("Simd.class").toURI()).getParent();
    StringWriter listing = new StringWriter();
    try (Stream<Path> files = Files.list(classes)) {
      Stream<String> kernels =
          files
              .filter(file -> file.getFileName().toString().startsWith("Vector"))
              .map(Path::toString);
      ToolProvider.findFirst("javap")
          .orElseThrow()
          .run(
              new PrintWriter(listing),
              new PrintWriter(listing),
              Stream.concat(Stream.of("-c", "-p"), kernels).toArray(String[]::new));
    }
    Map<String, Long> lengths = new HashMap<>();
    for (String method : listing.toString().split("\\R\\R", -1)) {
      lengths.put(
          method.lines().findFirst().orElse(""),
          OPERATION.matcher(method).results().count()
              + BROADCAST.matcher(method).results().count());
    }
    // Doubles are only ever added, subtracted and multiplied, so this one always compiles alike.
    assertThat(lengths.keySet().removeIf(name -> name.contains("twoPassLoop"))).isTrue();
    assertThat(lengths.values()).anyMatch(length -> length > 40);
    assertThat(lengths).allSatisfy((name, length) -> assertThat(length).as(name).isLessThan(49));
  }
}
