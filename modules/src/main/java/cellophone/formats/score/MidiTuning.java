package cellophone.formats.score;

import java.nio.BufferUnderflowException;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.regex.Pattern;

/**
 * The bend ranges and tuning that a MIDI file sets for itself: by registered parameters (RPN),
 * master tuning, and the MIDI Tuning Standard. All pitches are in semitones, and channels count
 * from 0.
 */
final class MidiTuning {
  private static final int DATA_ENTRY = 6;
  private static final int DATA_ENTRY_LSB = 38;
  private static final int NRPN_LSB = 98;
  private static final int NRPN_MSB = 99;
  private static final int RPN_LSB = 100;
  private static final int RPN_MSB = 101;

  // The registered parameters.
  private static final int BEND_RANGE = 0;
  private static final int FINE = 1;
  private static final int COARSE = 2;
  private static final int TUNING_PROGRAM = 3;
  private static final int MPE_ZONE = 6;
  private static final int NO_PARAMETER = 0x3FFF;

  /** The middle of a 14-bit value. */
  private static final int CENTRE = 8192;

  private static final int DRUMS = 9;

  /** The resets of General MIDI, Roland GS and Yamaha XG, in hexadecimal. */
  private static final Pattern RESET =
      Pattern.compile("7e..090[13].*|41..421240007f00.*|43..4c00007e00.*");

  /**
   * The master tune, transposition and scale tuning of GS and XG, with other than their default
   * values.
   */
  private static final Pattern VENDOR_TUNING =
      Pattern.compile(
          "(41..421240|43..4c00)0000(?!00040000).*|(41..4212400005|43..4c000006)(?!40).*|41..4212401.4[0-9ab](?!(40)+..f7).*|43..4c08..4[1-9a-c](?!40).*");

  private static final class Channel {
    /** The 14-bit values, by the parameter's number. */
    final int[] parameters = {2 << 7, CENTRE, CENTRE, 0, 0, 0, 0};

    /** The offset of each pitch class. */
    final double[] octave = new double[12];

    int selected = NO_PARAMETER;
    boolean nonRegistered;
  }

  private final Channel[] channels = new Channel[16];

  /** Each key's offset from equal temperament, by tuning program. Banks are not told apart. */
  private final double[][] programs = new double[128][128];

  private double masterFine;
  private double masterCoarse;
  private boolean vendorTuning;

  MidiTuning() {
    reset();
  }

  private void reset() {
    Arrays.setAll(channels, number -> new Channel());
    masterFine = 0;
    masterCoarse = 0;
  }

  /** The size of a full pitch bend. */
  double bendRange(int channel) {
    int range = channels[channel].parameters[BEND_RANGE];
    return (range >> 7) + (range & 127) / 100.0;
  }

  /** The key's pitch before any bend. */
  double pitch(int channel, int key) {
    int[] parameters = channels[channel].parameters;
    return key
        + programs[parameters[TUNING_PROGRAM] >> 7][key]
        + channels[channel].octave[key % 12]
        + fine(parameters[FINE])
        + coarse(parameters[COARSE])
        + (channel == DRUMS ? 0 : masterFine + masterCoarse);
  }

  /** Whether a message has tuned one maker's instruments, which is not followed. */
  boolean hasVendorTuning() {
    return vendorTuning;
  }

  private static double fine(int value) {
    return (double) (value - CENTRE) / CENTRE;
  }

  private static int coarse(int value) {
    return (value >> 7) - 64;
  }

  /** Takes a control change, and returns whether it has set a parameter. */
  boolean control(int number, int controller, int value) {
    Channel channel = channels[number];
    switch (controller) {
      case RPN_MSB, RPN_LSB -> {
        channel.selected =
            controller == RPN_MSB
                ? value << 7 | (channel.selected & 127)
                : (channel.selected & ~127) | value;
        channel.nonRegistered = false;
      }
      case NRPN_MSB, NRPN_LSB -> channel.nonRegistered = true;
      case MidiDecoder.RESET_CONTROLLERS -> channel.selected = NO_PARAMETER;
      case DATA_ENTRY, DATA_ENTRY_LSB -> {
        if (!channel.nonRegistered && channel.selected < channel.parameters.length) {
          int before = channel.parameters[channel.selected];
          set(
              number,
              channel.selected,
              controller == DATA_ENTRY ? value << 7 : (before & ~127) | value);
          return true;
        }
      }
      default -> {}
    }
    return false;
  }

