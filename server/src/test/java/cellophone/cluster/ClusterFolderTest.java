package cellophone.cluster;

import static cellophone.testing.LivePiece.soon;

import cellophone.testing.ClusterMachine;
import cellophone.testing.OscClient;
import cellophone.testing.SoundFiles;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ClusterFolderTest {
  @TempDir Path folder;

  private ClusterMachine start(String name, String patch, Speaker speaker) throws Exception {
    SoundFiles.tone(folder.resolve(name + "/field/1.wav"), 300, 1);
    Path file = Files.writeString(folder.resolve(name + "/p.yaml"), patch);
    return ClusterMachine.ofFile(name, file, speaker::plugInto);
  }

  @Test
  void everyMachinePlaysOneListingAndOneThatLacksAFileSaysSo() throws Exception {
    String patch =
        ClusterMachine.cluster("300ms", "a", "b")
            + """
            osc: {port: 0}
            modules:
              cloud: {type: grains, files: field/, pick: 1, position: 0, position-scatter: 0, size: 0.2, density: 10, x: 0}
              out:   {type: output, in: cloud}
            """;
    Speaker here = new Speaker();
    Speaker there = new Speaker();
    SoundFiles.tone(folder.resolve("b/field/9.wav"), 900, 1);
    try (ClusterMachine a = start("a", patch, here);
        OscClient first = a.client()) {
      ClusterMachine.awaitInStep(first, 1);
      try (ClusterMachine b = start("b", patch, there);
          OscClient second = b.client()) {
        ClusterMachine.awaitInStep(second, 2);
        there.awaitTone(300);

        SoundFiles.tone(folder.resolve("a/field/2.wav"), 500, 1);
        here.awaitTone(500);
        soon()
            .until(
                () ->
                    second.status().get("problems").toString().contains("field/2.wav is left out"));
        there.awaitTone(300);

        Files.delete(folder.resolve("b/field/9.wav"));
        SoundFiles.tone(folder.resolve("b/field/2.wav"), 500, 1);
        there.awaitTone(500);
        ClusterMachine.awaitInStep(first, 2);
        soon().until(() -> !second.status().get("problems").toString().contains("field/"));
      }
    }
  }
}
