package cellophone.formats.sound;

import com.jcraft.jorbis.Info;
import java.io.EOFException;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;

/**
 * Checks and measures an Ogg Vorbis file without decoding it. The length comes from the packets'
 * block sizes, since the granule positions of a captured broadcast start anywhere and may jump.
 */
final class OggScanner {
  private final BinaryFile file;
  private final OggReader ogg;
  private final List<JoinedDecoder.Part> links = new ArrayList<>();
  private boolean hasPage;
  private boolean cutOff;
  private boolean hasDropout;
  private long strayBytes;

  private OggScanner(BinaryFile file) {
    this.file = file;
    ogg = new OggReader(file);
  }

  static SoundFile scan(BinaryFile file) throws IOException {
    return new OggScanner(file).scanChain();
  }

  private SoundFile scanChain() throws IOException {
    boolean beginsWithoutHeaders = findFirstLink();
    long start = ogg.pageStart();
    Info first = ogg.readHeaders();
    scanLink(start, first);
    boolean leftOut = false;
    while (hasPage) {
      if (ogg.pageBeginsVorbis()) {
        leftOut |= !scanLaterLink(first);
      } else {
        leftOut |= ogg.page.bos() != 0 && ogg.pageBegins("OpusHead");
        hasPage = ogg.nextPage();
      }
    }
    SoundFile sound =
        JoinedDecoder.describe(first.rate, first.channels, links, cutOff)
            .withSpeakers(ChannelLayout.implied(first.channels))
            .withStrayBytes(strayBytes);
    if (beginsWithoutHeaders) {
      sound = sound.withWarning("begins in a stream without its headers, which is left out");
    }
    if (hasDropout) {
      sound = sound.withWarning("has lost some pages, and plays on without them");
    }
    return leftOut
        ? sound.withWarning(
            "is several streams in a row; those with another format than the first are left out")
        : sound;
  }

  /** Moves to the first page of a Vorbis stream, and returns whether sound came before it. */
  private boolean findFirstLink() throws IOException {
    boolean passedSound = false;
    while (ogg.nextPage()) {
      if (ogg.pageBeginsVorbis()) {
        return passedSound;
      } else if (ogg.pageBegins("OpusHead")) {
        throw new NoDecoderException("Ogg Opus");
      } else if (ogg.pageBegins("\177FLAC") || ogg.pageBegins("Speex")) {
        throw new NoDecoderException(ogg.pageBegins("Speex") ? "Ogg Speex" : "Ogg FLAC");
      }
      passedSound |= ogg.page.bos() == 0;
    }
    if (!passedSound) {
      throw new EOFException();
    }
    throw new IOException(
        "it is an Ogg file without the headers of a sound; capture a stream from its connection on");
  }

  /** Returns false if the link cannot be played after the first. */
  private boolean scanLaterLink(Info first) throws IOException {
    long start = ogg.pageStart();
    Info info;
    try {
      info = ogg.readHeaders();
    } catch (IOException | RuntimeException unreadable) {
      cutOff = true;
      hasPage = ogg.nextPage();
      return true;
    }
    if (info.rate != first.rate || info.channels != first.channels) {
      hasPage = ogg.nextPage();
      return false;
    }
    scanLink(start, info);
    return true;
  }

  /** Reads from a stream's headers to its end, and moves to the page after that. */
  private void scanLink(long start, Info info) throws IOException {
    long frames = 0;
    long delay = 0;
    long padding = 0;
    // The granule position of frame 0, by the latest page that has one.
    long origin = 0;
    boolean positioned = false;
    boolean isCapture = false;
    long damageAt = -1;
    int lastBlock = 0;
    SeekIndex index = new SeekIndex(0);
    boolean ended = ogg.page.eos() != 0;
    long skipped = ogg.skippedBytes();
    while (true) {
      long before = frames;
      int holes = ogg.holes();
      // Decoding can begin with the first packet that begins on a page.
      int first = ogg.pageContinuesPacket() ? 1 : 0;
      for (int packet = 0; ogg.nextQueuedPacket(); packet++) {
        int block = VorbisDecoder.blockSize(info, ogg.packet);
        if (block > 0) {
          frames += lastBlock == 0 ? 0 : (lastBlock + block) / 4;
          lastBlock = block;
          if (packet == first && positioned && ogg.holes() == holes) {
            index.add(frames, ogg.pageStart() - start);
          }
        }
      }
      boolean hole = ogg.holes() > holes;
      long stray = ogg.skippedBytes() - skipped;
      skipped += stray;
      strayBytes += stray;
      // A server sends the headers and then the present page, so a hole there is no loss.
      hasDropout |= hole && (positioned || stray > 0);
      damageAt = damageAt < 0 && hole && stray > 0 ? before : damageAt;
      if (frames > before && ogg.page.granulepos() >= 0) {
        long excess = frames + origin - ogg.page.granulepos();
        if (ended) {
          padding = !hole && excess > 0 && excess <= frames - before ? excess : 0;
        } else if (!positioned) {
          // Vorbis I, A.2: a first position that is too small trims the start.
          delay = hole ? 0 : Math.max(0, excess);
          isCapture = excess < 0 && stray == 0;
        }
        origin = ogg.page.granulepos() - frames;
        positioned = true;
      }
      if (!nextPageOfLink(ended)) {
        break;
      }
      ended = ogg.page.eos() != 0;
    }
    if (damageAt >= 0 && ended && !isCapture && links.isEmpty()) {
      throw SoundFile.damaged(damageAt, info.rate);
    }
    cutOff |= !ended && !hasPage;
    BinaryFile link = file.slice(start, hasPage ? ogg.pageStart() : file.size());
    links.add(
        new JoinedDecoder.Part(
            () -> VorbisDecoder.open(link, index), delay, frames - delay - padding));
  }

  private boolean nextPageOfLink(boolean ended) throws IOException {
    while ((hasPage = ogg.nextPage()) && !ended && !ogg.pageBeginsVorbis()) {
      if (ogg.acceptPage()) {
        return true;
      }
    }
    return false;
  }
}
