package cellophone.engine;

import static java.util.Objects.requireNonNull;

import cellophone.api.Limits;
import cellophone.api.Shape;
import cellophone.patch.AudioSettings;
import cellophone.patch.Follow;
import cellophone.patch.ModulePlan;
import cellophone.patch.PortRef;
import java.util.HashMap;
import java.util.Map;
import java.util.function.BiConsumer;

/** How frames get from a writer to a reader, which decides how deep their ring must be. */
enum Route {
  /** Within a stage, frame by frame: the writer's next frame waits until this one is read. */
  DIRECT,
  /** Within a stage, to a reader that takes up to a block's frames at a time. */
  BY_BLOCK,
  /** Like {@link #BY_BLOCK}, but the reader is woken on each frame's sample. */
  ON_SAMPLE,
  /**
   * Within a stage, to a formula in a loop, which gets a block's frames at the start of the next.
   */
  LOOPED,
  /** From the control stage, which is ahead, to the audio stage. */
  AHEAD,
  /** From the audio stage to the control stage, which reads them a fixed time later. */
  BEHIND;

  /** One slot for the frame that the readers hold, and one for the next. */
  static final int MIN_DEPTH = 2;

  /**
   * The memory limit for a ring between stages. With large frames the control stage then runs less
   * far ahead.
   */
  private static final long MAX_RING_BYTES = 16 << 20;

  /** The route to an input, or to a parameter that follows. A voice runs wholly in one stage. */
  static Route between(ModulePlan writer, ModulePlan reader, boolean follows, boolean inVoice) {
    if (writer.isAudio() != reader.isAudio() && !inVoice) {
      return reader.isAudio() ? AHEAD : BEHIND;
    }
    return follows || reader.isAudio() || writer.isAudio() ? BY_BLOCK : DIRECT;
  }

  static Route toFollower(ModulePlan writer, ModulePlan reader, Follow follow, boolean inVoice) {
    return follow.timing() == Follow.Timing.NEXT_BLOCK
        ? between(writer, reader, true, inVoice)
        : toFormula(writer, reader, false, inVoice);
  }

  /** A module with audio needs no waking, and within a voice it runs after those without. */
  static Route toFormula(ModulePlan writer, ModulePlan reader, boolean looped, boolean inVoice) {
    Route route = between(writer, reader, true, inVoice);
    if (route == BY_BLOCK && looped) {
      return LOOPED;
    }
    return writer.isAudio() || reader.isAudio() ? route : ON_SAMPLE;
  }

  /** The most frames that a port makes in one block, unless all its routes are direct. */
  static int budget(AudioSettings audio) {
    return (audio.block() * Limits.FRAME_RATE + audio.rate() - 1) / audio.rate() + 1;
  }

  /** The depth that the ring of each connected port needs, which is at least {@link #MIN_DEPTH}. */
  static Map<PortRef, Integer> depths(
      Map<String, ModulePlan> modules, AudioSettings audio, boolean inVoice) {
    Map<PortRef, Integer> depths = new HashMap<>();
    for (ModulePlan reader : modules.values()) {
      BiConsumer<PortRef, Boolean> need =
          (source, follows) -> {
            ModulePlan writer = requireNonNull(modules.get(source.module()));
            Shape<?> shape = writer.output(source.port()).orElseThrow().shape();
            depths.merge(
                source, between(writer, reader, follows, inVoice).depth(shape, audio), Math::max);
          };
      reader.inputs().forEach(input -> input.sources().forEach(each -> need.accept(each, false)));
      reader.followed().forEach(source -> need.accept(source, true));
    }
    return depths;
  }

  /** The samples by which a frame arrives after its time. */
  int delay(AudioSettings audio) {
    return this == BEHIND ? audio.lookahead() + audio.block() : 0;
  }

  private int depth(Shape<?> shape, AudioSettings audio) {
    int twoBlocks = 2 * budget(audio) + 2;
    int lookahead = twoBlocks + budget(audio) * (audio.lookahead() / audio.block() + 1);
    return switch (this) {
      case DIRECT -> MIN_DEPTH;
      case BY_BLOCK, ON_SAMPLE, LOOPED -> twoBlocks;
      case AHEAD -> (int) Math.max(twoBlocks, Math.min(lookahead, MAX_RING_BYTES / shape.bytes()));
      case BEHIND -> lookahead;
    };
  }
}
