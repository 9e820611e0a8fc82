package cellophone.trials.mishaps;

import static cellophone.testing.OscClient.message;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.Random;

/** One mishap as it is done to one machine, and entered in the model. */
final class Accident {
  private final Installation installation;
  private final Model model;
  private final Machine machine;
  private final Random random;

  /** Its place in the series, from 1. */
  private final int number;

  Accident(Installation installation, Machine machine, Random random, int number) {
    this.installation = installation;
    this.machine = machine;
    this.random = random;
    this.number = number;
    model = installation.model;
  }

  void kill() throws Exception {
    machine.kill();
    bringBack();
  }

  /** One machine may lose the change. A cluster gets it through another machine, and must not. */
  void killDuringChange() throws Exception {
    int width = newWidth();
    Machine receiver =
        installation.running().stream()
            .filter(each -> !each.equals(machine))
            .findFirst()
            .orElse(machine);
    receiver
        .client()
        .bundle(
            1, message("/cells/width", width), message("/live/phase", MarkedPiece.phase(mark())));
    model.width.set(width);
    model.live.set(mark());
    Thread.sleep(random.nextInt(400));
    kill();
  }

  void damageState() throws Exception {
    machine.kill();
    machine.disk.whileSound(machine.archive::damageState);
    machine.hasDamagedState = true;
    machine.archive.forgetReplaced();
    start();
  }

  void startAtAnotherTime() throws Exception {
    machine.kill();
    installation.clock.startAt(someDay(someHour()));
    installation.start(List.of(machine));
  }

  void takeAway() {
    machine.kill();
  }

  void bringBack() throws Exception {
    if (installation.isCluster()) {
      machine.archive.expectStateReplaced();
    }
    start();
  }

  private void start() throws IOException {
    installation.clock.dropFlag();
    installation.start(List.of(machine));
  }

  void cutPower() throws Exception {
    killAll();
    installation.start(installation.machines);
  }

  void startBlankMachineFirst() throws Exception {
    killAll();
    machine.archive.removeStates();
    machine.savedScenes.clear();
    List<Machine> others =
        installation.machines.stream().filter(each -> !each.equals(machine)).toList();
    for (Machine other : others) {
      other.archive.expectStateReplaced();
    }
    start();
    installation.start(others);
    model.begunAfresh();
  }

  private void killAll() {
    installation.machines.forEach(Machine::kill);
    installation.machines.forEach(each -> each.archive.forgetReplaced());
  }

  /** The file is copied to each machine whose own is not bad, as the manual asks. */
  void editWell() throws IOException {
    model.writtenRevision++;
    machine.patchFault = null;
    for (Machine each : installation.machines) {
      if (!each.patchIsBad()) {
        Machine.save(each.patch, installation.patchText());
      }
    }
  }

  void breakPatch() throws IOException {
    String text = installation.patchText();
    switch (random.nextInt(4)) {
      case 0 -> spoilPatch("", "found nothing");
      case 1 -> spoilPatch(text.substring(0, text.indexOf("file:")), "stream end");
      case 2 -> spoilPatch(text.replace("in: tone", "in: tune"), "'tune'");
      default -> spoilPatch(text.replace("rate: 0", "rat: 0"), "'rat'");
    }
  }

  void editPastTheHeap() throws IOException {
    spoilPatch(
        installation.patchText() + "  huge: {type: hodgepodge, width: 7000, height: 7000}\n",
        "'huge' takes");
  }

  private void spoilPatch(String text, String fault) throws IOException {
    Machine.save(machine.patch, text);
    machine.patchFault = fault;
  }

  void removePatch() throws IOException {
    Files.deleteIfExists(machine.patch);
    machine.patchFault = "cannot read the patch";
  }

  /** While the patch is bad it cannot be reloaded, so the old table may play on. */
  void changeTable() throws IOException {
    model.table.allow(++model.writtenTable);
    machine.tableFault = null;
    machine.lacksTable = false;
    machine.holdsTable = true;
    for (Machine each : installation.machines) {
      if (!each.tableIsBad()) {
        Machine.save(each.table, model.writtenTable + "\n");
      }
    }
  }

  void removeTable() throws IOException {
    Files.deleteIfExists(machine.table);
    tableIsSpoiled("no file \\S*table.csv");
  }

