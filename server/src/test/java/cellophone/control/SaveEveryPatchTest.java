package cellophone.control;

import static org.assertj.core.api.Assertions.assertThat;

import cellophone.api.NumberType;
import cellophone.api.Types;
import cellophone.patch.Parameter;
import cellophone.patch.Patch;
import cellophone.testing.Configs;
import cellophone.testing.EditedPiece;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Random;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.assertj.core.data.Percentage;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Sets random values in each piece that ships, and saves. {@code -Dseed=N} draws others. */
class SaveEveryPatchTest {
  private static final long SEED = Long.getLong("seed", 1);
  private static final int VALUES = 12;

  private static final String PASSING = "/server/(?!gain|tempo|swing|beats).*";

  @TempDir static Path folder;

  @BeforeAll
  static void copyThePieces() throws IOException {
    try (Stream<Path> files = Files.walk(Configs.FOLDER)) {
      for (Path file : files.skip(1).toList()) {
        Files.copy(file, folder.resolve(Configs.FOLDER.relativize(file)));
      }
    }
  }

  @ParameterizedTest
  @MethodSource("cellophone.testing.Configs#all")
  void theFileHasThoseValuesAndNoOtherChange(Path shipped) throws Exception {
    Path file = folder.resolve(Configs.FOLDER.relativize(shipped));
    Random random = new Random(SEED + file.getFileName().toString().hashCode());
    String before = Files.readString(file);
    AddressSpace first = new AddressSpace(Configs.read(file));
    Map<String, Object> original = valuesOf(first);
    Map<String, Object> set = new LinkedHashMap<>();
    List<String> refusals;
    try (EditedPiece edited = new EditedPiece(file)) {
      Controller controller = edited.piece.controller;
      for (int i = 0; i < VALUES; i++) {
        setOne(controller, random, i % 2 == 0);
      }
      edited.piece.settle();
      for (AddressSpace.ParameterAddress each : controller.addresses().parameters()) {
        if (each.parameter() instanceof Parameter.Settable settable) {
          Object goal = controller.values().goal(each);
          set.put(each.key(), goal != null ? goal : valueOf(each, settable));
        }
      }
      Patch playing = controller.addresses().patch();
      refusals = edited.save();
      assertThat(controller.addresses().patch().modules())
          .allSatisfy((key, plan) -> assertThat(plan.buildsSameAs(playing.module(key))).isTrue());
    }

    String after = Files.readString(file);
    assertThat(after).isNotEqualTo(before);
    assertThat(refusals)
        .allMatch(
            why ->
                why.matches(".*(inside the group|takes it from|one place|rebuild|low to high).*"));
    AddressSpace last = new AddressSpace(Configs.read(file));
    Map<String, Object> saved = valuesOf(last);
    assertThat(saved.keySet()).isEqualTo(set.keySet());
    set.forEach(
        (key, value) -> {
          if (key.matches(PASSING)
              || refusals.size() == 20
              || refusals.stream().anyMatch(why -> why.startsWith(key + " "))) {
            return;
          } else if (value instanceof Number number && saved.get(key) instanceof Number found) {
            assertThat(found.doubleValue())
                .as(key)
                .isCloseTo(number.doubleValue(), Percentage.withPercentage(2e-5));
          } else {
            assertThat(saved.get(key)).as(key).isEqualTo(value);
          }
        });

    assertThat(find("(?m)(^| )#.*", after)).isEqualTo(find("(?m)(^| )#.*", before));
    List<String> changed = new ArrayList<>();
    saved.forEach(
        (key, value) -> {
          if (!value.equals(original.get(key))
              || !Objects.equals(fallback(first, key), fallback(last, key))) {
            changed.add(key.substring(key.lastIndexOf('/') + 1));
          }
        });
    assertThat(without(changed, after)).isEqualTo(without(changed, before));
  }

  /** Takes those keys out with their values, as far as text alone can tell. */
  private static String without(List<String> keys, String text) {
    String value = "(\"[^\"]*\"|\\{[^{}]*}|\\[[^\\[\\]]*]|[^,}\\n#]*[^,}\\s#])";
    return text.replaceAll("\n+(server|tempo): .*", "")
        .replaceAll(", modules: \\{levels.*", "}")
        .replaceAll("(,\\s+|\n {4,})(" + String.join("|", keys) + "): +" + value, "");
  }

  private static List<String> find(String pattern, String text) {
    return Pattern.compile(pattern).matcher(text).results().map(MatchResult::group).toList();
  }

  private static void setOne(Controller controller, Random random, boolean mayBeInGroup) {
    List<AddressSpace.ParameterAddress> all = List.copyOf(controller.addresses().parameters());
    while (true) {
      AddressSpace.ParameterAddress target = all.get(random.nextInt(all.size()));
      if (!(target.parameter() instanceof Parameter.Settable settable)
          || (!mayBeInGroup && target.module().key().contains("/"))
          || target.key().matches(PASSING)) {
        continue;
      }
      String address = random.nextBoolean() ? target.key() : target.sharedKey();
      List<String> options = settable.type().options();
      Message message = null;
      if (settable instanceof Parameter.Numeric numeric) {
        message =
            numeric.type().unit().takesBeats() && random.nextInt(6) == 0
                ? Message.of(address, "1/" + (1 + random.nextInt(3)) + " beat")
                : Message.of(address + "/norm", 0.6f * random.nextFloat());
      } else if (settable.type().equals(Types.SWITCH)) {
        message = Message.of(address, random.nextBoolean() ? "on" : "off");
      } else if (!options.isEmpty()) {
        message = Message.of(address, options.get(random.nextInt(options.size())));
      } else if (settable.writtenValue() instanceof Number number) {
        double step = settable.type() instanceof NumberType type && !type.range().whole() ? 0.1 : 1;
        message = Message.of(address, (float) (number.doubleValue() + step));
      }
      try {
        if (message != null) {
          controller.handle(List.of(message), Controller.NOW);
          return;
        }
      } catch (BadMessage doesNotFitTheRest) {
        // Another is drawn.
      }
    }
  }

  /** A preset or another key can move a default, and then the value has to be written. */
  private static Object fallback(AddressSpace addresses, String key) {
    AddressSpace.ParameterAddress found = addresses.parameter(key);
    return found != null && found.parameter() instanceof Parameter.Settable settable
        ? settable.write(settable.fallback())
        : null;
  }

  private static Map<String, Object> valuesOf(AddressSpace addresses) {
    Map<String, Object> values = new LinkedHashMap<>();
    for (AddressSpace.ParameterAddress each : addresses.parameters()) {
      if (each.parameter() instanceof Parameter.Settable settable) {
        values.put(each.key(), valueOf(each, settable));
      }
    }
    return values;
  }

  private static Object valueOf(AddressSpace.ParameterAddress each, Parameter.Settable settable) {
    Object value = settable.writtenValue();
    return each.module()
        .followedText(settable.name())
        .map(Object.class::cast)
        .orElse(value == null ? "" : value);
  }
}
