package org.nearmirror.input.mirrorimport;

import com.google.gson.Strictness;
import com.google.gson.stream.JsonReader;
import com.google.gson.stream.JsonToken;
import java.io.IOException;
import java.io.StringReader;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.MissingResourceException;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import javax.xml.stream.XMLInputFactory;
import javax.xml.stream.XMLStreamConstants;
import javax.xml.stream.XMLStreamException;
import javax.xml.stream.XMLStreamReader;
import org.nearmirror.file.HoconFile;
import org.nearmirror.file.InputException;
import org.yaml.snakeyaml.LoaderOptions;
import org.yaml.snakeyaml.Yaml;
import org.yaml.snakeyaml.error.MarkedYAMLException;
import org.yaml.snakeyaml.error.YAMLException;
import org.yaml.snakeyaml.events.AliasEvent;
import org.yaml.snakeyaml.events.Event;
import org.yaml.snakeyaml.events.NodeEvent;
import org.yaml.snakeyaml.events.ScalarEvent;
import org.yaml.snakeyaml.events.SequenceStartEvent;

/**
 * Parses YAML, JSON and XML into a {@link Node} for each document. It takes the libraries' streams
 * of events, so the limits hold before memory is spent, and no tag or entity is ever acted on.
 */
final class NodeParser {
  static final int MAX_NODES = 300_000;
  private static final int MAX_DEPTH = 32;
  private static final int MAX_KEY = 2_000;

  /** Text that is worked on again and again counts by its length, as so many values. */
  private static final int CHARACTERS_A_NODE = 32;

  private static final Pattern JSON_LINE = Pattern.compile(" at line (\\d+) column");

  private final String source;
  private final Map<String, Node> anchors = new HashMap<>();
  private int nodes;

  NodeParser(String source) {
    this.source = source;
  }

  List<Node> yaml(String text) {
    anchors.clear();
    LoaderOptions options = new LoaderOptions();
    options.setCodePointLimit(HoconFile.MAX_SIZE);
    List<Node> documents = new ArrayList<>();
    try {
      Iterator<Event> events =
          new Yaml(options).parse(new StringReader(text.replace('\u00a0', ' '))).iterator();
      while (events.hasNext()) {
        if (events.next() instanceof NodeEvent first) {
          documents.add(yaml(first, events, "", 0));
        }
      }
    } catch (MarkedYAMLException e) {
      long line = e.getProblemMark() == null ? 1 : e.getProblemMark().getLine() + 1L;
      throw malformed("YAML", line, e.getProblem());
    } catch (YAMLException | IllegalArgumentException e) {
      throw malformed("YAML", 1, String.valueOf(e.getMessage()));
    }
    return documents;
  }

  private Node yaml(NodeEvent event, Iterator<Event> events, String label, int depth) {
    long line = event.getStartMark().getLine() + 1L;
    if (event instanceof AliasEvent) {
      Node anchored = anchors.get(event.getAnchor());
      if (anchored == null) {
        throw malformed("YAML", line, "an alias has no complete anchor before it");
      }
      return copy(anchored, label, depth);
    }
    count(line, label, depth);
    Node node;
    if (event instanceof ScalarEvent scalar) {
      boolean isNull = scalar.isPlain() && scalar.getValue().matches("~|null|Null|NULL");
      node = Node.value(line, label, isNull ? "" : scalar.getValue());
    } else {
      boolean isList = event instanceof SequenceStartEvent;
      List<Node> children = new ArrayList<>();
      while (events.next() instanceof NodeEvent next) {
        Node first = yaml(next, events, label, depth + 1);
        children.add(
            isList ? first : yaml((NodeEvent) events.next(), events, first.text(), depth + 1));
      }
      node = Node.of(line, label, "", isList ? children : merged(children), isList);
    }
    if (event.getAnchor() != null) {
      anchors.put(event.getAnchor(), node);
    }
    return node;
  }

  /** Replaces YAML's {@code <<} by those of its fields that the mapping lacks. */
  private static List<Node> merged(List<Node> fields) {
    List<Node> all = new ArrayList<>(fields);
    if (all.removeIf(field -> field.label().equals("<<"))) {
      Map<String, Node> byKey = new HashMap<>();
      all.forEach(field -> byKey.put(field.key(), field));
      fields.stream()
          .filter(field -> field.label().equals("<<"))
          .flatMap(Node::items)
          .flatMap(defaults -> defaults.children().stream())
          .filter(field -> byKey.putIfAbsent(field.key(), field) == null)
          .forEachOrdered(all::add);
    }
    return all;
  }

  /** An alias counts as all that it stands for. */
  private Node copy(Node node, String label, int depth) {
    count(node.line(), label, depth);
    nodes += node.text().length() / CHARACTERS_A_NODE;
    List<Node> children = new ArrayList<>();
    for (Node child : node.children()) {
      children.add(copy(child, node.isList() ? label : child.label(), depth + 1));
    }
    return Node.of(node.line(), label, node.text(), children, node.isList());
  }

  List<Node> json(String text) {
    List<Node> documents = new ArrayList<>();
    JsonReader reader = new JsonReader(new StringReader(text.stripTrailing()));
    // For one document after another, and comments.
    reader.setStrictness(Strictness.LENIENT);
    try {
      while (reader.peek() != JsonToken.END_DOCUMENT) {
        documents.add(json(reader, "", 1, 0));
      }
    } catch (IOException | IllegalStateException e) {
      throw malformed(
          "JSON", line(reader), String.valueOf(e.getMessage()).split(" at line ", 2)[0]);
    }
    return documents;
  }

