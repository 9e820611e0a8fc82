package cellophone.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import cellophone.api.ModuleType;
import cellophone.testing.Cli;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.jar.JarEntry;
import java.util.jar.JarOutputStream;
import javax.tools.ToolProvider;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** What is wrong with a plug-in is named. {@link ManualIT} has one that works. */
class PluginsTest {
  @TempDir Path folder;

  private String refusal() {
    Cli result = Cli.run("modules", "--plugins", folder);
    assertThat(result.status()).isEqualTo(2);
    assertThat(result.err()).startsWith("--plugins " + folder).hasLineCount(1);
    return result.err();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          Mine  | lfo      | return tick -> {};                  | two module types are called 'lfo'
          Mine  | My Sound | return tick -> {};                  | 'My Sound' is not lower-case words
          Mine  | mine     | throw new ArithmeticException("x"); | Mine is refused: java.lang.ArithmeticException: x
          Other | mine     | return tick -> {};                  | Other not found
          ''    | mine     | return tick -> {};                  | META-INF/services/cellophone.api.ModuleType
          """)
  void aTypeThatCannotWork(String listed, String name, String body, String why) throws IOException {
    Path source =
        Files.writeString(
            folder.resolve("Mine.java"),
            """
            import cellophone.api.*;
            public class Mine implements ModuleType {
              public String name() { return "%s"; }
              public String help() { return ""; }
              public Processor declare(Setup setup) { %s }
            }
            """
                .formatted(name, body));
    assertThat(
            ToolProvider.getSystemJavaCompiler()
                .run(null, null, null, "-proc:none", source.toString()))
        .isZero();
    try (JarOutputStream jar =
        new JarOutputStream(Files.newOutputStream(folder.resolve("MINE.JAR")))) {
      jar.putNextEntry(new JarEntry("Mine.class"));
      jar.write(Files.readAllBytes(folder.resolve("Mine.class")));
      jar.putNextEntry(new JarEntry("META-INF/services/" + ModuleType.class.getName()));
      jar.write((listed + "\r\n").getBytes(UTF_8));
    }
    Files.writeString(folder.resolve("._MINE.JAR"), "what a Mac leaves");
    assertThat(refusal()).contains(why);
  }

  @Test
  void aFolderThatCannotWork() throws IOException {
    assertThat(Cli.run("modules", "--plugins", folder.resolve("none")).err())
        .contains("no such file or folder");
    Files.writeString(folder.resolve("a.jar"), "<html>");
    assertThat(refusal()).contains("a.jar is no jar");
  }
}
