package cellophone.support;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.StreamReadConstraints;
import com.fasterxml.jackson.core.StreamWriteFeature;
import com.fasterxml.jackson.jr.ob.JSON;
import com.fasterxml.jackson.jr.ob.JacksonJrExtension;
import com.fasterxml.jackson.jr.ob.api.ExtensionContext;
import com.fasterxml.jackson.jr.ob.api.ReaderWriterProvider;
import com.fasterxml.jackson.jr.ob.api.ValueWriter;
import com.fasterxml.jackson.jr.ob.impl.JSONWriter;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.HexFormat;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import java.util.zip.CRC32C;
import org.jspecify.annotations.Nullable;

/**
 * Converts maps, lists, strings, numbers and booleans to and from JSON, with jackson-jr. The
 * compact form and its digest are part of the stored formats, so their bytes must never change.
 */
public final class Json {
  private static final JsonFactory FACTORY =
      JsonFactory.builder()
          // The JDK's formatting of doubles differs between its releases.
          .enable(StreamWriteFeature.USE_FAST_DOUBLE_WRITER)
          .streamReadConstraints(
              StreamReadConstraints.builder().maxStringLength(Integer.MAX_VALUE).build())
          .build();

  private static final JSON COMPACT =
      JSON.builder(FACTORY)
          .enable(JSON.Feature.WRITE_NULL_PROPERTIES)
          .disable(JSON.Feature.USE_DEFERRED_MAPS, JSON.Feature.FAIL_ON_DUPLICATE_MAP_KEYS)
          .register(
              new JacksonJrExtension() {
                @Override
                protected void register(ExtensionContext context) {
                  context.insertProvider(new SortedKeys());
                }
              })
          .build();

  /** Writes every map but a {@link LinkedHashMap} in the order of its keys, so output is stable. */
  private static final class SortedKeys extends ReaderWriterProvider implements ValueWriter {
    @Override
    public @Nullable ValueWriter findValueWriter(JSONWriter writer, Class<?> type) {
      return Map.class.isAssignableFrom(type) && !LinkedHashMap.class.isAssignableFrom(type)
          ? this
          : null;
    }

    @Override
    public void writeValue(JSONWriter writer, JsonGenerator out, Object map) throws IOException {
      writer.writeValue(new LinkedHashMap<>(new TreeMap<>((Map<?, ?>) map)));
    }

    @Override
    public Class<?> valueType() {
      return Map.class;
    }
  }

  /** A parsed value. An accessor throws {@link IOException} if the value is of another kind. */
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
    try {
      return new Value(COMPACT.anyFrom(text));
    } catch (JsonProcessingException e) {
      throw new IOException(e.getOriginalMessage(), e);
    }
  }

  /** The CRC-32C of the compact form, as eight hex digits. It is the same on every machine. */
  public static String digest(Object value) {
    CRC32C sum = new CRC32C();
    sum.update(compact(value).getBytes(UTF_8));
    return HexFormat.of().toHexDigits((int) sum.getValue());
  }

  public static String compact(Object value) {
    return write(COMPACT, value);
  }

  public static String indented(Object value) {
    return write(COMPACT.with(JSON.Feature.PRETTY_PRINT_OUTPUT), value);
  }

  private static String write(JSON style, Object value) {
    try {
      return style.asString(value);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