  private Node json(JsonReader reader, String label, long outerLine, int depth) throws IOException {
    JsonToken token = reader.peek();
    long line = token == JsonToken.BEGIN_OBJECT ? line(reader) : outerLine;
    count(line, label, depth);
    List<Node> children = new ArrayList<>();
    String text = "";
    switch (token) {
      case BEGIN_OBJECT -> {
        reader.beginObject();
        while (reader.hasNext()) {
          children.add(json(reader, reader.nextName(), line, depth + 1));
        }
        reader.endObject();
      }
      case BEGIN_ARRAY -> {
        reader.beginArray();
        while (reader.hasNext()) {
          children.add(json(reader, label, line, depth + 1));
        }
        reader.endArray();
      }
      case NULL -> reader.nextNull();
      case BOOLEAN -> text = Boolean.toString(reader.nextBoolean());
      default -> text = reader.nextString();
    }
    return Node.of(line, label, text, children, token == JsonToken.BEGIN_ARRAY);
  }

  /** Gson tells the line only together with the whole path, so a very long path counts. */
  private long line(JsonReader reader) {
    String place = reader.toString();
    nodes += place.length() / MAX_KEY * (MAX_KEY / CHARACTERS_A_NODE);
    Matcher line = JSON_LINE.matcher(place);
    return line.find() ? Long.parseLong(line.group(1)) : 1;
  }

  /** Attributes become children, and namespaces are dropped. */
  Node xml(String text) {
    XMLInputFactory factory = XMLInputFactory.newDefaultFactory();
    factory.setProperty(XMLInputFactory.SUPPORT_DTD, false);
    factory.setProperty(XMLInputFactory.IS_SUPPORTING_EXTERNAL_ENTITIES, false);
    // The JDK limits an element's attributes, but not the namespaces that it declares.
    factory.setProperty(XMLInputFactory.IS_NAMESPACE_AWARE, false);
    try {
      XMLStreamReader reader = factory.createXMLStreamReader(new StringReader(text.strip()));
      List<Node> roots = new ArrayList<>();
      while (reader.hasNext()) {
        if (reader.next() == XMLStreamConstants.START_ELEMENT) {
          roots.add(xml(reader, 0));
        }
      }
      return Node.of(1, "", "", roots, false);
    } catch (XMLStreamException e) {
      throw malformed(
          "XML",
          e.getLocation() == null ? 1 : Math.max(1, e.getLocation().getLineNumber()),
          String.valueOf(e.getMessage()).replaceFirst("(?s).*Message: ", ""));
    } catch (MissingResourceException e) {
      // The JDK has no text for some faults in a DOCTYPE.
      throw malformed("XML", 1, e.getKey());
    }
  }

  private Node xml(XMLStreamReader reader, int depth) throws XMLStreamException {
    long line = reader.getLocation().getLineNumber();
    String label = withoutPrefix(reader.getLocalName());
    count(line, label, depth);
    List<Node> children = new ArrayList<>();
    for (int i = 0; i < reader.getAttributeCount(); i++) {
      count(line, label, depth);
      String name = reader.getAttributeLocalName(i);
      if (!name.startsWith("xmlns") && !"xmlns".equals(reader.getAttributePrefix(i))) {
        children.add(Node.value(line, withoutPrefix(name), reader.getAttributeValue(i)));
      }
    }
    StringBuilder text = new StringBuilder();
    for (int event; (event = reader.next()) != XMLStreamConstants.END_ELEMENT; ) {
      if (event == XMLStreamConstants.START_ELEMENT) {
        children.add(xml(reader, depth + 1));
      } else if (event == XMLStreamConstants.CHARACTERS) {
        text.append(reader.getText());
      }
    }
    // An empty element, such as <private/>, says something by being there.
    boolean isMark =
        text.isEmpty() && children.isEmpty() && Restrictions.isLimitingKey(Node.key(label));
    return Node.of(line, label, isMark ? "true" : text.toString(), children, false);
  }

  private static String withoutPrefix(String name) {
    return name.substring(name.indexOf(':') + 1);
  }

  private void count(long line, String label, int depth) {
    if (depth > MAX_DEPTH) {
      throw excess(source + ":" + line, "nests deeper than " + MAX_DEPTH + " levels");
    }
    if (label.length() > MAX_KEY) {
      throw excess(source + ":" + line, "has a key longer than " + MAX_KEY + " characters");
    }
    nodes += 1 + label.length() / CHARACTERS_A_NODE;
    checkTotal(source + ":" + line);
  }

  /** Throws if all the texts that this parser was given have too many values together. */
  void checkTotal(String place) {
    if (nodes > MAX_NODES) {
      throw excess(place, "has more than " + MAX_NODES + " values");
    }
  }

  private static InputException excess(String place, String fault) {
    return new InputException(place, fault + "; check that this is a list of mirrors");
  }

  private InputException malformed(String format, long line, String problem) {
    return new InputException(
        source,
        line,
        "looks like "
            + format
            + " but is not valid: "
            + InputException.quote(problem)
            + "; correct it, or fetch it again");
  }
}
