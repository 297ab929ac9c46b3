package compiler.model;

import java.util.List;
import java.util.Map;
import parser.Match;
import sakhar.worker.Model;

/**
 * An annotation as it is written, whether or not it calls a macro.
 *
 * @param elements in order; a value that has no name is called {@code value}
 */
public record Annotation(Match code, String name, Map<String, Value> elements) {
  /**
   * The value of an element.
   *
   * @param items several if it is written in braces
   * @param strings what the items stand for, or null unless all are string literals
   */
  public record Value(Match code, List<Match> items, List<String> strings) {}

  /** The annotation that {@code code} is, or null. */
  public static Annotation of(Match code) {
    return Model.ask(it -> it.optional(it::annotation), "annotation", "", code);
  }

  /** The code of an element's value, or null if it is not given. */
  public Match value(String element) {
    return elements.containsKey(element) ? elements.get(element).code() : null;
  }

  /** The text of an element, or {@code otherwise} if it is not given. Anything but one string literal is an error. */
  public String string(String element, String otherwise) {
    Value value = elements.get(element);
    if (value != null && (value.strings() == null || value.strings().size() != 1)) {
      compiler.util.Expansion.error(value.code(), "`" + element + "` must be a string literal");
      return otherwise;
    }
    return value == null ? otherwise : value.strings().get(0);
  }
}
