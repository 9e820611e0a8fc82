package cellophone.jsyn;

import static cellophone.jsyn.JSynJar.call;

import cellophone.api.Audio;
import java.lang.reflect.Method;
import java.util.Collection;
import java.util.Comparator;
import java.util.List;
import java.util.function.ToDoubleFunction;
import java.util.stream.Stream;

/** Copies of one JSyn voice, in a JSyn engine that opens no device and starts no thread. */
final class VoiceBank {
  /** JSyn's block size, in sample frames. */
  private static final int BLOCK_FRAMES = 64;

  private static final String VOICE = ".unitgen.UnitVoice";
  private static final String ENGINE = ".engine.SynthesisEngine";
  private static final String READER = ".util.AudioStreamReader";
  private static final String INPUT = ".ports.UnitInputPort";

  /** One input port of the voice. */
  record Port(String name, double min, double value, double max) {}

  private final Object engine;
  private final Object reader;
  private final List<Object> voices;
  private final int channels;
  private final Method generate;
  private final Method available;
  private final Method read;
  private final Method createTimeStamp;
  private final Method noteOn;
  private final Method noteOff;
  private final Method setPort;
  private final double[] buffer;
  private int position;
  private int end;

  VoiceBank(JSynJar jar, Class<?> type, int preset, int count, int sampleRate) {
    // The constructor without arguments would look for sound cards.
    engine =
        JSynJar.construct(
            jar.type(ENGINE), List.of(jar.type(".devices.AudioDeviceManager")), (Object) null);
    call(jar.method(ENGINE, "setRealTime", boolean.class), engine, false);
    call(
        jar.method(ENGINE, "start", int.class, int.class, int.class, int.class, int.class),
        engine,
        sampleRate,
        -1,
        0,
        -1,
        2);
    voices = Stream.generate(() -> voice(jar, type, preset)).limit(count).toList();
    channels = channels(jar, voices.get(0));
    reader =
        JSynJar.construct(
            jar.type(READER), List.of(jar.type(".Synthesizer"), int.class), engine, channels);
    Class<?> time = jar.type("com.softsynth.shared.time.TimeStamp");
    generate = jar.method(ENGINE, "generateNextBuffer");
    available = jar.method(READER, "available");
    read = jar.method(READER, "read", double[].class, int.class, int.class);
    createTimeStamp = jar.method(ENGINE, "createTimeStamp");
    noteOn = jar.method(VOICE, "noteOn", double.class, double.class, time);
    noteOff = jar.method(VOICE, "noteOff", time);
    setPort = jar.method(VOICE, "setPort", String.class, double.class, time);
    buffer = new double[2 * BLOCK_FRAMES * channels];
    Object input = call(jar.method(READER, "getInput"), reader);
    for (Object voice : voices) {
      call(
          jar.method(ENGINE, "add", jar.type(".unitgen.UnitGenerator")),
          engine,
          call(jar.method(VOICE, "getUnitGenerator"), voice));
      for (int c = 0; c < channels; c++) {
        call(
            jar.method(".ports.UnitOutputPort", "connect", int.class, jar.type(INPUT), int.class),
            call(jar.method(VOICE, "getOutput"), voice),
            c,
            input,
            c);
      }
    }
    // A bare oscillator would sound from the start.
    set("Amplitude", 0);
  }

  static boolean isVoice(JSynJar jar, Class<?> type) {
    return jar.type(VOICE).isAssignableFrom(type);
  }

  /** Creates one voice. A negative preset means none. */
  static Object voice(JSynJar jar, Class<?> type, int preset) {
    Object voice = JSynJar.construct(type, List.of());
    return preset < 0 ? voice : call(jar.method(VOICE, "usePreset", int.class), voice, preset);
  }

  static int channels(JSynJar jar, Object voice) {
    return Math.min(
        2,
        (Integer)
            call(
                jar.method(".ports.UnitPort", "getNumParts"),
                call(jar.method(VOICE, "getOutput"), voice)));
  }

  static List<Port> ports(JSynJar jar, Object voice) {
    Collection<?> ports =
        (Collection<?>)
            call(
                jar.method(".unitgen.UnitGenerator", "getPorts"),
                call(jar.method(VOICE, "getUnitGenerator"), voice));
    return ports.stream()
        .filter(jar.type(INPUT)::isInstance)
        .map(
            port -> {
              ToDoubleFunction<String> number =
                  getter -> (Double) call(jar.method(INPUT, getter), port);
              return new Port(
                  (String) call(jar.method(INPUT, "getName"), port),
                  number.applyAsDouble("getMinimum"),
                  number.applyAsDouble("get"),
                  number.applyAsDouble("getMaximum"));
            })
        .sorted(Comparator.comparing(Port::name))
        .toList();
  }

  void noteOn(int voice, double hertz, double amplitude) {
    call(noteOn, voices.get(voice), hertz, amplitude, call(createTimeStamp, engine));
  }

  void noteOff(int voice) {
    call(noteOff, voices.get(voice), call(createTimeStamp, engine));
  }

  void set(int voice, String port, double value) {
    call(setPort, voices.get(voice), port, value, call(createTimeStamp, engine));
  }

  void set(String port, double value) {
    for (int voice = 0; voice < voices.size(); voice++) {
      set(voice, port, value);
    }
  }

  void play(Audio block, int offset, int length) {
    for (int i = offset; i < offset + length; i++) {
      while (position == end) {
        call(generate, engine);
        // Reading more than there is would block for ever.
        end = (Integer) call(available, reader);
        call(read, reader, buffer, 0, end);
        position = 0;
      }
      for (int c = 0; c < channels; c++) {
        block.channel(c)[i] = (float) buffer[position++];
      }
    }
  }
}
