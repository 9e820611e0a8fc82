package cellophone.patch;

import cellophone.api.BadValue;
import cellophone.api.Literal;
import cellophone.api.Names;
import cellophone.api.Place;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.function.IntPredicate;
import org.jspecify.annotations.Nullable;

/**
 * An OSC address pattern: {@code * ? [a-z] [!a] {one,two}} within a part, and {@code //} across
 * parts. Matching tracks the set of positions that can be reached, and never backtracks, so no
 * pattern takes long.
 */
public final class AddressPattern {
  private static final int MAX_LENGTH = 512;
  private static final String MASTER = "/" + Catalog.MASTER + "/";

  /**
   * One element of the pattern. From a position in the address, it marks those where it can end.
   */
  @FunctionalInterface
  private interface Step {
    void take(String address, int at, BitSet reached);
  }

  private final List<Step> steps = new ArrayList<>();
  private final boolean namesMaster;

  /**
   * The pattern if it has no wildcard. A page subscribes to scores of those, so they are compared
   * at once.
   */
  private final @Nullable String plain;

  /** The pattern must be in {@linkplain Names#canonical canonical} form. */
  public AddressPattern(String pattern) throws BadValue {
    namesMaster = pattern.startsWith(MASTER);
    plain = isPattern(pattern) ? null : pattern;
    if (pattern.length() > MAX_LENGTH) {
      throw refusal(pattern, "a pattern is at most " + MAX_LENGTH + " characters");
    }
    for (int at = 0; at < pattern.length(); at++) {
      char symbol = pattern.charAt(at);
      if (symbol == '[' || symbol == '{') {
        int end = pattern.indexOf(symbol == '[' ? ']' : '}', at);
        if (end < 0) {
          throw refusal(pattern, "the " + symbol + " of this pattern is never closed");
        }
        String inside = pattern.substring(at + 1, end);
        steps.add(symbol == '[' ? one(c -> inSet(inside, c)) : anyOf(inside.split(",", -1)));
        at = end;
      } else if (pattern.startsWith("//", at)) {
        steps.add(AddressPattern::anyParts);
        at++;
      } else if (symbol == '*') {
        // A row of stars means the same as its last.
        if (!pattern.startsWith("*", at + 1)) {
          steps.add(AddressPattern::anyRun);
        }
      } else {
        steps.add(symbol == '?' ? one(c -> true) : anyOf(String.valueOf(symbol)));
      }
    }
  }

  private static BadValue refusal(String pattern, String why) {
    return new BadValue(why, new Literal.Text(pattern, Place.MESSAGE));
  }

  public static boolean isPattern(String address) {
    for (int at = 0; at < address.length(); at++) {
      if ("*?[{".indexOf(address.charAt(at)) >= 0) {
        return true;
      }
    }
    return address.contains("//");
  }

  public boolean matches(String address) {
    return ends(address).get(address.length());
  }

  /**
   * Whether it sets the parameter at that address. It sets the master's only if it names the
   * master.
   *
   * @param shared the address of the parameter in all copies
   */
  public boolean reaches(String address, String shared) {
    return (namesMaster || !address.startsWith(MASTER))
        && (matches(address) || (!shared.equals(address) && matches(shared)));
  }

  /** Whether it matches the address, or one that the address lies under. */
  public boolean covers(String address) {
    if (plain != null) {
      return address.startsWith(plain)
          && (address.length() == plain.length() || address.charAt(plain.length()) == '/');
    }
    return ends(address).stream()
        .anyMatch(at -> at == address.length() || address.charAt(at) == '/');
  }

  private BitSet ends(String address) {
    BitSet reached = new BitSet();
    reached.set(0);
    for (int i = 0; i < steps.size() && !reached.isEmpty(); i++) {
      BitSet next = new BitSet();
      for (int at = reached.nextSetBit(0); at >= 0; at = reached.nextSetBit(at + 1)) {
        steps.get(i).take(address, at, next);
      }
      reached = next;
    }
    return reached;
  }

  private static Step one(IntPredicate wanted) {
    return (address, at, reached) -> {
      if (at < address.length() && address.charAt(at) != '/' && wanted.test(address.charAt(at))) {
        reached.set(at + 1);
      }
    };
  }

  private static Step anyOf(String... words) {
    return (address, at, reached) -> {
      for (String word : words) {
        if (address.startsWith(word, at)) {
          reached.set(at + word.length());
        }
      }
    };
  }

  private static void anyRun(String address, int at, BitSet reached) {
    int slash = address.indexOf('/', at);
    reached.set(at, (slash < 0 ? address.length() : slash) + 1);
  }

  private static void anyParts(String address, int at, BitSet reached) {
    if (address.startsWith("/", at)) {
      for (int slash = at; slash >= 0; slash = address.indexOf('/', slash + 1)) {
        reached.set(slash + 1);
      }
    }
  }

  private static boolean inSet(String set, int c) {
    boolean negated = set.startsWith("!");
    for (int at = negated ? 1 : 0; at < set.length(); at++) {
      boolean span = at + 2 < set.length() && set.charAt(at + 1) == '-';
      if (c >= set.charAt(at) && c <= set.charAt(span ? at + 2 : at)) {
        return !negated;
      }
      at += span ? 2 : 0;
    }
    return negated;
  }
}
