package cellophone.audio;

import static java.util.function.Predicate.not;

import cellophone.api.Limits;
import cellophone.api.Names;
import java.io.IOException;
import java.lang.reflect.Array;
import java.lang.reflect.Field;
import java.lang.reflect.InaccessibleObjectException;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import javax.sound.sampled.AudioFormat;
import javax.sound.sampled.AudioSystem;
import javax.sound.sampled.DataLine;
import javax.sound.sampled.Line;
import javax.sound.sampled.Mixer;

/** Lists Java Sound's cards, which it calls mixers, and finds them by name. */
final class Mixers {
  private Mixers() {}

  /**
   * Probes the cards afresh. The JDK does so only when their number changes, so a card that was
   * busy when first seen, or has been renumbered, would stay unusable. Emptying its private list
   * forces a probe; {@code bin/jvm.options} opens the package for that.
   */
  static List<Mixer> scan() {
    try {
      Class<?> provider = Class.forName("com.sun.media.sound.DirectAudioDeviceProvider");
      Field cache = provider.getDeclaredField("infos");
      cache.setAccessible(true);
      // This is the provider's own lock, so no other scan can invalidate the list meanwhile.
      synchronized (provider) {
        cache.set(null, Array.newInstance(cache.getType().getComponentType(), 0));
        return list();
      }
    } catch (ReflectiveOperationException | InaccessibleObjectException otherJava) {
      return list();
    }
  }

  private static List<Mixer> list() {
    return Stream.of(AudioSystem.getMixerInfo()).map(AudioSystem::getMixer).toList();
  }

  /** A card that another program holds supports nothing. */
  static boolean supports(Mixer mixer, Class<? extends DataLine> kind) {
    return mixer.isLineSupported(new Line.Info(kind));
  }

  /**
   * The most channels to open a card with. ALSA would accept more than it has, and drop them. On
   * Windows, Java Sound lists two for every card, so that says nothing.
   */
  static int maxChannels(Mixer mixer, Class<? extends DataLine> kind) {
    if (mixer.getMixerInfo().getDescription().contains("DirectSound")) {
      return Limits.CHANNELS;
    }
    return Stream.concat(Stream.of(mixer.getSourceLineInfo()), Stream.of(mixer.getTargetLineInfo()))
        .filter(info -> info.getLineClass().equals(kind))
        .flatMap(info -> Stream.of(((DataLine.Info) info).getFormats()))
        .mapToInt(AudioFormat::getChannels)
        .map(
            channels ->
                channels == AudioSystem.NOT_SPECIFIED
                    ? Limits.CHANNELS
                    : Math.min(Limits.CHANNELS, channels))
        .max()
        .orElse(0);
  }

  /**
   * ALSA's {@code default} is listed first, under the name of card 0. It shares that card with
   * other programs but mixes it down to stereo, so a name that matches a card uses it only for two
   * channels or fewer, and only while the card itself is busy.
   */
  static Mixer find(String wanted, Class<? extends DataLine> kind, int channels)
      throws IOException {
    List<Mixer> all = scan();
    List<Mixer> usable = all.stream().filter(mixer -> supports(mixer, kind)).toList();
    boolean namesCard =
        !Names.canonical(wanted).equals("default") && match(wanted, direct(all)).isPresent();
    Optional<Mixer> found = namesCard ? match(wanted, direct(usable)) : Optional.empty();
    if (found.isEmpty() && (!namesCard || channels <= 2)) {
      found = match(wanted, usable);
    }
    if (found.isPresent()) {
      return found.get();
    } else if (namesCard) {
      throw new IOException(
          "the sound card '" + wanted + "' does not open; another program may be holding it");
    } else if (usable.isEmpty()) {
      throw new IOException("there is no sound card");
    }
    throw new IOException(
        "there is no sound card '"
            + wanted
            + "'"
            + Names.suggest(wanted, usable.stream().map(Mixers::name).toList()));
  }

  private static List<Mixer> direct(List<Mixer> mixers) {
    return mixers.stream().filter(not(mixer -> name(mixer).endsWith(" [default]"))).toList();
  }

  private static Optional<Mixer> match(String wanted, List<Mixer> mixers) {
    return Names.device(
        wanted, mixers, Mixers::name, mixer -> mixer.getMixerInfo().getDescription());
  }

  private static String name(Mixer mixer) {
    return mixer.getMixerInfo().getName();
  }
}
