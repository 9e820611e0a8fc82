package cellophone.trials.mishaps;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.attribute.FileTime;
import java.util.HashSet;
import java.util.Set;

/** The second rule: nothing that was stored is destroyed. Judged by the files. */
final class StorageCheck implements Installation.Check {
  private final Model model;
  private final Machine machine;
  private final Set<FileTime> saves = new HashSet<>();

  StorageCheck(Installation installation, Machine machine) {
    model = installation.model;
    this.machine = machine;
  }

  /** A machine that cannot save must keep the scenes that it had. */
  @Override
  public void run() throws IOException {
    boolean saving = machine.isUp() && machine.disk.isSound() && model.open;
    if (saving) {
      // The first new save may have been under way. The next two are the two that are kept.
      saves.add(Files.getLastModifiedTime(machine.archive.state()));
      assertThat(saves).as("the times of the saves").hasSizeGreaterThan(3);
      machine.hasDamagedState = false;
      machine.savedScenes.putAll(model.scenes);
    }
    assertThat(machine.archive.scenes())
        .as("the saved scenes")
        .containsAllEntriesOf(machine.savedScenes);
    machine.archive.check(saving);
  }
}
