package cellophone.engine;

import cellophone.api.Audio;
import cellophone.patch.AudioSettings;
import cellophone.patch.BadPatch;
import cellophone.patch.ModulePlan;
import cellophone.patch.Patch;
import cellophone.patch.PortRef;
import cellophone.patch.VoicePlan;
import cellophone.support.RingBuffers;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Estimates the heap that a patch needs, before any of it is allocated. */
public enum MemoryBudget {
  /** For a run that is never resumed, such as a render. */
  PLAIN,

  /** For a run with a state. To resume, it must hold a snapshot beside the modules. */
  RESUMABLE,

  /** To take another machine's state, it must hold that and a second copy of the modules. */
  CLUSTERED;

  /** Bytes that are set aside for the server itself. */
  private static final long RESERVE = 24 << 20;

  public static MemoryBudget of(boolean hasState, boolean inCluster) {
    return inCluster ? CLUSTERED : hasState ? RESUMABLE : PLAIN;
  }

  /**
   * Refuses a patch that would not fit in the heap beside the modules that it replaces in {@code
   * running}.
   */
  public void check(Patch patch, @Nullable Patch running) throws BadPatch {
    Map<String, Long> sizes = sizes(patch);
    long replaced = 0;
    if (running != null) {
      for (Map.Entry<String, Long> old : sizes(running).entrySet()) {
        ModulePlan next = patch.modules().get(old.getKey());
        replaced +=
            next != null && next.buildsSameAs(running.module(old.getKey())) ? 0 : old.getValue();
      }
    }
    long modules = sizes.values().stream().mapToLong(Long::longValue).sum();
    // No module is replaced during a start, and a rebuild ends the taking of a state.
    long snapshot =
        switch (this) {
          case PLAIN -> 0;
          case RESUMABLE -> snapshotBytes(patch);
          case CLUSTERED -> snapshotBytes(patch) + modules;
        };
    long needed = modules + Math.max(replaced, snapshot);
    long room = room();
    if (needed > room) {
      Map.Entry<String, Long> largest =
          Collections.max(sizes.entrySet(), Map.Entry.comparingByValue());
      throw new BadPatch(
          patch.module(largest.getKey()).fields().place(),
          "the patch needs %d MB of memory%s and there are %d MB; '%s' takes %d MB. Make it smaller, or set CELLOPHONE_OPTS=-Xmx%dg"
              .formatted(
                  needed >> 20,
                  snapshot > replaced
                      ? ", %d of them to %s,"
                          .formatted(
                              snapshot >> 20,
                              this == CLUSTERED
                                  ? "take another machine's state"
                                  : "resume from a snapshot")
                      : "",
                  room >> 20,
                  largest.getKey(),
                  largest.getValue() >> 20,
                  ((needed / 8 * 10) >> 30) + 1));
    }
  }

  /** The bytes of the heap that modules may take. */
  public static long room() {
    return Math.max(0, Runtime.getRuntime().maxMemory() / 10 * 9 - RESERVE);
  }

  /** The bytes that the patch's modules take. */
  public static long bytes(Patch patch) {
    return sizes(patch).values().stream().mapToLong(Long::longValue).sum();
  }

  static Map<String, Long> sizes(Patch patch) {
    Map<String, Long> sizes = sizes(patch.placement().modules(), patch.audio(), false);
    // The modules that the server adds are small, and the user could not make them smaller.
    sizes.keySet().retainAll(patch.modules().keySet());
    Set<Object> counted = new HashSet<>();
    patch
        .modules()
        .forEach(
            (key, plan) ->
                sizes.computeIfPresent(key, (same, own) -> own + sharedBytes(plan, counted)));
    return sizes;
  }

  /** What modules have in common counts for the first of them. */
  private static long sharedBytes(ModulePlan plan, Set<Object> counted) {
    long bytes = 0;
    for (Map.Entry<Object, Long> shared : plan.sharedBytes().entrySet()) {
      bytes += counted.add(shared.getKey()) ? shared.getValue() : 0;
    }
    VoicePlan voice = plan.voicePlan();
    return voice == null
        ? bytes
        : bytes + voice.modulesWithoutNote().mapToLong(each -> sharedBytes(each, counted)).sum();
  }

  /** The large parts of a {@link SnapshotLayout}: the state and the frames of the control stage. */
  private static long snapshotBytes(Patch patch) {
    return patch.modules().values().stream()
        .filter(plan -> !plan.isAudio())
        .mapToLong(
            plan ->
                plan.stateBytes()
                    + plan.outputs().stream().mapToLong(output -> output.shape().bytes()).sum())
        .sum();
  }

  private static Map<String, Long> sizes(
      Map<String, ModulePlan> modules, AudioSettings audio, boolean inVoice) {
    Map<PortRef, Integer> depths = Route.depths(modules, audio, inVoice);
    Map<String, Long> sizes = new HashMap<>();
    for (ModulePlan plan : modules.values()) {
      long bytes = plan.bytes() + plan.formulas().bytes();
      VoicePlan voicePlan = plan.voicePlan();
      if (voicePlan != null) {
        bytes +=
            voicePlan.count()
                * sizes(voicePlan.modules(), audio, true).values().stream()
                    .mapToLong(Long::longValue)
                    .sum();
      }
      for (ModulePlan.Output output : plan.outputs()) {
        int depth = depths.getOrDefault(new PortRef(plan.key(), output.name()), Route.MIN_DEPTH);
        bytes +=
            output.shape().bytes()
                * (output.shape().kind() == Audio.class ? 2 : RingBuffers.slots(depth));
      }
      sizes.put(plan.key(), bytes);
    }
    return sizes;
  }
}
