package cellophone.export;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.UUID;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import java.util.zip.InflaterInputStream;
import javax.xml.parsers.DocumentBuilderFactory;
import org.w3c.dom.Element;
import org.w3c.dom.NodeList;

/**
 * Checks that Max and TouchOSC files have the structure of those programs' own files. Each check
 * returns the OSC addresses in the file.
 */
final class ExportValidator {
  private ExportValidator() {}

  static Set<String> ofMax(JsonNode file) {
    JsonNode patcher = file.get("patcher");
    assertThat(patcher.path("fileversion").asInt()).isOne();
    Map<String, JsonNode> boxes = new HashMap<>();
    Set<String> addresses = new TreeSet<>();
    for (JsonNode each : patcher.get("boxes")) {
      JsonNode box = each.get("box");
      String[] words = box.path("text").asText().split(",? ", -1);
      assertThat(boxes.put(box.get("id").asText(), box)).isNull();
      assertThat(box.path("patching_rect")).hasSize(4);
      assertThat(box.path("outlettype").size()).isIn(0, box.get("numoutlets").asInt());
      if (box.get("maxclass").asText().equals("newobj")) {
        assertThat(
                words[0].equals("route")
                    ? words.length
                    : words[0].equals("t") ? words.length - 1 : box.get("numoutlets").asInt())
            .isEqualTo(box.get("numoutlets").asInt());
      }
      if (!box.get("maxclass").asText().equals("comment")) {
        Stream.of(words).filter(word -> word.matches("/\\p{L}+/.*")).forEach(addresses::add);
      }
      addresses.addAll(box.has("patcher") ? ofMax(box) : Set.of());
    }
    for (JsonNode each : patcher.get("lines")) {
      Map.of("source", "numoutlets", "destination", "numinlets")
          .forEach(
              (end, ports) -> {
                JsonNode place = each.get("patchline").get(end);
                assertThat(boxes).containsKey(place.get(0).asText());
                assertThat(place.get(1).asInt())
                    .isBetween(0, boxes.get(place.get(0).asText()).get(ports).asInt() - 1);
              });
    }
    return addresses;
  }

  static String unpack(Path layout) throws IOException {
    try (InputStream in = new InflaterInputStream(Files.newInputStream(layout))) {
      return new String(in.readAllBytes(), UTF_8);
    }
  }

  static Set<String> ofTouchOsc(String xml) throws Exception {
    Element root =
        DocumentBuilderFactory.newInstance()
            .newDocumentBuilder()
            .parse(new ByteArrayInputStream(xml.getBytes(UTF_8)))
            .getDocumentElement();
    assertThat(root.getTagName()).isEqualTo("lexml");
    assertThat(children(root))
        .singleElement()
        .matches(node -> node.getAttribute("type").equals("GROUP"));
    List<Element> nodes = list(root.getElementsByTagName("node"));
    assertThat(nodes)
        .extracting(node -> UUID.fromString(node.getAttribute("ID")))
        .doesNotHaveDuplicates();
    for (Element node : nodes) {
      assertThat(names(node)).matches("(includes )?properties( values)?( messages)?( children)?");
      assertThat(node.getAttribute("type"))
          .matches("BOX|BUTTON|LABEL|TEXT|FADER|XY|RADIAL|ENCODER|RADAR|RADIO|GROUP|PAGER|GRID");
    }
    for (Element property : list(root.getElementsByTagName("property"))) {
      assertThat(names(property)).isEqualTo("key value");
      Element value = children(property).get(1);
      assertThat(
              property.getAttribute("type")
                  + ":"
                  + (names(value).isEmpty() ? value.getTextContent() : names(value)))
          .matches("(?s)s:.*|b:[01]|i:-?\\d+|f:[-.\\de]+|r:x y w h|c:r g b a");
    }
    Set<String> addresses = new TreeSet<>();
    for (Element osc : list(root.getElementsByTagName("osc"))) {
      assertThat(names(osc))
          .matches(
              "enabled send receive feedback (noDuplicates )?connections( triggers)? path( arguments)?");
      assertThat(list(osc.getElementsByTagName("partial")))
          .allMatch(partial -> names(partial).equals("type conversion value scaleMin scaleMax"));
      addresses.add(osc.getElementsByTagName("value").item(0).getTextContent());
    }
    return addresses;
  }

  private static String names(Element parent) {
    return children(parent).stream().map(Element::getTagName).collect(joining(" "));
  }

  private static List<Element> children(Element parent) {
    return list(parent.getChildNodes());
  }

  private static List<Element> list(NodeList nodes) {
    return IntStream.range(0, nodes.getLength())
        .mapToObj(nodes::item)
        .filter(Element.class::isInstance)
        .map(Element.class::cast)
        .toList();
  }
}
