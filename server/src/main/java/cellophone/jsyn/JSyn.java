package cellophone.jsyn;

import cellophone.api.Audio;
import cellophone.api.BadValue;
import cellophone.api.In;
import cellophone.api.Literal;
import cellophone.api.Names;
import cellophone.api.Notes;
import cellophone.api.Param;
import cellophone.api.Processor;
import cellophone.api.Range;
import cellophone.api.Setup;
import cellophone.api.Tick;
import cellophone.api.Type;
import cellophone.api.Types;
import cellophone.api.Unit;
import cellophone.dsp.AudioProcessor;
import cellophone.dsp.ExactMath;
import cellophone.formats.LoadedFile;
import cellophone.patch.Catalog;
import cellophone.patch.VoicePlan;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** The module type {@code jsyn}: any JSyn {@code UnitVoice} as a polyphonic synth. */
public final class JSyn implements VoicePlan.TopLevelOnly, Catalog.HostType {
  private static final String DEFAULT_VOICE = "com.jsyn.instruments.SubtractiveSynthVoice";

  /** Names that the module or its streams use, so a JSyn port's parameter cannot have them. */
  private static final Set<String> RESERVED_NAMES =
      Set.of(
          "type",
          "node",
          "in",
          "out",
          "note",
          "jar",
          "voice",
          "preset",
          "count",
          "gain",
          "grid",
          "meter",
          "show",
          "values",
          "partials",
          "played");

  private static final Type<LoadedFile<Path>> JAR =
      Types.of("a jar", Map.of("type", "string"), JSyn::readJar, LoadedFile::name);
  private static final Type<String> CLASS =
      Types.of("the name of a class", Map.of("type", "string"), JSyn::readClass, name -> name);

  /** Made by the service loader. */
  public JSyn() {}

  @Override
  public String name() {
    return "jsyn";
  }

  @Override
  public String help() {
    return "Any UnitVoice of JSyn as a polyphonic synth. The voice's ports become parameters. JSyn itself is not included.";
  }

  private static LoadedFile<Path> readJar(Literal literal) throws BadValue {
    try {
      return LoadedFile.read(literal, file -> file.toAbsolutePath().normalize());
    } catch (BadValue e) {
      throw new BadValue(e.why() + "; " + JSynJar.DOWNLOAD_HINT, literal);
    }
  }

  private static String readClass(Literal literal) throws BadValue {
    if (literal.place().isMessage()) {
      throw new BadValue("only the patch can name a class", literal);
    }
    return literal.text("the name of a class");
  }

  @Override
  public Processor declare(Setup setup) {
    In<Notes> in = setup.input("in", Notes.class, "The notes.");
    List<LoadedFile<Path>> jars =
        setup
            .fixed(
                "jar",
                Types.list(JAR, 1, 16),
                "JSyn's jar, and any with voices of one's own. They run as code, so trust them.")
            .orElse(List.of());
    String name =
        setup.fixed(
            "voice",
            CLASS,
            DEFAULT_VOICE,
            "For JSyn's own instruments and oscillators, the last part is enough.");
    int preset =
        setup
            .fixed("preset", Types.whole(0, 1000), "The number of one of the voice's own.")
            .orElse(-1);
    int count = setup.fixed("count", Types.whole(1, 256), 8, "Voices.");
    JSynJar jar = JSynJar.of(jars.stream().map(LoadedFile::contents).toList());
    Optional<Class<?>> type =
        Stream.of(name, ".instruments." + name, ".unitgen." + name)
            .map(jar::find)
            .flatMap(Optional::stream)
            .findFirst();
    if (jar.find(".unitgen.UnitVoice").isEmpty()) {
      if (!jars.isEmpty() || !setup.isGiven("jar")) {
        setup.refuse(
            "jar",
            (jars.isEmpty() ? "'jar' is missing; name JSyn's jar. " : "JSyn is not in that. ")
                + JSynJar.DOWNLOAD_HINT);
      }
    } else if (type.isEmpty() || !VoiceBank.isVoice(jar, type.get())) {
      setup.refuse(
          "voice",
          type.isEmpty()
              ? "there is no class '" + name + "' in the jar"
              : "'" + name + "' is not a UnitVoice");
    } else {
      Object prototype = VoiceBank.voice(jar, type.get(), preset);
      int sampleRate = setup.sampleRate();
      return new Synth(
          setup,
          in,
          VoiceBank.channels(jar, prototype),
          VoiceBank.ports(jar, prototype),
          count,
          setup.scratch(
              100_000L * count, () -> new VoiceBank(jar, type.get(), preset, count, sampleRate)));
    }
    // The patch is refused, so this processor never runs. It only declares the module's ports.
    return new Synth(
        setup,
        in,
        1,
        List.of(),
        count,
        () -> {
          throw new IllegalStateException("there is no JSyn");
        });
  }

