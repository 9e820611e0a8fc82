package cellophone.recordings;

import cellophone.formats.sound.FrameReader;
import cellophone.formats.sound.SoundFile;
import java.io.IOException;
import java.io.InputStream;
import java.lang.ref.WeakReference;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.atomic.AtomicReferenceArray;
import java.util.zip.CRC32C;
import org.jspecify.annotations.Nullable;

/** One version of one sound file, with those of its pages that are in memory. Thread-safe. */
public final class Recording {
  /** A file of up to this many samples is worth keeping whole. */
  private static final int SHORT_SAMPLES = 1 << 21;

  /** Some days of sound. The table of pages of a longer one would itself be large. */
  private static final long MAX_FRAMES = 1L << 35;

  private static final int DIGESTED_BYTES = 1 << 16;

  /** The digest tells apart two saves within one tick of the file system's clock. */
  private record Version(Path file, Map<String, Object> attributes, long digest) {}

  private static final Map<Version, WeakReference<Recording>> OPEN = new HashMap<>();

  private final SoundFile file;

  /** What a module reports if the file fails it. */
  final String failure;

  private final AtomicReferenceArray<@Nullable Page> pages;
  private final WeakReference<AtomicReferenceArray<@Nullable Page>> pagesForPool;

  /** By the number of a page, how many excerpts keep it in memory. */
  private final Map<Integer, Integer> holds = new HashMap<>();

  private @Nullable Segments segments;

  private Recording(SoundFile file, String name) {
    failure = "its file " + name + " can no longer be read";
    this.file = file;
    pages = new AtomicReferenceArray<>(Page.count(file.frames()));
    pagesForPool = new WeakReference<>(pages);
  }

  /**
   * Scans the file, unless something still has this version of it. A failure has a message for the
   * user.
   */
  public static Recording open(Path path) throws IOException {
    Version version = versionOf(path);
    Recording known = find(version);
    if (known != null) {
      return known;
    }
    SoundFile file = SoundFile.read(path);
    if (file.frames() > MAX_FRAMES) {
      throw new IOException("it is longer than the limit of 34 billion frames");
    }
    return remember(version, new Recording(file, path.getFileName().toString()));
  }

  /** A sound that comes from no file. */
  public static Recording of(SoundFile sound) {
    return new Recording(sound, "of its own");
  }

  private static Version versionOf(Path path) throws IOException {
    // A copy can keep a file's time of modification, but not the time of its last change.
    boolean unix = path.getFileSystem().supportedFileAttributeViews().contains("unix");
    Map<String, Object> attributes =
        Files.readAttributes(path, (unix ? "unix:ctime," : "") + "size,lastModifiedTime,fileKey");
    CRC32C sum = new CRC32C();
    try (InputStream in = Files.newInputStream(path)) {
      sum.update(in.readNBytes(DIGESTED_BYTES));
    }
    return new Version(path.toRealPath(), attributes, sum.getValue());
  }

  private static synchronized @Nullable Recording find(Version version) {
    WeakReference<Recording> known = OPEN.get(version);
    return known == null ? null : known.get();
  }

  /** Returns the recording of another thread, if that has scanned the file first. */
  private static synchronized Recording remember(Version version, Recording scanned) {
    Recording known = find(version);
    if (known != null) {
      return known;
    }
    OPEN.values().removeIf(each -> each.get() == null);
    OPEN.put(version, new WeakReference<>(scanned));
    return scanned;
  }

  public SoundFile file() {
    return file;
  }

  public int rate() {
    return file.rate();
  }

  public int channels() {
    return file.channels();
  }

  public long frames() {
    return file.frames();
  }

  public double seconds() {
    return (double) frames() / rate();
  }

  long samples() {
    return frames() * channels();
  }

  public boolean isShort() {
    return samples() <= SHORT_SAMPLES;
  }

  /** The first call reads the whole file. */
  public synchronized Segments segments() {
    segments = segments == null ? Segments.of(file) : segments;
    return segments;
  }

  /** Null unless the page is in memory. */
  @Nullable Page page(int number) {
    return pages.get(number);
  }

  /**
   * Decodes the pages from {@code first} up to {@code end}, which then stay until each hold on them
   * has been released.
   */
  synchronized void hold(int first, int end) throws IOException {
    for (int number = first; number < end; number++) {
      holds.merge(number, 1, Integer::sum);
    }
    while (first < end && isHeld(first)) {
      first++;
    }
    if (first == end) {
      return;
    }
    try (FrameReader reader = new FrameReader(file.opener().open())) {
      for (int number = first; number < end; number++) {
        float[][] samples = new float[channels()][framesIn(number)];
        decode(reader, number, samples);
        pages.set(number, new Page(samples, number, null));
      }
    }
  }

  synchronized void release(int first, int end) {
    for (int number = first; number < end; number++) {
      if (holds.computeIfPresent(number, (same, count) -> count == 1 ? null : count - 1) == null
          && isHeld(number)) {
        pages.set(number, null);
      }
    }
  }

  private boolean isHeld(int number) {
    Page page = pages.get(number);
    return page != null && page.isHeld();
  }

  /** Decodes a page into the pool. */
  void fetch(FrameReader reader, int number) throws IOException {
    float[][] samples = PagePool.SHARED.take(channels());
    decode(reader, number, samples);
    Page page = new Page(samples, number, pagesForPool);
    pages.compareAndSet(number, null, page);
    PagePool.SHARED.add(page);
  }

  private void decode(FrameReader reader, int number, float[][] into) throws IOException {
    reader.moveTo((long) number * Page.FRAMES);
    reader.read(into, 0, framesIn(number));
  }

  private int framesIn(int number) {
    return (int) Math.min(Page.FRAMES, frames() - (long) number * Page.FRAMES);
  }
}
