package cellophone.patch;

import cellophone.api.Beats;
import cellophone.api.Period;
import cellophone.api.Tempo;
import cellophone.api.Type;
import cellophone.api.Types;
import cellophone.support.Json;
import java.io.IOException;
import java.util.List;

/**
 * A moment on the grid of beats, for which the engine holds a command. Its sample is known only
 * once the tempo map gets there.
 */
public sealed interface GridTime {
  /**
   * Its sample if the tempo stays, but not before {@code earliest}; {@code NEVER} while stopped.
   */
  long sample(Tempo tempo, long earliest);

  Object toJson();

  static GridTime fromJson(Json.Value json) throws IOException {
    if (json.plain() instanceof String word) {
      return word.equals(Next.BAR.toJson()) ? Next.BAR : Next.BEAT;
    }
    return new At(json.get(0).number(), json.get(1).integer());
  }

  /** The first beat or bar that a command can still make. */
  enum Next implements GridTime {
    BEAT,
    BAR;

    public static final Type<Next> TYPE = Types.choice(Next.class);

    /** The address of the message that holds another for a beat or a bar. */
    public static final String ADDRESS = "/server/on";

    Length length() {
      return new Length(0, new Beats(1, this == BAR ? Beats.Form.BARS : Beats.Form.BEATS));
    }

    @Override
    public long sample(Tempo tempo, long earliest) {
      return tempo.nextLine(this == BAR ? Period.BAR : Period.BEAT, earliest);
    }

    @Override
    public Object toJson() {
      return TYPE.write(this);
    }
  }

  /**
   * One position, in beats. After a jump that means nothing, and the command lands at once.
   *
   * @param jumps the count of {@link Tempo#jumps} when the position was chosen
   */
  record At(double beat, long jumps) implements GridTime {
    @Override
    public long sample(Tempo tempo, long earliest) {
      return tempo.jumps() != jumps ? earliest : Math.max(earliest, tempo.sampleAt(beat));
    }

    @Override
    public Object toJson() {
      return List.of(beat, jumps);
    }
  }
}