  private static final class Synth extends AudioProcessor {
    private final In<Notes> in;
    private final Supplier<VoiceBank> bank;
    private final List<VoiceBank.Port> ports;
    private final Param[] params;
    private final double[] lastValues;
    private final long[] noteIds;

    /**
     * Voice stealing takes the lowest rank: released voices before held ones, and the oldest first.
     */
    private final long[] ranks;

    private long serial;

    Synth(
        Setup setup,
        In<Notes> in,
        int channels,
        List<VoiceBank.Port> all,
        int count,
        Supplier<VoiceBank> bank) {
      super(setup, channels, -12);
      this.in = in;
      this.bank = bank;
      // Frequency and amplitude come from the notes.
      ports = all.stream().filter(port -> !port.name().matches("(?i)frequency|amplitude")).toList();
      Set<String> names = new HashSet<>(RESERVED_NAMES);
      params = ports.stream().map(port -> declareParam(setup, port, names)).toArray(Param[]::new);
      lastValues = ports.stream().mapToDouble(VoiceBank.Port::value).toArray();
      noteIds = new long[count];
      ranks = new long[count];
    }

    private static Param declareParam(Setup setup, VoiceBank.Port port, Set<String> taken) {
      String name = Names.canonical(port.name()).replaceAll("[^a-z0-9]+", "-");
      while (!taken.add(name)) {
        name = "port-" + name;
      }
      Range fader =
          Range.linear(Math.min(port.min(), port.value()), Math.max(port.max(), port.value()));
      return setup.number(
          name,
          fader.allowing(-1e9, 1e9),
          Unit.NONE,
          port.value(),
          "The voice's port " + port.name() + ".");
    }

    @Override
    protected void render(Audio block, Tick tick) {
      for (int i = 0; i < params.length; i++) {
        if (params[i].value() != lastValues[i]) {
          lastValues[i] = params[i].value();
          bank.get().set(ports.get(i).name(), lastValues[i]);
        }
      }
      for (int i = 0; in.fresh() && i < in.frame().size(); i++) {
        handleNote(in.frame(), i);
      }
      bank.get().play(block, tick.offset(), tick.length());
    }

    private void handleNote(Notes notes, int index) {
      double hertz = ExactMath.midiToHertz(notes.pitch(index));
      if (notes.event(index) == Notes.Event.ON) {
        int voice =
            IntStream.range(0, ranks.length)
                .boxed()
                .min(Comparator.comparingLong(each -> ranks[each]))
                .orElseThrow();
        noteIds[voice] = notes.id(index);
        ranks[voice] = Long.MAX_VALUE / 2 + ++serial;
        bank.get().noteOn(voice, hertz, notes.velocity(index) / 127);
        return;
      }
      for (int voice = 0; voice < noteIds.length; voice++) {
        if (noteIds[voice] == notes.id(index) && notes.event(index) == Notes.Event.BEND) {
          bank.get().set(voice, "Frequency", hertz);
        } else if (noteIds[voice] == notes.id(index)) {
          release(voice);
        }
      }
    }

    private void release(int voice) {
      ranks[voice] = ++serial;
      bank.get().noteOff(voice);
    }

    @Override
    protected void onReset() {
      IntStream.range(0, noteIds.length).forEach(this::release);
    }
  }
}
