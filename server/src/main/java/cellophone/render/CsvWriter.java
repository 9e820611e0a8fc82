package cellophone.render;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;

import cellophone.api.Frame;
import cellophone.api.NumberType;
import cellophone.api.Values;
import java.io.IOException;
import java.io.OutputStream;
import java.io.OutputStreamWriter;
import java.io.Writer;
import java.util.Arrays;

/** Writes values as CSV, a row for each frame. */
final class CsvWriter implements FrameWriter {
  private final Writer text;

  CsvWriter(OutputStream out) {
    text = new OutputStreamWriter(out, UTF_8);
  }

  @Override
  public void write(Frame frame) throws IOException {
    text.write(
        Arrays.stream(((Values) frame).array())
            .mapToObj(CsvWriter::format)
            .collect(joining(",", "", "\n")));
  }

  /** Plain decimals, except for tiny numbers, which would take hundreds of digits. */
  private static String format(double value) {
    return Double.isFinite(value) && (value == 0 || Math.abs(value) > 1e-9)
        ? NumberType.format(value)
        : Double.toString(value);
  }

  @Override
  public void finish(long end) throws IOException {
    text.close();
  }
}
