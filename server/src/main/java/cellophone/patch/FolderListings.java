package cellophone.patch;

import static java.util.Objects.requireNonNullElse;

import cellophone.api.Type;
import cellophone.recordings.FilePattern;
import cellophone.recordings.Listing;
import cellophone.recordings.RecordingSetType;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Collection;
import java.util.Collections;
import java.util.HashMap;
import java.util.Map;
import java.util.TreeMap;

/**
 * The listings of the folders that one reading of a patch names. They are kept among the included
 * texts of its {@link PatchSource}, so states, journals and clusters carry them, and only a reload
 * changes one. A folder that has no listing there is listed from the disk.
 */
public final class FolderListings {
  private final Path home;
  private final Map<String, String> texts;

  FolderListings(PatchSource source) {
    home = home(source);
    texts = new HashMap<>(source.includes());
  }

  private static Path home(PatchSource source) {
    return requireNonNullElse(source.origin().folder(), Path.of(""));
  }

  /** The key under which the source keeps that listing. */
  public static String key(FilePattern pattern, PatchSource source) {
    return pattern.key(home(source));
  }

  /** The same type, but one that names folders takes its listings from here. */
  @SuppressWarnings("unchecked") // both read a RecordingSet
  <T> Type<T> applyTo(Type<T> type) {
    return type instanceof RecordingSetType ? (Type<T>) new RecordingSetType(this::find) : type;
  }

  private Listing find(FilePattern pattern) throws IOException {
    String text = texts.get(pattern.key(home));
    if (text == null) {
      text = Listing.of(pattern).text();
      texts.put(pattern.key(home), text);
    }
    return Listing.parse(text);
  }

  /** Those texts, with the listings that the modules play. */
  Map<String, String> addTo(Map<String, String> included, Collection<ModulePlan> modules) {
    Map<String, String> all = new TreeMap<>(included);
    modules.stream()
        .flatMap(ModulePlan::recordings)
        .forEach(
            files ->
                files
                    .listings()
                    .forEach(
                        (pattern, listing) ->
                            all.computeIfAbsent(pattern.key(home), key -> listing.text())));
    return Collections.unmodifiableMap(all);
  }
}
