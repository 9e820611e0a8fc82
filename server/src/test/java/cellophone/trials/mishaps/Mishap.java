package cellophone.trials.mishaps;

/** The kinds of mishap, how often each is drawn, and when it can happen to a machine. */
enum Mishap {
  KILL(8, Accident::kill),
  KILL_DURING_CHANGE(3, Accident::killDuringChange),
  DAMAGED_STATE(2, Accident::damageState),
  START_AT_ANOTHER_TIME(2, Accident::startAtAnotherTime),
  MACHINE_AWAY(4, Accident::takeAway),
  MACHINE_BACK(25, Accident::bringBack),
  POWER_CUT(8, Accident::cutPower),
  BLANK_MACHINE_FIRST(8, Accident::startBlankMachineFirst),
  GOOD_EDIT(14, Accident::editWell),
  BROKEN_EDIT(4, Accident::breakPatch),
  OVERSIZED_EDIT(3, Accident::editPastTheHeap),
  PATCH_VANISHES(2, Accident::removePatch),
  FILE_CHANGES(14, Accident::changeTable),
  FILE_VANISHES(4, Accident::removeTable),
  FILE_DAMAGED(2, Accident::damageTable),
  FILE_OVERSIZED(2, Accident::growTablePastTheHeap),
  JOURNAL_VANISHES(2, Accident::removeJournal),
  DISK_FULL(4, Accident::fillDisk),
  DISK_READ_ONLY(4, Accident::makeDiskReadOnly),
  DISK_REPAIRED(16, Accident::repairDisk),
  CLOCK_JUMP(6, Accident::jumpClock),
  CLOCK_JUMP_TO_NIGHT(2, Accident::passANight),
  NEW_SHAPE(7, Accident::changeShape),
  OVERSIZED_SHAPE(2, Accident::askForOversizedShape),
  SHAPE_NEAR_THE_LIMIT(3, Accident::growNearTheLimit),
  NEW_VALUE(5, Accident::sendValue),
  STORE(8, Accident::store),
  RECALL(5, Accident::recall);

  interface Action {
    void accept(Accident accident) throws Exception;
  }

  final int weight;

  @SuppressWarnings("ImmutableEnumChecker") // a method reference
  final Action action;

  Mishap(int weight, Action action) {
    this.weight = weight;
    this.action = action;
  }

  boolean suits(boolean cluster) {
    return switch (this) {
      case MACHINE_AWAY, MACHINE_BACK, POWER_CUT, BLANK_MACHINE_FIRST -> cluster;
      case START_AT_ANOTHER_TIME, SHAPE_NEAR_THE_LIMIT -> !cluster;
      default -> true;
    };
  }

  /**
   * In a cluster, one machine is always left well, so that the model knows what must be playing.
   */
  boolean canHappen(Installation installation, Machine machine) {
    boolean spare =
        !installation.isCluster()
            || installation.machines.stream()
                .anyMatch(other -> !other.equals(machine) && other.isWell());
    boolean up = machine.isUp();
    return suits(installation.isCluster())
        && switch (this) {
          case KILL,
              KILL_DURING_CHANGE,
              START_AT_ANOTHER_TIME,
              MACHINE_AWAY,
              BROKEN_EDIT,
              OVERSIZED_EDIT,
              PATCH_VANISHES,
              FILE_VANISHES,
              FILE_DAMAGED,
              FILE_OVERSIZED ->
              up && spare;
          case DISK_FULL, DISK_READ_ONLY -> up && spare && machine.disk.isSound();
          case DAMAGED_STATE -> up && spare && !machine.hasDamagedState;
          case JOURNAL_VANISHES -> up && machine.disk.isSound();
          case DISK_REPAIRED -> !machine.disk.isSound();
          case MACHINE_BACK -> !up;
          case POWER_CUT, BLANK_MACHINE_FIRST ->
              machine.isWell()
                  && installation.machines.stream()
                      .allMatch(each -> each.isUp() && each.disk.isSound());
          case SHAPE_NEAR_THE_LIMIT -> machine.isWell();
          case RECALL -> up && !installation.model.scenes.isEmpty();
          default -> up;
        };
  }
}
