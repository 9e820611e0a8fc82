package cellophone.simd;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.File;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.spi.ToolProvider;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;

/**
 * Java 17 stops inlining into a loop at about 49 vector operations. Whether the vectors then go to
 * the heap depends on which kernels ran before, so no single run can show that a loop is safe.
 * These tests read the bytecode instead.
 */
class LoopLengthTest {
  private static final Pattern OPERATION = Pattern.compile("// Method jdk/incubator/vector/");

  /** A scalar operand costs an extra broadcast, unless it is the count of a shift. */
  private static final Pattern BROADCAST =
      Pattern.compile("// Method jdk/incubator/vector/\\w+\\.\\w+:\\((L\\S+Comparison;)?[BSIJFD]");

  private static Path classes;
  private static List<Path> kernels;

  @BeforeAll
  static void findVectorKernels() throws Exception {
    classes = Path.of(Simd.class.getProtectionDomain().getCodeSource().getLocation().toURI());
    try (Stream<Path> files = Files.walk(classes)) {
      kernels = files.filter(file -> file.getFileName().toString().startsWith("Vector")).toList();
    }
    assertThat(kernels)
        .extracting(file -> file.getFileName().toString())
        .contains("VectorSine.class", "VectorLife.class");
  }

  @Test
  void noVectorLoopIsTooLongToInline() {
    Map<String, Long> lengths = new HashMap<>();
    for (Path kernel : kernels) {
      for (String method : disassemble(kernel).split("\\R\\R", -1)) {
        lengths.put(
            kernel.getFileName() + method.lines().findFirst().orElse(""),
            OPERATION.matcher(method).results().count()
                + BROADCAST.matcher(method).results().count());
      }
    }
    // Doubles are only ever added, subtracted and multiplied, so this loop always compiles the
    // same.
    assertThat(lengths.keySet().removeIf(name -> name.contains("twoPassLoop"))).isTrue();
    assertThat(lengths.values()).anyMatch(length -> length > 40);
    assertThat(lengths).allSatisfy((name, length) -> assertThat(length).as(name).isLessThan(49));
  }

  @Test
  void theLauncherHasEveryVectorLoopCompiledSeparately() throws Exception {
    List<String> options = Files.readAllLines(Path.of("../bin/jvm.options"));
    for (Path kernel : kernels) {
      String name = classes.relativize(kernel.getParent()).toString().replace(File.separator, ".");
      assertThat(options).contains("-XX:CompileCommand=dontinline," + name + ".Vector*::*Loop");
    }
  }

  private static String disassemble(Path classFile) {
    StringWriter listing = new StringWriter();
    PrintWriter out = new PrintWriter(listing);
    int status =
        ToolProvider.findFirst("javap")
            .orElseThrow()
            .run(out, out, "-c", "-p", classFile.toString());
    assertThat(status).as(listing.toString()).isZero();
    return listing.toString();
  }
}
