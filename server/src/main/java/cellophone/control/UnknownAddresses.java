package cellophone.control;

import cellophone.api.Names;
import cellophone.engine.Engine;
import cellophone.support.LruMap;
import cellophone.support.Printable;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;

/**
 * The addresses lately heard that the patch does not know, with their last values, so that an
 * artist can see what a device sends. Thread-safe.
 */
final class UnknownAddresses {
  private static final int MAX_REMEMBERED = 1024;
  private static final int MAX_LISTED = 64;
  private static final int MAX_VALUES = 8;
  private static final int MAX_ADDRESS_LENGTH = 100;
  private static final int MAX_TEXT_LENGTH = 24;
  private static final int KEPT_SECONDS = 600;

  private record Heard(List<Object> values, long time) {}

  private final Engine engine;
  private final Map<String, Heard> heard = LruMap.create(MAX_REMEMBERED);

  UnknownAddresses(Engine engine) {
    this.engine = engine;
  }

  /** Returns whether the address is new, or has not been heard for ten minutes. */
  synchronized boolean add(Message message) {
    Heard before =
        heard.put(
            Printable.of(Printable.clipped(message.address(), MAX_ADDRESS_LENGTH)),
            new Heard(
                message.arguments().stream()
                    .<Object>flatMap(
                        each -> each instanceof List<?> items ? items.stream() : Stream.of(each))
                    .limit(MAX_VALUES)
                    .map(UnknownAddresses::toJson)
                    .toList(),
                engine.time()));
    return before == null || isOld(before);
  }

  /**
   * For the status: the newest, in order of address, less those that the patch has come to know.
   */
  synchronized Map<String, List<Object>> list(AddressSpace addresses) {
    Map<String, List<Object>> listed = new TreeMap<>();
    List<Map.Entry<String, Heard>> newestLast = new ArrayList<>(heard.entrySet());
    for (int i = newestLast.size() - 1; i >= 0 && listed.size() < MAX_LISTED; i--) {
      Map.Entry<String, Heard> each = newestLast.get(i);
      if (!isOld(each.getValue()) && !addresses.has(AddressSpace.canonical(each.getKey()))) {
        listed.put(each.getKey(), each.getValue().values);
      }
    }
    return listed;
  }

  private boolean isOld(Heard last) {
    return engine.time() - last.time > engine.patch().audio().samples(KEPT_SECONDS);
  }

  private static Object toJson(Object argument) {
    if (argument instanceof Number number && Double.isFinite(number.doubleValue())) {
      return number instanceof Float real ? (Object) Decimals.widen(real) : number;
    } else if (argument instanceof byte[] blob) {
      return "(" + blob.length + " bytes)";
    } else if (argument instanceof List || argument instanceof Message.Blank) {
      return argument instanceof List
          ? "(array)"
          : "(" + Names.canonical(argument.toString()) + ")";
    }
    return argument instanceof Boolean
        ? argument
        : Printable.of(Printable.clipped(argument.toString(), MAX_TEXT_LENGTH));
  }
}
