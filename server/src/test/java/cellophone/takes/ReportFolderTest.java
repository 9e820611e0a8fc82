package cellophone.takes;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import cellophone.patch.Patch;
import cellophone.render.RenderJob;
import cellophone.render.Renderer;
import cellophone.testing.Cli;
import cellophone.testing.Piece;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import javax.imageio.ImageIO;
import javax.sound.sampled.AudioInputStream;
import javax.sound.sampled.AudioSystem;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ReportFolderTest {
  @TempDir Path folder;

  @Test
  void aTakeLeavesAStereoClipAndPicturesWhichTheNextReportClears() throws Exception {
    Patch patch =
        Piece.patch(
            """
            audio: {channels: 4}
            modules:
              cells: {type: hodgepodge}
              hum: {type: oscillator}
              out: {type: output, in: hum}
            """);
    ReportFolder report = new ReportFolder(folder);
    Renderer.render(
        RenderJob.toMeasure(patch, null, 24_000, 1),
        done -> {},
        report.preview("7", null, 4000, 24_000));

    try (AudioInputStream clip =
        AudioSystem.getAudioInputStream(folder.resolve("media/7-clip.wav").toFile())) {
      assertThat(clip.getFormat().getChannels()).isEqualTo(2);
      assertThat(clip.getFrameLength()).isEqualTo(20_000);
      assertThat(clip.readAllBytes()).contains(1, 2, 3);
    }
    assertThat(ImageIO.read(folder.resolve("media/7-cells.png").toFile()).getWidth())
        .isEqualTo(120);
    assertThat(report.show("7").toString())
        .contains("media/7-clip.wav", "media/7-cells.png", "media/7-spectrogram.png");

    report.close();
    Files.writeString(folder.resolve("media/mine.wav"), "");
    try (ReportFolder next = new ReportFolder(folder)) {
      assertThat(next.show("7").toString()).doesNotContain("media/");
    }
    assertThat(folder.resolve("media/mine.wav")).exists();
  }

  @Test
  void aFolderTakesOneRunAtATime() throws IOException {
    Path patch = Files.writeString(folder.resolve("p.yaml"), "modules: {hum: {type: oscillator}}");
    Path out = folder.resolve("out");
    try (ReportFolder first = new ReportFolder(out)) {
      first.writePage("First", Html.NONE);
      for (String command : List.of("explore", "rehearse")) {
        Cli second = Cli.run(command, patch, "--duration=0.1s", "--out", out);
        assertThat(second.status()).isEqualTo(1);
        assertThat(second.err()).contains("another Cellophone is writing its report in " + out);
      }
      assertThat(first.page()).content().contains("<title>First");
    }
    Cli.succeed("explore", patch, "--takes=1", "--duration=0.1s", "--out", out);
  }

  @Test
  void anotherProgramsPageIsNotReplaced() throws IOException {
    Files.writeString(folder.resolve("index.html"), "my site");
    assertThatThrownBy(() -> new ReportFolder(folder)).hasMessageContaining("is no report");
    assertThat(folder.resolve("index.html")).hasContent("my site");
  }

  @Test
  void textStaysTextInAPageAndInAShell() throws Exception {
    String name = "<b a='1' c=\"2\">&%s";
    assertThat(Html.of("<p>%s%s %.1f</p>", name, Html.of("<br>"), 0.25f * 2))
        .hasToString("<p>&lt;b a=&#39;1&#39; c=&quot;2&quot;&gt;&amp;%s<br> 0.5</p>");

    List<String> words = List.of("printf", "%s|", name, "$HOME `x` *", "", "~", "--set=/a/b=-3dB");
    Process shell = new ProcessBuilder("sh", "-c", ShellLine.of(words)).start();
    assertThat(new String(shell.getInputStream().readAllBytes(), UTF_8))
        .isEqualTo(String.join("|", words.subList(2, 7)) + "|");
  }
}
