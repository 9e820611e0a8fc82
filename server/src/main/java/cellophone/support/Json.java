package cellophone.support;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.StreamReadConstraints;
import com.fasterxml.jackson.core.StreamWriteFeature;
import java.io.IOException;
import java.io.StringWriter;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HexFormat;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import java.util.zip.CRC32C;
import org.jspecify.annotations.Nullable;

/**
 * Maps, lists, strings, numbers and booleans, to and from JSON. Keys are written in a stable order.
 */
public final class Json {
  private static final JsonFactory FACTORY =
      JsonFactory.builder()
          // Java's own way to write a double differs between its releases.
          .enable(StreamWriteFeature.USE_FAST_DOUBLE_WRITER)
          .streamReadConstraints(
              StreamReadConstraints.builder().maxStringLength(Integer.MAX_VALUE).build())
          .build();

  /** Something that was read. Asking it for what it is not is a failure to read. */
  public record Value(Object plain) {
    public boolean has(String key) {
      return plain instanceof Map<?, ?> map && map.containsKey(key);
    }

    public Value get(String key) throws IOException {
      Object found = as(Map.class).get(key);
      if (found == null) {
        throw new IOException("'" + key + "' is missing");
      }
      return new Value(found);
    }

    public Value get(int index) throws IOException {
      return items().stream()
          .skip(index)
          .findFirst()
          .orElseThrow(() -> new IOException("a list is too short"));
    }

    public List<Value> items() throws IOException {
      List<?> list = as(List.class);
      return list.stream().map(Value::new).toList();
    }

    public double[] numbers() throws IOException {
      List<Value> items = items();
      double[] numbers = new double[items.size()];
      for (int i = 0; i < numbers.length; i++) {
        numbers[i] = items.get(i).number();
      }
      return numbers;
    }

    public Map<String, Object> plainFields() throws IOException {
      Map<String, Object> fields = new LinkedHashMap<>();
      Map<?, ?> map = as(Map.class);
      map.forEach((key, value) -> fields.put((String) key, value));
      return fields;
    }

    public String text() throws IOException {
      return as(String.class);
    }

    public long integer() throws IOException {
      return as(Number.class).longValue();
    }

    public double number() throws IOException {
      return as(Number.class).doubleValue();
    }

    public boolean isTrue() throws IOException {
      return as(Boolean.class);
    }

    private <T> T as(Class<T> kind) throws IOException {
      if (!kind.isInstance(plain)) {
        throw new IOException("expected a " + kind.getSimpleName().toLowerCase(Locale.ROOT));
      }
      return kind.cast(plain);
    }
  }

  private Json() {}

  public static Value parse(String text) throws IOException {
    try (JsonParser json = FACTORY.createParser(text)) {
      json.nextToken();
      return new Value(read(json));
    } catch (JsonProcessingException e) {
      throw new IOException(e.getOriginalMessage(), e);
    }
  }

  private static Object read(JsonParser json) throws IOException {
    if (json.hasToken(JsonToken.START_OBJECT)) {
      Map<String, Object> map = new LinkedHashMap<>();
      for (String key = json.nextFieldName(); key != null; key = json.nextFieldName()) {
        json.nextToken();
        map.put(key, read(json));
      }
      return map;
    } else if (json.hasToken(JsonToken.START_ARRAY)) {
      List<Object> list = new ArrayList<>();
      while (json.nextToken() != JsonToken.END_ARRAY) {
        list.add(read(json));
      }
      return list;
    } else if (json.hasToken(JsonToken.VALUE_STRING)) {
      return json.getText();
    } else if (json.hasToken(JsonToken.VALUE_TRUE) || json.hasToken(JsonToken.VALUE_FALSE)) {
      return json.getBooleanValue();
    }
    return json.getNumberValue();
  }

  /** Eight characters that stand for the value, the same on any machine and any Java. */
  public static String digest(Object value) {
    CRC32C sum = new CRC32C();
    sum.update(compact(value).getBytes(UTF_8));
    return HexFormat.of().toHexDigits((int) sum.getValue());
  }

  public static String compact(Object value) {
    return text(value, false);
  }

  public static String indented(Object value) {
    return text(value, true);
  }

  private static String text(Object value, boolean indent) {
    StringWriter text = new StringWriter();
    try (JsonGenerator json = FACTORY.createGenerator(text)) {
      write(indent ? json.useDefaultPrettyPrinter() : json, value);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return text.toString();
  }

  private static void write(JsonGenerator json, @Nullable Object value) throws IOException {
    if (value instanceof Map<?, ?> map) {
      json.writeStartObject();
      Map<?, ?> ordered = map instanceof LinkedHashMap ? map : new TreeMap<>(map);
      for (Map.Entry<?, ?> entry : ordered.entrySet()) {
        json.writeFieldName(String.valueOf(entry.getKey()));
        write(json, entry.getValue());
      }
      json.writeEndObject();
    } else if (value instanceof Collection<?> items) {
      json.writeStartArray();
      for (Object item : items) {
        write(json, item);
      }
      json.writeEndArray();
    } else {
      json.writeObject(value);
    }
  }
}
