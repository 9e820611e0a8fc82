package cellophone.recordings;

import cellophone.api.Setup;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;

/** The recordings that a {@code files} setting names, or a module's own. There is at least one. */
public final class RecordingSet {
  /** A module that takes a folder's new files while it plays, without being built again. */
  public interface Follower {
    /**
     * Gets the set ready, on a thread that may wait. The audio thread then runs the result, to play
     * it.
     */
    Runnable prepare(RecordingSet files);
  }

  /**
   * A file that plays.
   *
   * @param name as the patch would write it
   * @param listed whether it came from a folder or a pattern
   */
  public record Member(String name, Path path, boolean listed, Recording recording) {}

  /**
   * A file of a folder that does not play.
   *
   * @param isFault false for a file that never was sound, such as a text or a picture
   */
  public record Omission(String name, String why, boolean isFault) {
    @Override
    public String toString() {
      return name + " is left out: " + why;
    }
  }

  /** The name of the setting. */
  public static final String KEY = "files";

  /** The shortest files are kept whole, up to this many samples in all. */
  private static final long WHOLE_SAMPLES = 1 << 23;

  private final Object written;
  private final List<Member> members;
  private final List<Omission> omissions;
  private final Map<FilePattern, Listing> listings;
  private final List<Recording> recordings;
  private final Set<Recording> whole = new LinkedHashSet<>();
  private final boolean inMemory;

  RecordingSet(
      Object written,
      List<Member> members,
      List<Omission> omissions,
      Map<FilePattern, Listing> listings) {
    this.written = written;
    this.members = List.copyOf(members);
    this.omissions = List.copyOf(omissions);
    this.listings = Map.copyOf(listings);
    recordings = members.stream().map(Member::recording).toList();
    long samples = 0;
    for (Recording each :
        recordings.stream()
            .distinct()
            .sorted(Comparator.comparingLong(Recording::samples))
            .toList()) {
      samples += each.samples();
      if (samples <= WHOLE_SAMPLES) {
        whole.add(each);
      }
    }
    inMemory = whole.containsAll(recordings);
  }

  /** Sounds that come from no file. */
  public static RecordingSet of(List<Recording> own) {
    return new RecordingSet(
        "",
        own.stream().map(each -> new Member("", Path.of(""), false, each)).toList(),
        List.of(),
        Map.of());
  }

  /** Declares the setting, and warns of all that is doubtful in its files. */
  public static Optional<RecordingSet> declare(Setup setup, String help) {
    Optional<RecordingSet> files = setup.fixed(KEY, RecordingSetType.FROM_DISK, help);
    files.stream()
        .flatMap(RecordingSet::warnings)
        .distinct()
        .forEach(each -> setup.warn(KEY, each));
    return files;
  }

  private Stream<String> warnings() {
    return Stream.concat(
        omissions.stream().map(Omission::toString),
        members.stream()
            .filter(each -> !each.recording.file().warning().isEmpty())
            .map(each -> each.name + " " + each.recording.file().warning()));
  }

  Object written() {
    return written;
  }

  public List<Member> members() {
    return members;
  }

  public List<Recording> recordings() {
    return recordings;
  }

  public List<Omission> omissions() {
    return omissions;
  }

  public Map<FilePattern, Listing> listings() {
    return listings;
  }

  /** Whether files may come and go while it plays. */
  public boolean isWatched() {
    return !listings.isEmpty();
  }

  /** Whether {@link #wholeFiles} has all of it. */
  public boolean isInMemory() {
    return inMemory;
  }

  public boolean isWhole(Recording recording) {
    return whole.contains(recording);
  }

  /** The recordings that are to stay in memory from end to end. */
  public List<Excerpt> wholeFiles() {
    return whole.stream().map(Excerpt::whole).toList();
  }
}
