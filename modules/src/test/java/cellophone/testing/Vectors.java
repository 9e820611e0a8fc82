package cellophone.testing;

import static java.util.stream.Collectors.joining;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.List;
import java.util.stream.IntStream;

/** The expected values in {@code src/test/resources/vectors}, which a separate program made. */
public final class Vectors {
  public static final ObjectMapper JSON = new ObjectMapper();

  private Vectors() {}

  public static JsonNode read(String name) {
    try (InputStream in = Vectors.class.getResourceAsStream("/vectors/" + name + ".json")) {
      return JSON.readTree(in);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  public static List<JsonNode> cases(String name) {
    return list(read(name).get("cases"));
  }

  public static List<JsonNode> cases(String name, String kind) {
    return cases(name).stream().filter(each -> each.get("kind").asText().equals(kind)).toList();
  }

  public static List<JsonNode> list(JsonNode array) {
    return IntStream.range(0, array.size()).mapToObj(array::get).toList();
  }

  public static double[] numbers(JsonNode array) {
    return JSON.convertValue(array, double[].class);
  }

  public static int[][] grid(JsonNode rows) {
    return JSON.convertValue(rows, int[][].class);
  }

  /** An object's entries, as a module's settings. */
  public static String settings(JsonNode object) {
    return object.properties().stream()
        .map(each -> each.getKey() + ": " + each.getValue())
        .collect(joining(", "));
  }
}
