package cellophone.recordings;

import static java.util.Objects.requireNonNull;

import cellophone.api.BadValue;
import cellophone.api.Literal;
import cellophone.api.TextFiles;
import cellophone.api.Type;
import cellophone.api.Types;
import cellophone.formats.LoadedFile;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;

/** The type of a {@code files} setting: files, folders and patterns, alone or in a list. */
public final class RecordingSetType implements Type<RecordingSet> {
  /** Says which files a folder or a pattern stands for. */
  @FunctionalInterface
  public interface Listings {
    Listing of(FilePattern pattern) throws IOException;
  }

  static final RecordingSetType FROM_DISK = new RecordingSetType(Listing::of);

  private static final int MAX_FILES = 1024;
  private static final int MAX_HOURS = 24;

  /** What editors, browsers and people leave beside recordings. Such a file is not even opened. */
  private static final Pattern NO_SOUND =
      Pattern.compile(
          "(?is)(.*/)?(readme|license)|.*(~|\\.(txt|md|rtf|pdf|docx?|odt|html?|xml|json|ya?ml|csv|log|cue|m3u8?|jpe?g|png|gif|db|ini|asd|reapeaks|pkf?|sfk|sfz|zip|part|partial|filepart|crdownload|tmp))");

  private final Listings listings;

  public RecordingSetType(Listings listings) {
    this.listings = listings;
  }

  @Override
  public RecordingSet read(Literal literal) throws BadValue {
    Reading reading = new Reading();
    List<String> written = new ArrayList<>();
    for (Literal item : literal.items()) {
      written.add(item.text(expects()));
      reading.add((Literal.Text) item);
    }
    if (written.isEmpty()) {
      throw new BadValue("the list has no files", literal);
    }
    return new RecordingSet(
        literal instanceof Literal.Items ? written : written.get(0),
        reading.members,
        reading.omissions,
        reading.listed);
  }

  /** What the items of one setting have given so far. */
  private final class Reading {
    final List<RecordingSet.Member> members = new ArrayList<>();
    final List<RecordingSet.Omission> omissions = new ArrayList<>();
    final Map<FilePattern, Listing> listed = new HashMap<>();
    private long files;
    private double seconds;

    void add(Literal.Text item) throws BadValue {
      FilePattern pattern = FilePattern.of(item).orElse(null);
      if (pattern != null) {
        addAll(pattern, item);
      } else if (Files.exists(item.path())) {
        count(1, item);
        LoadedFile<Recording> file = LoadedFile.read(item, Recording::open);
        keep(new RecordingSet.Member(file.name(), item.file(), false, file.contents()), item);
      } else {
        throw new BadValue(
            "there is no file or folder " + item.path().toAbsolutePath().normalize(), item);
      }
    }

    private void addAll(FilePattern pattern, Literal.Text item) throws BadValue {
      String written = item.text("a folder").replace('\\', '/');
      Listing listing;
      try {
        listing = listings.of(pattern);
      } catch (IOException e) {
        throw new BadValue("cannot use " + written + ": " + TextFiles.reason(e), item);
      }
      listed.put(pattern, listing);
      List<String> names = listing.names();
      count(names.stream().filter(name -> !NO_SOUND.matcher(name).matches()).count(), item);
      String prefix =
          written.contains("*")
              ? written.substring(0, written.lastIndexOf('/', written.indexOf('*')) + 1)
              : written.replaceFirst("/*$", "/");
      int playing = members.size();
      int omitted = omissions.size();
      for (String name : names) {
        addListed(prefix + name, requireNonNull(listing.sizes().get(name)), item);
      }
      if (members.size() == playing) {
        String nothing =
            written.contains("*")
                ? "no file matches " + written
                : "the folder " + written + " is empty";
        throw new BadValue(
            names.isEmpty()
                ? nothing
                : written + " has no sound that can be read; " + omissions.get(omitted),
            item);
      }
    }

    private void addListed(String name, long size, Literal.Text item) throws BadValue {
      if (NO_SOUND.matcher(name).matches()) {
        omissions.add(new RecordingSet.Omission(name, "it is no sound file", false));
        return;
      }
      RecordingSet.Member member;
      try {
        Path path = item.standIn(name).file();
        if (Files.size(path) != size) {
          throw new IOException("it is not of the size that it had when it was listed");
        }
        member = new RecordingSet.Member(name, path, true, Recording.open(path));
      } catch (IOException | BadValue e) {
        omissions.add(
            new RecordingSet.Omission(
                name,
                e instanceof IOException io ? TextFiles.reason(io) : ((BadValue) e).why(),
                true));
        return;
      }
      keep(member, item);
    }

    private void count(long more, Literal.Text item) throws BadValue {
      files += more;
      if (files > MAX_FILES) {
        throw new BadValue(
            "with " + item.found() + " there are " + files + " files; the limit is 1,024", item);
      }
    }

    private void keep(RecordingSet.Member member, Literal.Text item) throws BadValue {
      members.add(member);
      seconds += member.recording().seconds();
      if (seconds > MAX_HOURS * 3600) {
        throw new BadValue(
            "with " + member.name() + " the recordings pass the limit of " + MAX_HOURS + " hours",
            item);
      }
    }
  }

  @Override
  public Object write(RecordingSet value) {
    return value.written();
  }

  @Override
  public String expects() {
    return "a sound file, a folder, a pattern with *, or a list of those";
  }

  @Override
  public Map<String, Object> schema() {
    Map<String, Object> name = Map.of("type", "string");
    return Types.anyOf(name, Types.listSchema(name));
  }
}
