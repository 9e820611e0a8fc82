package cellophone.recordings;

import java.io.IOException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.regex.Pattern;

/**
 * The files that a folder had at one moment. A piece plays these, and not what is on the disk now,
 * so that a journal and the machines of a cluster agree on them. The size tells a file from a part
 * of it.
 *
 * @param sizes in bytes, by each file's path from the folder
 */
public record Listing(Map<String, Long> sizes) {
  private static final Pattern LINE = Pattern.compile("(?dm)^(\\d{1,18}) (.+)$");

  /** What is on the disk now. */
  public static Listing of(FilePattern pattern) throws IOException {
    Map<String, Long> sizes = new HashMap<>();
    pattern.find().forEach((name, attributes) -> sizes.put(name, attributes.size()));
    return new Listing(sizes);
  }

  /** The inverse of {@link #text}. */
  public static Listing parse(String text) {
    Map<String, Long> sizes = new HashMap<>();
    LINE.matcher(text)
        .results()
        .forEach(line -> sizes.put(line.group(2), Long.valueOf(line.group(1))));
    return new Listing(sizes);
  }

  /** The stored form: a line for each file, with its size, a space and its name. */
  public String text() {
    StringBuilder text = new StringBuilder();
    new TreeMap<>(sizes)
        .forEach((name, size) -> text.append(size).append(' ').append(name).append('\n'));
    return text.toString();
  }

  List<String> names() {
    return sizes.keySet().stream().sorted(FilePattern.NAME_ORDER).toList();
  }
}
