package cellophone.api;

import java.text.Normalizer;
import java.util.Collection;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Stream;

/** Compares names, ignoring case and treating {@code _} as {@code -}, and suggests corrections. */
public final class Names {
  private Names() {}

  /** The spelling in which names are compared. */
  public static String canonical(String name) {
    if (isPlain(name)) {
      return name;
    }
    return Normalizer.normalize(name.strip(), Normalizer.Form.NFC)
        .toLowerCase(Locale.ROOT)
        .replace('_', '-');
  }

  /** Most names are canonical already, which is far quicker to see than to make so. */
  private static boolean isPlain(String name) {
    for (int i = 0; i < name.length(); i++) {
      char each = name.charAt(i);
      if ((each < 'a' || each > 'z') && (each < '-' || each > '9')) {
        return false;
      }
    }
    return true;
  }

  /**
   * A suffix for an error message: the nearest valid name, or else all valid names if they are few.
   */
  public static String suggest(String wrong, Collection<String> valid) {
    return nearest(wrong, valid)
        .map(name -> "; did you mean '" + name + "'?")
        .orElse(
            valid.isEmpty() || valid.size() > 40
                ? ""
                : "; choose from " + String.join(", ", valid));
  }

  /** The valid name of which {@code wrong} is most likely a misspelling or an abbreviation. */
  public static Optional<String> nearest(String wrong, Collection<String> valid) {
    String typed = canonical(wrong);
    String best = null;
    int least = Math.max(1, Math.min(4, (typed.length() + 1) / 3)) + 1;
    for (String name : valid) {
      String known = canonical(name);
      boolean shortened = typed.length() >= 3 && known.startsWith(typed);
      if (shortened || Math.abs(known.length() - typed.length()) < least) {
        int distance = shortened ? 1 : distance(typed, known);
        if (distance < least && distance < Math.max(typed.length(), known.length())) {
          least = distance;
          best = name;
        }
      }
    }
    return Optional.ofNullable(best);
  }

  /**
   * Finds a device: the first one if {@code wanted} is {@code default}; otherwise the one with that
   * name; otherwise the first whose name or description contains it.
   */
  public static <T> Optional<T> device(
      String wanted, List<T> devices, Function<T, String> name, Function<T, String> description) {
    String key = canonical(wanted);
    return Stream.concat(
            devices.stream()
                .filter(each -> key.equals("default") || canonical(name.apply(each)).equals(key)),
            devices.stream()
                .filter(
                    each ->
                        canonical(name.apply(each) + " " + description.apply(each)).contains(key)))
        .findFirst();
  }

  /** The edit distance, in which swapping two adjacent letters is one edit. */
  private static int distance(String a, String b) {
    int[][] cost = new int[a.length() + 1][b.length() + 1];
    for (int i = 0; i <= a.length(); i++) {
      for (int j = 0; j <= b.length(); j++) {
        if (i == 0 || j == 0) {
          cost[i][j] = i + j;
          continue;
        }
        int replace = cost[i - 1][j - 1] + (a.charAt(i - 1) == b.charAt(j - 1) ? 0 : 1);
        cost[i][j] = Math.min(replace, Math.min(cost[i - 1][j], cost[i][j - 1]) + 1);
        if (i > 1
            && j > 1
            && a.charAt(i - 1) == b.charAt(j - 2)
            && a.charAt(i - 2) == b.charAt(j - 1)) {
          cost[i][j] = Math.min(cost[i][j], cost[i - 2][j - 2] + 1);
        }
      }
    }
    return cost[a.length()][b.length()];
  }
}
