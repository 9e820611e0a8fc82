package cellophone.api;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.text.Normalizer;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * An unparsed value from a patch, a flag or a message. It has no type until the parameter that
 * reads it gives it one, so {@code no}, {@code 010} and {@code 10:30} keep their text.
 */
public sealed interface Literal {
  Place place();

  /** A word or a number. */
  record Text(String value, Place place) implements Literal {
    /** Joins texts. Each character keeps its place, and the whole gets the given one. */
    public static Text join(List<Text> parts, Place place) {
      StringBuilder value = new StringBuilder();
      List<Place.Run> runs = new ArrayList<>();
      for (Text part : parts) {
        for (Place.Run run : part.runs()) {
          runs.add(new Place.Run(value.length() + run.offset(), run.place(), run.verbatim()));
        }
        value.append(part.value);
      }
      return new Text(value.toString(), place.withRuns(runs));
    }

    /** The characters between two indices, placed where the first of them was written. */
    public Text slice(int from, int to) {
      List<Place.Run> all = runs();
      int first = 0;
      while (first + 1 < all.size() && all.get(first + 1).offset() <= from) {
        first++;
      }
      Place.Run run = all.get(first);
      Place start =
          run.place().after(run.verbatim() ? value.codePointCount(run.offset(), from) : 0);
      List<Place.Run> kept = new ArrayList<>(List.of(new Place.Run(0, start, run.verbatim())));
      for (int i = first + 1; i < all.size() && all.get(i).offset() < to; i++) {
        kept.add(
            new Place.Run(all.get(i).offset() - from, all.get(i).place(), all.get(i).verbatim()));
      }
      return new Text(value.substring(from, to), start.withRuns(kept));
    }

    /** The text from that index on, for an error that points there. */
    public Text at(int index) {
      return slice(index, value.length());
    }

    /** Another text in place of this one. A mistake anywhere in it points at this one's start. */
    public Text standIn(String other) {
      return new Text(
          other, place.withRuns(List.of(new Place.Run(0, runs().get(0).place(), false))));
    }

    private List<Place.Run> runs() {
      return place.runs().isEmpty()
          ? List.of(new Place.Run(0, place.showing(value), true))
          : place.runs();
    }
  }

  /** A list. */
  record Items(List<Literal> values, Place place) implements Literal {}

  /** A mapping, by the {@linkplain Names#canonical canonical} form of its keys. */
  record Fields(Map<String, Field> values, Place place) implements Literal {
    public @Nullable Literal get(String key) {
      Field field = values.get(key);
      return field == null ? null : field.value();
    }

    /** A copy with one key added or replaced. */
    public Fields with(String key, Literal value) {
      Map<String, Field> changed = new LinkedHashMap<>(values);
      Field before = values.get(Names.canonical(key));
      Text name = before == null ? new Text(key, value.place()) : before.key();
      changed.put(Names.canonical(key), new Field(name, value));
      return new Fields(Collections.unmodifiableMap(changed), place);
    }
  }

  /** One entry of a mapping. */
  record Field(Text key, Literal value) {}

  /**
   * The text of a word or number. For anything else, throws an error that says what was {@code
   * expected}.
   */
  default String text(String expected) throws BadValue {
    if (this instanceof Text text && !text.value().isBlank()) {
      return text.value().strip();
    }
    throw BadValue.expected(expected, this);
  }

  /** The items of a list. A single value counts as a list of one. */
  default List<Literal> items() {
    return this instanceof Items items ? items.values() : List.of(this);
  }

  /** The existing file that this names, relative to the patch. A message may not name a file. */
  default Path file() throws BadValue {
    Path file = path();
    if (Files.isDirectory(file)) {
      throw new BadValue(file.toAbsolutePath().normalize() + " is a folder, not a file", this);
    } else if (!Files.isRegularFile(file)) {
      throw new BadValue("there is no file " + file.toAbsolutePath().normalize(), this);
    }
    return file;
  }

  /** The same for a file or a folder that need not exist. */
  default Path path() throws BadValue {
    Path folder = place().folder();
    if (folder == null) {
      throw new BadValue("only the patch can name a file", this);
    }
    String name = text("a file name");
    try {
      Path file = resolve(folder, name);
      if (!Files.exists(file) && name.contains("\\")) {
        file = resolve(folder, name.replace('\\', '/'));
      }
      return file;
    } catch (InvalidPathException e) {
      throw new BadValue("'" + name + "' cannot be a file name here: " + e.getReason(), this);
    }
  }

  /**
   * Finds each part of the name in either Unicode spelling. A Mac stores an accent apart from its
   * letter (NFD), and a keyboard types them as one (NFC). The exact spelling wins.
   */
  private static Path resolve(Path folder, String name) {
    Path exact = folder.resolve(name);
    if (Files.exists(exact) || name.chars().allMatch(c -> c < 128)) {
      return exact;
    }
    Path parts = folder.getFileSystem().getPath(name);
    Path found = parts.getRoot() == null ? folder : folder.resolve(parts.getRoot());
    for (Path part : parts) {
      found = Files.exists(found.resolve(part)) ? found.resolve(part) : respell(found, part);
    }
    return found;
  }

  private static Path respell(Path folder, Path name) {
    try (Stream<Path> entries = Files.list(folder)) {
      return entries
          .filter(entry -> composed(entry).equals(composed(name)))
          .min(Comparator.naturalOrder())
          .orElse(folder.resolve(name));
    } catch (IOException | UncheckedIOException unreadable) {
      return folder.resolve(name);
    }
  }

  private static String composed(Path file) {
    return Normalizer.normalize(file.getFileName().toString(), Normalizer.Form.NFC);
  }

  /** A short description, for "but found ...". */
  default String found() {
    if (this instanceof Text text) {
      String value = text.value().strip();
      return value.isEmpty()
          ? "nothing"
          : "'" + (value.length() > 60 ? value.substring(0, 60) + "..." : value) + "'";
    }
    return this instanceof Items ? "a list" : "a mapping";
  }
}
