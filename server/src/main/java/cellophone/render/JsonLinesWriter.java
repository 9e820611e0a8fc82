package cellophone.render;

import cellophone.api.Frame;
import cellophone.api.Grid;
import cellophone.api.Notes;
import cellophone.api.Partials;
import cellophone.api.Shape;
import cellophone.api.Values;
import cellophone.formats.score.Score;
import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonGenerator;
import java.io.IOException;
import java.io.OutputStream;

/** One frame, or one note, a line. */
final class JsonLinesWriter implements FrameWriter {
  private final JsonGenerator json;
  private final Shape<?> shape;
  private final NoteLog notes = new NoteLog();

  JsonLinesWriter(OutputStream out, Shape<?> shape) throws IOException {
    json = new JsonFactory().setRootValueSeparator(null).createGenerator(out);
    this.shape = shape;
  }

  @Override
  public void write(Frame frame) throws IOException {
    if (frame instanceof Notes events) {
      notes.add(events);
      writeEndedNotes();
      return;
    }
    begin(frame.time());
    if (frame instanceof Grid grid) {
      cells(grid);
    } else if (frame instanceof Partials partials) {
      numbers("frequencies", partials.frequencies());
      numbers("amplitudes", partials.amplitudes());
      numbers("phases", partials.phases());
    } else {
      numbers("values", ((Values) frame).array());
    }
    end();
  }

  private void cells(Grid grid) throws IOException {
    json.writeNumberField("generation", grid.generation());
    json.writeNumberField("width", shape.width());
    json.writeNumberField("height", shape.height());
    json.writeNumberField("depth", shape.depth());
    json.writeArrayFieldStart("cells");
    for (int row = 0; row < grid.rows(); row++) {
      for (int x = 0; x < grid.width(); x++) {
        json.writeNumber(grid.get(x, row));
      }
    }
    json.writeEndArray();
  }

  private void numbers(String name, double[] values) throws IOException {
    json.writeFieldName(name);
    json.writeArray(values, 0, values.length);
  }

  private void writeEndedNotes() throws IOException {
    for (Score.Note note = notes.next(); note != null; note = notes.next()) {
      begin(note.time());
      json.writeNumberField("pitch", note.pitch());
      json.writeNumberField("velocity", note.velocity());
      json.writeNumberField("channel", note.channel());
      json.writeNumberField("duration", note.duration());
      end();
    }
  }

  private void begin(long time) throws IOException {
    json.writeStartObject();
    json.writeNumberField("time", time);
  }

  private void end() throws IOException {
    json.writeEndObject();
    json.writeRaw('\n');
  }

  @Override
  public void finish(long end) throws IOException {
    try (json) {
      notes.endAll(end);
      writeEndedNotes();
    }
  }
}
