package cellophone.formats.sound;

import java.io.IOException;
import java.nio.ByteOrder;
import java.nio.file.Path;
import java.util.Optional;
import java.util.ServiceLoader;

/** Finds a file's format behind any tags and stray bytes, and passes it to a scanner or ffmpeg. */
final class SoundScanner {
  private static final Optional<SoundConverter> CONVERTER =
      ServiceLoader.load(SoundConverter.class, SoundConverter.class.getClassLoader()).findFirst();

  private SoundScanner() {}

  static SoundFile scan(Path path, BinaryFile file) throws IOException {
    if (file.size() == 0) {
      throw new IOException("it is empty");
    }
    long afterTags = Tags.skip(file, 0);
    Optional<Signature.Found> found = Signature.find(file, afterTags, afterTags);
    if (found.isPresent()) {
      return scan(path, file, found.get());
    }
    long mp3 = Mp3Frames.findFirst(file, afterTags);
    // A tag may declare a wrong size, so the search starts inside it if nothing follows it.
    found = Signature.find(file, afterTags, mp3 < 0 ? file.size() : mp3);
    if (found.isEmpty() && mp3 < 0 && afterTags > 0) {
      found = Signature.find(file, Math.max(0, afterTags - 4096), afterTags);
    }
    if (found.isPresent() && !isOnlyAHeader(file, found.get())) {
      long stray = found.get().at() - afterTags;
      SoundFile sound = scan(path, file, found.get());
      return stray > 0 ? sound.withStrayBytes(stray) : sound;
    }
    try {
      if (mp3 < 0) {
        throw new NoDecoderException("not " + SoundFile.FORMATS);
      }
      return Mp3Scanner.scan(file, mp3);
    } catch (NoDecoderException e) {
      return convert(path, 0, e);
    }
  }

  private static SoundFile scan(Path path, BinaryFile file, Signature.Found found)
      throws IOException {
    BinaryFile sound = file.slice(found.at(), file.size());
    try {
      return switch (found.signature()) {
        case WAV -> WavScanner.scan(sound);
        case AIFF -> AiffScanner.scan(sound);
        case FLAC -> FlacDecoder.scan(sound);
        case OGG -> OggScanner.scan(sound);
        case PLAYLIST -> throw new IOException("it is a playlist; name one of its sound files");
        default -> scanForeign(path, file, found);
      };
    } catch (NoDecoderException e) {
      return convert(path, found.at(), e);
    }
  }

  /** Lossless compressors keep the header of the WAV or AIFF file that they were given. */
  private static boolean isOnlyAHeader(BinaryFile file, Signature.Found found) throws IOException {
    String id = file.text(found.at(), 4);
    if (!id.matches("RIFF|FORM")) {
      return false;
    }
    int length =
        file.read(found.at() + 4, 4)
            .order(id.equals("RIFF") ? ByteOrder.LITTLE_ENDIAN : ByteOrder.BIG_ENDIAN)
            .getInt();
    return length > file.size() - found.at() && length < PcmDecoder.UNKNOWN_SIZE;
  }

  private static SoundFile scanForeign(Path path, BinaryFile file, Signature.Found found)
      throws IOException {
    // An MP3 may lie whole in a container, or behind bytes that only look like a signature.
    long mp3 = Mp3Frames.findFirst(file, found.at());
    if (mp3 >= 0 && Mp3Frames.unbrokenBytes(file, mp3) > (file.size() - found.at()) / 2) {
      return Mp3Scanner.scan(file, mp3);
    }
    SoundFile sound = convert(path, found.at(), new NoDecoderException(found.signature().title));
    return found.signature() == Signature.MP4
        ? Mp4Padding.trim(file.slice(found.at(), file.size()), sound)
        : sound;
  }

  private static SoundFile convert(Path path, long offset, NoDecoderException format)
      throws IOException {
    Optional<SoundConverter.Wav> wav;
    try {
      wav = CONVERTER.isEmpty() ? Optional.empty() : CONVERTER.get().convert(path, offset);
    } catch (IOException e) {
      throw new IOException(format.getMessage() + ", and " + e.getMessage(), e);
    }
    if (wav.isEmpty()) {
      throw new IOException(
          format.getMessage()
              + ", so it needs ffmpeg, which is not on the PATH. Install ffmpeg, or convert the file to WAV or FLAC",
          format);
    }
    SoundFile sound = WavScanner.scan(BinaryFile.of(wav.get()));
    if (sound.frames() <= 0) {
      throw new IOException(
          format.getMessage() + ", and ffmpeg finds no sound in it that it can read");
    }
    String complaint = wav.get().complaint();
    return complaint.isEmpty() ? sound : sound.withWarning("may be damaged; " + complaint);
  }
}
