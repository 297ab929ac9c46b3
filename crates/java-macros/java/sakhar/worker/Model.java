package sakhar.worker;

import compiler.model.Annotation;
import compiler.model.Declaration;
import compiler.model.Member;
import compiler.model.Type;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Function;
import java.util.function.Supplier;
import parser.Match;

/**
 * Reads sakhar's answer to one question of {@code compiler.model}; model.rs is the other end. It is public only so that
 * that package can reach it.
 */
public final class Model {
  private final Engine engine;
  private final Wire.Reader answer;

  private Model(Engine engine, Wire.Reader answer) {
    this.engine = engine;
    this.answer = answer;
  }

  /** Asks about a text and some code, and gives what {@code read} makes of the answer. */
  public static <T> T ask(Function<Model, T> read, String question, String text, Match... codes) {
    Engine engine = Engine.current();
    Wire.Writer request = new Wire.Writer(Wire.MODEL).text(question).text(text).number(codes.length);
    for (Match code : codes) {
      request.number(Engine.handle(Objects.requireNonNull(code, "the code is null")));
    }
    synchronized (engine) {
      return read.apply(new Model(engine, engine.ask(request)));
    }
  }

  /** The declarations that the annotation which is being expanded stands on. */
  public static List<Declaration> targets() {
    return ask(Model::declarations, "targets", "");
  }

  /** A list, of which {@code item} reads each item. */
  public <T> List<T> list(Supplier<T> item) {
    List<T> items = new ArrayList<>();
    for (int count = number(); items.size() < count; ) {
      items.add(item.get());
    }
    return List.copyOf(items);
  }

  /** The only item of a list, or null if it is empty. */
  public <T> T optional(Supplier<T> item) {
    return list(item).stream().findFirst().orElse(null);
  }

  public int number() {
    return answer.number();
  }

  public String text() {
    return answer.text();
  }

  private Match code() {
    return engine.read(answer);
  }

  public Type type() {
    return new Type(Type.Kind.values()[number()], text(), list(this::type));
  }

  private Type.Parameter typeParameter() {
    return new Type.Parameter(text(), list(this::type));
  }

  public Annotation annotation() {
    Match code = code();
    String name = text();
    Map<String, Annotation.Value> elements = new LinkedHashMap<>();
    for (int count = number(); count > 0; count--) {
      String element = text();
      Match value = code();
      List<String> strings = new ArrayList<>();
      List<Match> items = list(() -> {
        strings.addAll(list(this::text));
        return code();
      });
      elements.put(element, new Annotation.Value(value, items, strings.size() == items.size() ? List.copyOf(strings) : null));
    }
    return new Annotation(code, name, java.util.Collections.unmodifiableMap(elements));
  }

  public List<Declaration> declarations() {
    return list(() -> new Declaration(code(), Declaration.Kind.values()[number()], text(), number() == 1, list(this::text),
        list(this::annotation), list(this::typeParameter), optional(this::type), list(this::type), list(this::type),
        list(this::type), optional(this::code), optional(this::code), optional(this::text)));
  }

  public Member member() {
    return new Member(text(), text(), number() == 1, number() == 1, list(this::text), list(this::typeParameter), type(),
        list(this::type), list(this::type));
  }
}
