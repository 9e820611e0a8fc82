package cellophone.schedule;

import cellophone.control.AddressSpace;
import cellophone.control.BadMessage;
import cellophone.control.Controller;
import cellophone.control.Message;
import cellophone.control.SceneStore;
import cellophone.engine.Command;
import cellophone.engine.MasterBus;
import cellophone.patch.MessageSpec;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/**
 * What a cue's message does to the live parameters of the running patch.
 *
 * @param commands the last one to each canonical address
 * @param seconds how long its numbers take to morph
 * @param lasting whether it leaves a state behind, as a scene or a value does. A trigger, a note, a
 *     reload or a message to another program does not, so one that was missed is not made up for
 */
record CueEffect(Map<String, Command.Change> commands, double seconds, boolean lasting) {
  private static final CueEffect NONE = new CueEffect(Map.of(), 0, false);

  static CueEffect of(MessageSpec message, Controller controller) {
    if (!message.isOwn()) {
      return NONE;
    }
    List<Command> all;
    try {
      all = controller.preview(Message.of(message));
    } catch (BadMessage unfit) {
      return NONE;
    }
    Map<String, Command.Change> commands = new LinkedHashMap<>();
    long samples = 0;
    boolean lasting = mayBeMadeUpFor(message);
    for (Command command : all) {
      Command.Change change = command.change();
      commands.put(command.module().path().parameter(command.parameter()).address(), change);
      if (change instanceof Command.SetNumber set) {
        samples = Math.max(samples, set.samples());
      } else if (change instanceof Command.ResumeFollowing resume) {
        samples = Math.max(samples, resume.samples());
      } else if (!(change instanceof Command.SetSetting)) {
        lasting &= message.address().equals(MessageSpec.SCENE);
      }
    }
    return new CueEffect(
        commands, (double) samples / controller.addresses().patch().audio().rate(), lasting);
  }

  /** Whether a start may send a cue's message that it has missed, if that leaves a state behind. */
  static boolean mayBeMadeUpFor(MessageSpec message) {
    return message.isOwn()
        && !message.address().equals(SceneStore.STORE)
        && !message.address().equals(SceneStore.FORGET)
        && !message.address().equals(AddressSpace.ofMaster(MasterBus.RELOAD))
        && !message.address().equals(AddressSpace.ofMaster(MasterBus.OVERRIDE));
  }
}