  void damageTable() throws IOException {
    Machine.save(machine.table, "1\n2\nnot a number\n3\n");
    tableIsSpoiled("table.csv: line 3");
  }

  void growTablePastTheHeap() throws IOException {
    Machine.save(machine.table, "1\n".repeat(10_000_000));
    tableIsSpoiled("table.csv: reading it needs");
  }

  /** Another machine's reload makes this one read its files again. */
  private void tableIsSpoiled(String fault) {
    machine.tableFault = fault;
    machine.holdsTable &= !installation.isCluster();
  }

  /** Another must begin. */
  void removeJournal() throws IOException {
    machine.archive.removeJournal();
    installation.await(
        "rule 3",
        List.of(machine),
        each -> () -> assertThat(each.archive.journal()).isNotEmptyFile());
  }

  void fillDisk() throws Exception {
    machine.disk.fill();
  }

  void makeDiskReadOnly() throws Exception {
    machine.disk.makeReadOnly();
  }

  void repairDisk() throws Exception {
    machine.disk.repair();
    machine.startedReadOnly = false;
  }

  void jumpClock() throws IOException {
    installation.clock.jumpTo(someDay(someHour()));
  }

  /** It must fall silent, stay so over a kill, and play again by day. */
  void passANight() throws Exception {
    installation.clock.jumpTo(someDay(MarkedPiece.NIGHT));
    model.open = false;
    installation.check();
    if (random.nextBoolean() && Mishap.KILL.canHappen(installation, machine)) {
      kill();
      installation.check();
    }
    jumpClock();
    model.open = true;
  }

  private int someHour() {
    return MarkedPiece.HOURS.get(random.nextInt(MarkedPiece.HOURS.size()));
  }

  /** Up to 400 days before or after the servers' own. */
  private Instant someDay(int hour) {
    int days = random.nextInt(1, 400) * (random.nextBoolean() ? 1 : -1);
    return installation
        .clock
        .now()
        .truncatedTo(ChronoUnit.DAYS)
        .plus(Duration.ofDays(days).plusHours(hour));
  }

  void changeShape() {
    int width = newWidth();
    machine.client().send("/cells/width", width);
    model.width.set(width);
  }

  private int newWidth() {
    return 9 + number % 50;
  }

  void askForOversizedShape() {
    assertThat(isAccepted(600_000)).as("rule 1: a grid larger than the heap is accepted").isFalse();
  }

  /** The server may refuse the shape. If it accepts it, it must be able to resume it. */
  void growNearTheLimit() throws Exception {
    if (isAccepted(random.nextInt(30_000, 200_000))) {
      model.big = true;
      installation.check();
      kill();
      installation.check();
      machine.client().send("/big/width", 3);
      model.big = false;
      installation.check();
      machine.stop();
      machine.archive.removeLargeJournals();
      start();
    }
  }

  private boolean isAccepted(int width) {
    machine.client().drain();
    return machine.client().send("/big/width", width).drain().stream()
        .noneMatch(
            each -> each.address().equals("/server/error") && each.get(0).equals("/big/width"));
  }

  /** The journal must take it, unless that is reported as failed. */
  void sendValue() {
    long before = machine.archive.journal().toFile().length();
    machine.client().send("/live/phase", MarkedPiece.phase(mark()));
    model.live.set(mark());
    installation.await(
        "rule 3",
        List.of(machine),
        each ->
            () ->
                assertThat(
                        machine.archive.journal().toFile().length() != before
                            || machine.get("health").body().contains("journal"))
                    .as("the journal has grown, or is a problem")
                    .isTrue());
  }

  void store() {
    sendValue();
    installation.check();
    machine.client().send("/server/store", "scene-" + number);
    model.scenes.put("scene-" + number, mark());
  }

  /** A scene holds every live value, so the cues' own is put back with it. */
  void recall() {
    List<String> names = List.copyOf(model.scenes.keySet());
    String name = names.get(random.nextInt(names.size()));
    machine
        .client()
        .bundle(
            1,
            message("/server/scene", name),
            message("/cued/phase", MarkedPiece.cuedPhase(installation.clock.now())));
    model.live.set(model.scenes.get(name));
  }

  private int mark() {
    return 1 + number % 998;
  }
}