  /** The member channels of an MPE zone share one bend range, which is 48 semitones at first. */
  private void set(int channel, int parameter, int value) {
    channels[channel].parameters[parameter] = value;
    for (int manager : new int[] {0, 15}) {
      int members = Math.min(15, channels[manager].parameters[MPE_ZONE] >> 7);
      boolean configures = parameter == MPE_ZONE && channel == manager;
      if (configures
          || (parameter == BEND_RANGE
              && channel != manager
              && Math.abs(channel - manager) <= members)) {
        for (int i = 1; i <= members; i++) {
          channels[Math.abs(manager - i)].parameters[BEND_RANGE] = configures ? 48 << 7 : value;
        }
      }
    }
  }

  /** Takes the bytes after F0, and returns whether they may have changed a pitch. */
  boolean systemExclusive(ByteBuffer data) {
    byte[] start = new byte[Math.min(24, data.remaining())];
    data.get(0, start);
    String hex = HexFormat.of().formatHex(start);
    vendorTuning |= VENDOR_TUNING.matcher(hex).matches();
    if (RESET.matcher(hex).matches()) {
      reset();
      return true;
    } else if (start.length < 4 || start[0] < 0x7E) {
      return false;
    }
    try {
      return universal(data.getChar(2), data.position(4));
    } catch (BufferUnderflowException | IllegalArgumentException cutShort) {
      return true;
    }
  }

  /**
   * @param kind the two sub-IDs of a universal message
   */
  private boolean universal(int kind, ByteBuffer data) {
    switch (kind) {
      case 0x0403 -> masterFine = fine(next(data) | next(data) << 7);
      case 0x0404 -> masterCoarse = coarse(next(data) | next(data) << 7);
      case 0x0801, 0x0804 -> {
        // A whole keyboard, after an optional bank, the program and a name of 16 characters.
        double[] program = programs[next(skip(data, kind == 0x0804 ? 1 : 0))];
        skip(data, 16);
        for (int key = 0; key < 128; key++) {
          tuneKey(program, key, data);
        }
      }
      case 0x0802, 0x0807 -> {
        // Single keys, after an optional bank and the program.
        double[] program = programs[next(skip(data, kind == 0x0807 ? 1 : 0))];
        for (int count = next(data); count > 0; count--) {
          tuneKey(program, next(data), data);
        }
      }
      case 0x0808, 0x0809 -> {
        // Twelve pitch classes of one or two bytes each, for the channels in a bit mask.
        int mask = next(data) << 14 | next(data) << 7 | next(data);
        for (int pitchClass = 0; pitchClass < 12; pitchClass++) {
          double offset =
              kind == 0x0808 ? (next(data) - 64) / 100.0 : fine(next(data) << 7 | next(data));
          for (int channel = 0; channel < 16; channel++) {
            if ((mask >> channel & 1) != 0) {
              channels[channel].octave[pitchClass] = offset;
            }
          }
        }
      }
      default -> {
        return false;
      }
    }
    return true;
  }

  /** A pitch is a semitone and a 14-bit fraction. With all bits set, it leaves the key as it is. */
  private static void tuneKey(double[] program, int key, ByteBuffer data) {
    int pitch = next(data) << 14 | next(data) << 7 | next(data);
    if (pitch != (1 << 21) - 1) {
      program[key] = pitch / 16384.0 - key;
    }
  }

  private static ByteBuffer skip(ByteBuffer data, int bytes) {
    return data.position(data.position() + bytes);
  }

  private static int next(ByteBuffer data) {
    return data.get() & 127;
  }
}
