package cellophone.dsp;

import static cellophone.dsp.FloatLanes.multiplyAdd;
import static cellophone.simd.Species.EXACT_FLOATS;
import static cellophone.simd.Species.FLOATS;

import java.util.Arrays;
import jdk.incubator.vector.FloatVector;

/**
 * The vector version of a {@link StateVariableFilter} at rest. The filter is linear, so a group of
 * its outputs is a sum of fixed responses: to each input of the group, and to the two integrators
 * before it. The last two lanes sum what the inputs leave in the integrators. Only those carry on
 * from group to group, and they do so in doubles.
 *
 * <p>Groups are counted from where the settings came to rest. An unfinished group is held, and
 * computed again when more of it comes, so the bits do not depend on where blocks are cut.
 */
final class VectorFilter {
  private static final int LANES = FLOATS.length();

  private static final int GROUP = LANES - 2;

  /** The groups that are summed before any is read back, which would wait for a recent store. */
  private static final int BATCH = 128 / LANES;

  /** Responses below this are left out, since their products would be denormals, which are slow. */
  private static final float NEGLIGIBLE = 1e-18f;

  /** One vector for each input of a group, and then one for each integrator. */
  private final float[] responses = new float[LANES * LANES];

  /** What each integrator leaves in each after a group. */
  private final double[] carried = new double[4];

  private final float[] lanes = new float[LANES];
  private final double[] integrators = new double[2];
  private final float[] sums = new float[BATCH * LANES];
  private final float[] heldIn = new float[LANES];
  private final float[] heldOut = new float[LANES];
  private int held;
  private boolean designed;

  /** Filters a range at the plain version's settings, from and to its {@code state}. */
  void process(
      StateVariableFilter plain, float[] in, float[] out, int from, int to, double[] state) {
    if (!designed) {
      design(plain);
      designed = true;
    }
    for (int at = from; at < to; ) {
      if (held == 0 && to - at >= LANES && in != out) {
        at = filterGroups(in, out, at, to, state);
      } else {
        int count = Math.min(GROUP - held, to - at);
        System.arraycopy(in, at, heldIn, held, count);
        System.arraycopy(state, 0, integrators, 0, 2);
        filterGroups(heldIn, heldOut, 0, LANES, held + count == GROUP ? state : integrators);
        System.arraycopy(heldOut, held, out, at, count);
        held = (held + count) % GROUP;
        at += count;
      }
    }
  }

  /** Brings the state up to the newest sample, before the settings move. */
  void handOver(StateVariableFilter plain, double[] state) {
    if (designed) {
      plain.run(heldIn, heldOut, 0, held, state);
      clear();
    }
  }

  void clear() {
    Arrays.fill(heldIn, 0);
    held = 0;
    designed = false;
  }

  /** Finds the responses by running the plain version. */
  private void design(StateVariableFilter plain) {
    Arrays.fill(responses, 0);
    for (int each = 0; each < 2; each++) {
      Arrays.fill(lanes, 0);
      integrators[each] = 1;
      integrators[1 - each] = 0;
      plain.run(lanes, lanes, 0, GROUP, integrators);
      System.arraycopy(lanes, 0, responses, (GROUP + each) * LANES, GROUP);
      System.arraycopy(integrators, 0, carried, 2 * each, 2);
    }
    Arrays.fill(lanes, 0);
    Arrays.fill(integrators, 0);
    lanes[0] = 1;
    for (int length = 1; length <= GROUP; length++) {
      plain.run(lanes, lanes, length - 1, length, integrators);
      int input = GROUP - length;
      System.arraycopy(lanes, 0, responses, input * LANES + input, length);
      responses[input * LANES + GROUP] = (float) integrators[0];
      responses[input * LANES + GROUP + 1] = (float) integrators[1];
    }
    for (int i = 0; i < responses.length; i++) {
      responses[i] = Math.abs(responses[i]) < NEGLIGIBLE ? 0 : responses[i];
    }
  }

  /**
   * Filters whole groups, and returns where it stopped. It spoils the two samples of {@code out}
   * that follow, which lie before {@code to}.
   */
  private int filterGroups(float[] in, float[] out, int from, int to, double[] state) {
    int at = from;
    while (at + LANES <= to) {
      int groups = Math.min(BATCH, (to - at - LANES) / GROUP + 1);
      inputLoop(in, at, groups);
      stateLoop(out, at, groups, state);
      at += groups * GROUP;
    }
    return at;
  }

  /** Sums each group's responses to its own inputs. */
  private void inputLoop(float[] in, int from, int groups) {
    float[] weights = responses;
    for (int group = 0; group < groups; group += 2) {
      // Two groups share each load of a response. A lone group is simply summed twice.
      int first = from + group * GROUP;
      int second = group + 1 < groups ? first + GROUP : first;
      FloatVector one = FloatVector.zero(FLOATS);
      FloatVector other = one;
      for (int i = 0; i < GROUP; i++) {
        FloatVector response = FloatVector.fromArray(FLOATS, weights, i * LANES);
        one = addScaled(response, in[first + i], one);
        other = addScaled(response, in[second + i], other);
      }
      EXACT_FLOATS.cast(one).intoArray(sums, group * LANES);
      EXACT_FLOATS.cast(other).intoArray(sums, (group + 1) * LANES);
    }
  }

  /** Adds each group's responses to the integrators, and carries those on. */
  private void stateLoop(float[] out, int from, int groups, double[] state) {
    FloatVector ofFirst = FloatVector.fromArray(FLOATS, responses, GROUP * LANES);
    FloatVector ofSecond = FloatVector.fromArray(FLOATS, responses, (GROUP + 1) * LANES);
    double s1 = state[0];
    double s2 = state[1];
    for (int group = 0; group < groups; group++) {
      int sum = group * LANES;
      FloatVector result = addScaled(ofFirst, (float) s1, FloatVector.fromArray(FLOATS, sums, sum));
      EXACT_FLOATS
          .cast(addScaled(ofSecond, (float) s2, result))
          .intoArray(out, from + group * GROUP);
      double next = carried[0] * s1 + carried[2] * s2 + sums[sum + GROUP];
      s2 = carried[1] * s1 + carried[3] * s2 + sums[sum + GROUP + 1];
      s1 = next;
    }
    state[0] = s1;
    state[1] = s2;
  }

  private static FloatVector addScaled(FloatVector vector, float factor, FloatVector sum) {
    return multiplyAdd(vector, FloatVector.broadcast(FLOATS, factor), sum);
  }
}
