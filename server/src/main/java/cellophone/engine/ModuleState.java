package cellophone.engine;

import cellophone.api.DoubleState;
import cellophone.api.Frame;
import cellophone.api.LongState;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.Map;

/** The declared state of one module, by name. */
final class ModuleState {
  private final Map<String, Object> named = new LinkedHashMap<>();
  private Object[] all = {};

  <T> T add(String name, T state) {
    named.put(name, state);
    all = named.values().toArray();
    return state;
  }

  Map<String, Object> named() {
    return named;
  }

  void zero() {
    for (Object state : all) {
      if (state instanceof LongState number) {
        number.set(0);
      } else if (state instanceof DoubleState number) {
        number.set(0);
      } else if (state instanceof Frame frame) {
        frame.clear();
      } else {
        zeroArray(state);
      }
    }
  }

  private static void zeroArray(Object array) {
    if (array instanceof double[] values) {
      Arrays.fill(values, 0);
    } else if (array instanceof float[] values) {
      Arrays.fill(values, 0);
    } else if (array instanceof long[] values) {
      Arrays.fill(values, 0);
    } else if (array instanceof int[] values) {
      Arrays.fill(values, 0);
    } else if (array instanceof short[] values) {
      Arrays.fill(values, (short) 0);
    } else if (array instanceof char[] values) {
      Arrays.fill(values, (char) 0);
    } else if (array instanceof byte[] values) {
      Arrays.fill(values, (byte) 0);
    } else {
      Arrays.fill((boolean[]) array, false);
    }
  }
}
