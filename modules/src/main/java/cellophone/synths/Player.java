package cellophone.synths;

import cellophone.api.Dice;
import cellophone.api.ModuleType;
import cellophone.api.Processor;
import cellophone.api.Setup;
import cellophone.api.Type;
import cellophone.api.Types;
import cellophone.formats.LoadedFile;
import cellophone.formats.sound.SoundFile;
import cellophone.recordings.Recording;
import java.util.Optional;

/** Plays a recording. */
public final class Player implements ModuleType {
  private static final String LOOP_POINTS = "loop-points";

  private static final Type<LoadedFile<Recording>> RECORDING =
      LoadedFile.type("a " + SoundFile.FORMATS + " file", Recording::open);

  /** Made by the service loader. */
  public Player() {}

  @Override
  public String name() {
    return "player";
  }

  @Override
  public String help() {
    return "Plays a recording of any rate and length. Without a file, it has a gong of its own.";
  }

  @Override
  public Processor declare(Setup setup) {
    Optional<LoadedFile<Recording>> file =
        setup.fixed(
            "file", RECORDING, "Other formats need ffmpeg. A long one is read as it plays.");
    file.filter(each -> !each.contents().file().warning().isEmpty())
        .ifPresent(
            each -> setup.warn("file", each.name() + " " + each.contents().file().warning()));
    boolean follow =
        setup.fixed(
            LOOP_POINTS,
            Types.SWITCH,
            false,
            "Loops between the points that a WAV or AIFF file holds, after playing up to them.");
    file.ifPresent(each -> mentionLoopPoints(setup, each, follow));
    Dice dice = setup.dice();
    Recording recording =
        file.map(LoadedFile::contents).orElseGet(() -> Recording.of(Gong.sound(dice::key)));
    return new PlayerProcessor(setup, recording, follow && recording.file().loop().isPresent());
  }

  private static void mentionLoopPoints(Setup setup, LoadedFile<Recording> file, boolean follow) {
    SoundFile sound = file.contents().file();
    SoundFile.Loop loop = sound.loop().orElse(null);
    if (loop == null) {
      if (follow) {
        setup.warn(
            LOOP_POINTS, file.name() + " has no loop points within its sound, so it loops whole");
      }
    } else if (follow && !loop.forward()) {
      setup.warn(
          LOOP_POINTS,
          file.name() + " asks for a backward or alternating loop, which is played forward");
    } else if (!setup.isGiven(LOOP_POINTS) && loop.end() - loop.start() < sound.frames()) {
      setup.warn(
          "file",
          "%s has loop points from %s to %s, which are ignored; set loop-points to on to follow them, or to off"
              .formatted(
                  file.name(),
                  SoundFile.seconds(loop.start(), sound.rate()),
                  SoundFile.seconds(loop.end(), sound.rate())));
    }
  }
}
