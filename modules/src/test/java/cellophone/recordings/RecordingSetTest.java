package cellophone.recordings;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatExceptionOfType;

import cellophone.api.BadValue;
import cellophone.api.Literal;
import cellophone.api.Place;
import cellophone.harness.Harness;
import cellophone.testing.Probe;
import cellophone.testing.SoundFiles;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class RecordingSetTest {
  @TempDir Path folder;

  private RecordingSet read(String... names) throws BadValue {
    Place place = Place.of("test", folder);
    return RecordingSetType.FROM_DISK.read(
        new Literal.Items(
            Stream.of(names).<Literal>map(name -> new Literal.Text(name, place)).toList(), place));
  }

  private List<String> names(String... written) throws BadValue {
    return read(written).members().stream().map(RecordingSet.Member::name).toList();
  }

  private String refusal(String... names) {
    return assertThatExceptionOfType(BadValue.class).isThrownBy(() -> read(names)).actual().why();
  }

  private void write(String... names) throws IOException {
    for (String name : names) {
      SoundFiles.tone(folder.resolve(name), 440, 0.01);
    }
  }

  @Test
  void aFolderIsInNameOrderWithoutHiddenFilesOrInnerFolders() throws Exception {
    write(
        "f/take10.wav",
        "f/Take2.WAV",
        "f/a (1).wav",
        "f/.hidden.wav",
        "f/._take10.wav",
        "f/old/x.wav",
        "z.wav");
    assertThat(names("z.wav", "f"))
        .containsExactly("z.wav", "f/a (1).wav", "f/Take2.WAV", "f/take10.wav");
    assertThat(names("f\\")).isEqualTo(names("f/"));
    assertThat(read("f").omissions()).isEmpty();
  }

  @Test
  void aFileStaysInMemoryOnlyWhileSomeModuleMayStillPlayItFromThere() throws Exception {
    write("f/a.wav", "f/b.wav", "f/c.wav");
    RecordingSet files = read("f");
    List<Excerpt> all = files.wholeFiles();
    List<HeldExcerpts> modules = new ArrayList<>();
    Probe holder =
        new Probe(
            "holder",
            setup -> {
              modules.add(new HeldExcerpts(setup, files, all.subList(0, 1)));
              modules.add(new HeldExcerpts(setup, files, all.subList(0, 2)));
              return tick -> {};
            });
    Supplier<Stream<Boolean>> held =
        () -> files.recordings().stream().map(each -> each.page(0) != null);
    try (Harness harness = new Harness()) {
      harness.add(holder, "").play(0.01);
      HeldExcerpts last = modules.get(modules.size() - 1);
      last.replace(all.subList(2, 3));
      assertThat(held.get()).containsExactly(true, true, true);
      last.replace(all.subList(2, 3));
      assertThat(held.get()).containsExactly(true, false, true);
      modules.forEach(HeldExcerpts::close);
      assertThat(held.get()).containsExactly(false, false, false);
    }
  }

  @Test
  void aStarMatchesWithinEachPartOfThePath() throws Exception {
    write(
        "a/bd_1.wav",
        "a/sn_1.wav",
        "b/BD_2.WAV",
        "b/bd.wav",
        "b/bd_.aif",
        ".c/bd_3.wav",
        "bd_4.wav");
    assertThat(names("*/bd_*.wav")).containsExactly("a/bd_1.wav", "b/BD_2.WAV");
    assertThat(names("*.wav", folder + "/a/*n*1*"))
        .containsExactly("bd_4.wav", folder + "/a/sn_1.wav");
    assertThat(refusal("b/bd*d.wav")).isEqualTo("no file matches b/bd*d.wav");
  }

  @Test
  void anUnreadableFileIsLeftOutOfAFolderButRefusedInAList() throws Exception {
    write("f/a.wav");
    Files.writeString(folder.resolve("f/b.wav"), "RIFF\0\0\0\0WAVE");
    Files.writeString(folder.resolve("f/notes.txt"), "dawn");
    assertThat(names("f")).containsExactly("f/a.wav");
    assertThat(read("f").omissions())
        .extracting(each -> each.name() + " " + each.isFault())
        .containsExactly("f/b.wav true", "f/notes.txt false");
    assertThat(refusal("f/a.wav", "f/b.wav")).startsWith("cannot use f/b.wav: it ");
    assertThat(refusal("f/b*")).contains("no sound that can be read", "f/b.wav");
  }

  @Test
  void whatIsEmptyOrMissingOrPastALimitIsRefusedByName() throws Exception {
    Files.createDirectories(folder.resolve("empty/inner"));
    assertThat(refusal("empty/")).isEqualTo("the folder empty/ is empty");
    assertThat(refusal("gone/")).isEqualTo("there is no file or folder " + folder.resolve("gone"));
    assertThat(refusal()).isEqualTo("the list has no files");
    for (int i = 0; i < 1025; i++) {
      Files.createFile(folder.resolve("empty/" + i + ".wav"));
    }
    assertThat(refusal("empty")).contains("'empty'", "1025 files", "1,024");
    SoundFiles.sparse(folder.resolve("hours.wav"), 5 * 3600 * 48_000, 0, 1, i -> 0);
    assertThat(refusal(Collections.nCopies(5, "hours.wav").toArray(String[]::new)))
        .contains("hours.wav", "24 hours");
  }

  @Test
  void aFileIsOneRecordingByAnyNameUntilItChanges() throws Exception {
    write("f/a.wav");
    Files.createSymbolicLink(folder.resolve("link.wav"), folder.resolve("f/a.wav"));
    List<Recording> before = read("f", "link.wav", "f/../f/a.wav").recordings();
    assertThat(before).hasSize(3).containsOnly(before.get(0));
    SoundFiles.tone(folder.resolve("f/a.wav"), 550, 0.01);
    assertThat(read("f").recordings()).doesNotContain(before.get(0));
  }

  @Test
  void aListingHoldsAgainstWhatTheDiskHasSince() throws Exception {
    write("f/a b.wav", "f/c.wav", "f/d.wav");
    Listing listing = Listing.parse(List.copyOf(read("f").listings().values()).get(0).text());
    write("f/new.wav");
    Files.delete(folder.resolve("f/c.wav"));
    SoundFiles.tone(folder.resolve("f/d.wav"), 440, 0.02);
    RecordingSet files =
        new RecordingSetType(pattern -> listing)
            .read(new Literal.Text("f", Place.of("test", folder)));
    assertThat(files.members()).extracting(RecordingSet.Member::name).containsExactly("f/a b.wav");
    assertThat(files.omissions())
        .extracting(RecordingSet.Omission::name)
        .containsExactly("f/c.wav", "f/d.wav");
  }
}
