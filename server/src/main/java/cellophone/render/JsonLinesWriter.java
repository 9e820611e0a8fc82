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

/** Writes a JSON object on each line: one for each frame, or for each note once it has ended. */
final class JsonLinesWriter implements FrameWriter {
  private final JsonGenerator json;
  private final NoteLog notes = new NoteLog();
  private Shape<?> shape;

  JsonLinesWriter(OutputStream out, Shape<?> shape) throws IOException {
    json = new JsonFactory().setRootValueSeparator(null).createGenerator(out);
    this.shape = shape;
  }

  @Override
  public void begin(Shape<?> shape) {
    this.shape = shape;
  }

  @Override
  public void endNotes(long time) throws IOException {
    notes.endAll(time);
    writeEndedNotes();
  }

  @Override
  public void write(Frame frame) throws IOException {
    if (frame instanceof Notes events) {
      notes.add(events);
      writeEndedNotes();
      return;
    }
    startLine(frame.time());
    if (frame instanceof Grid grid) {
      writeCells(grid);
    } else if (frame instanceof Partials partials) {
      writeNumbers("frequencies", partials.frequencies());
      writeNumbers("amplitudes", partials.amplitudes());
      writeNumbers("phases", partials.phases());
    } else {
      writeNumbers("values", ((Values) frame).array());
    }
    endLine();
  }

  private void writeCells(Grid grid) throws IOException {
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

  private void writeNumbers(String name, double[] values) throws IOException {
    json.writeFieldName(name);
    json.writeArray(values, 0, values.length);
  }

  private void writeEndedNotes() throws IOException {
    for (Score.Note note = notes.next(); note != null; note = notes.next()) {
      startLine(note.time());
      json.writeNumberField("pitch", note.pitch());
      json.writeNumberField("velocity", note.velocity());
      json.writeNumberField("channel", note.channel());
      json.writeNumberField("duration", note.duration());
      endLine();
    }
  }

  private void startLine(long time) throws IOException {
    json.writeStartObject();
    json.writeNumberField("time", time);
  }

  private void endLine() throws IOException {
    json.writeEndObject();
    json.writeRaw('\n');
  }

  @Override
  public void finish(long end) throws IOException {
    try (json) {
      endNotes(end);
    }
  }
}
