package cellophone.patch;

import static java.util.Objects.requireNonNullElse;

import cellophone.api.Literal;
import cellophone.api.Names;
import cellophone.api.NumberType;
import cellophone.api.Range;
import cellophone.api.Type;
import cellophone.api.Types;
import cellophone.api.Unit;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * The keys of {@code tempo} that tie it to other programs and devices.
 *
 * @param device the MIDI input whose clock is followed
 * @param send the MIDI outputs that get our clock
 * @param delay the seconds by which the piece is heard after the others
 * @param machine the one in a cluster that has those devices; null if the patch names none
 */
public record SyncSettings(
    Source source,
    String device,
    Stop stop,
    List<String> send,
    double delay,
    @Nullable String machine) {
  /** The clock that is followed. */
  public enum Source {
    NONE(""),
    MIDI("MIDI clock"),
    LINK("Link");

    private final String title;

    Source(String title) {
      this.title = title;
    }

    /** As users know it. */
    public String title() {
      return title;
    }
  }

  /** What a MIDI stop does to the beat. */
  public enum Stop {
    /** Holds it until a start, or until the clock has been silent for a while. */
    PAUSE,
    /** Holds it until a start, or until the device has gone. */
    WAIT,
    IGNORE
  }

  private static final Type<String> DEVICE = Types.text("part of a device's name");

  static final SyncSettings NONE = read(Section.blank());

  static SyncSettings read(Section keys) {
    Source source =
        keys.get("sync", Types.choice(Source.class), Source.NONE, "The outside clock to follow.");
    String device = keys.optional("device", DEVICE, "The MIDI input of that clock.");
    if (device != null && keys.fields().get("sync") == null && !keys.isMisspelt("sync")) {
      keys.refuse(
          "device",
          "'device' is where a clock comes in; add 'sync: midi', or use 'send' to send one");
    }
    Stop stop =
        keys.optional(
            "stop",
            Types.choice(Stop.class),
            "A MIDI stop holds the beat until the clock falls silent ('pause', the default), until a start ('wait'), or not at all.");
    List<String> send =
        keys.optional("send", Types.list(DEVICE, 0, 16), "The MIDI outputs that get our clock.");
    Double delay =
        keys.optional(
            "delay",
            new NumberType(Range.linear(-0.5, 0.5), Unit.SECONDS),
            "How much later than the other clocks the piece is to be heard.");
    String machine =
        keys.optional(
            ClusterSettings.NODE,
            Types.text("a machine's name"),
            "In a cluster, the machine that listens and sends. By default the leader listens.");
    return new SyncSettings(
        source,
        requireNonNullElse(device, "default"),
        requireNonNullElse(stop, Stop.PAUSE),
        requireNonNullElse(send, List.of()),
        requireNonNullElse(delay, 0.0),
        machine == null ? null : Names.canonical(machine));
  }

  /** Refuses a machine that the cluster does not have. That is read after the tempo. */
  static void checkMachine(Section patch, ClusterSettings cluster) {
    if (patch.fields().get(TempoSettings.KEY) instanceof Literal.Fields tempo) {
      Set<String> unused = cluster.named(tempo, patch);
    }
  }
}
