package cellophone.formats.score;

import cellophone.api.Limits;
import cellophone.api.Names;
import cellophone.api.NumberType;
import cellophone.formats.ReadBudget;
import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonToken;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.stream.DoubleStream;

/** Reads a {@code .jsonl} dump of values or notes, as {@code render --dump} writes it. */
public final class JsonLinesReader {
  private static final JsonFactory JSON = new JsonFactory();

  private final List<double[]> frames = new ArrayList<>();
  private final List<Score.Note> notes = new ArrayList<>();

  private JsonLinesReader() {}

  /** Parses the text. A failure's message names the line. */
  public static Score read(String text) throws IOException {
    ReadBudget.requireTable(text, ',');
    JsonLinesReader reader = new JsonLinesReader();
    int lineNumber = 0;
    for (Iterator<String> lines = text.lines().iterator(); lines.hasNext(); ) {
      lineNumber++;
      try (JsonParser parser = JSON.createParser(lines.next())) {
        while (parser.nextToken() != null) {
          reader.readObject(parser);
        }
      } catch (JsonProcessingException e) {
        throw new IOException("line " + lineNumber + " is not whole JSON", e);
      } catch (IOException e) {
        throw new IOException("line " + lineNumber + ": " + e.getMessage(), e);
      }
    }
    if (reader.frames.isEmpty() == reader.notes.isEmpty()) {
      throw new IOException(
          reader.frames.isEmpty() ? "it is empty" : "it has both values and notes");
    }
    return reader.notes.isEmpty()
        ? new Score.Table(reader.frames, List.of())
        : new Score.Melody(reader.notes, List.of(), 0, List.of());
  }

  private void readObject(JsonParser parser) throws IOException {
    Map<String, Double> numbers = new HashMap<>();
    boolean hasValues = false;
    while (parser.nextToken() == JsonToken.FIELD_NAME) {
      String key = Names.canonical(parser.currentName());
      JsonToken value = parser.nextToken();
      if (key.equals("values") && value == JsonToken.START_ARRAY) {
        addFrame(parser);
        hasValues = true;
      } else if (value.isNumeric()) {
        numbers.put(key, parser.getDoubleValue());
      } else {
        parser.skipChildren();
      }
    }
    if (hasValues) {
      return;
    } else if (!numbers.containsKey("pitch")) {
      throw new IOException(
          "it has neither 'values' nor a 'pitch'; only dumps of values and notes can be played");
    }
    notes.add(
        new Score.Note(
            (long) requireInRange(numbers, "time", 0, 1e15),
            (long) requireInRange(numbers, "duration", 0, 1e15),
            requireInRange(numbers, "pitch", 0, 127),
            numbers.containsKey("velocity") ? requireInRange(numbers, "velocity", 0, 127) : 100,
            numbers.containsKey("channel")
                ? (int) requireInRange(numbers, "channel", 1, Limits.STATES)
                : 1));
  }

  private static double requireInRange(
      Map<String, Double> numbers, String key, double min, double max) throws IOException {
    Double value = numbers.get(key);
    if (value == null || value < min || value > max) {
      throw new IOException(
          "a note needs a '"
              + key
              + "' from "
              + NumberType.format(min)
              + " to "
              + NumberType.format(max));
    }
    return value;
  }

  private void addFrame(JsonParser parser) throws IOException {
    DoubleStream.Builder values = DoubleStream.builder();
    while (parser.nextToken() != JsonToken.END_ARRAY) {
      if (!parser.currentToken().isNumeric() || !Double.isFinite(parser.getDoubleValue())) {
        throw new IOException("'values' holds something that is not a number");
      }
      values.add(parser.getDoubleValue());
    }
    double[] frame = values.build().toArray();
    if (frame.length == 0 || frame.length > Limits.PARTIALS) {
      throw new IOException("a frame has 1 to " + Limits.PARTIALS + " values, not " + frame.length);
    } else if (!frames.isEmpty() && frame.length != frames.get(0).length) {
      throw new IOException(
          "it has " + frame.length + " values, but the first has " + frames.get(0).length);
    }
    frames.add(frame);
  }
}
