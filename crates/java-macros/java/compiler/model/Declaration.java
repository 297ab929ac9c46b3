package compiler.model;

import compiler.util.Quoter;
import java.util.List;
import java.util.function.UnaryOperator;
import parser.Match;
import sakhar.worker.Model;

/**
 * A class, a member, a parameter or a local variable as it is written, without what macros add. {@code int a, b;} is two.
 * The names in its types are as written too, and what it does not have is null or empty.
 *
 * @param code all of it, with its modifiers
 * @param type that of a variable, or the result of a method; null for {@code var}
 * @param body the braces of a class, a method or a constructor
 * @param doc its doc comment, without the stars and the slashes
 */
public record Declaration(Match code, Kind kind, String name, boolean isVarargs, List<String> modifiers,
    List<Annotation> annotations, List<Type.Parameter> typeParameters, Type type, List<Type> extended,
    List<Type> implemented, List<Type> exceptions, Match body, Match initializer, String doc) {
  /** What is declared. */
  public enum Kind {
    CLASS, INTERFACE, ENUM, RECORD, ANNOTATION_TYPE, ANONYMOUS_CLASS,
    FIELD, ENUM_CONSTANT, RECORD_COMPONENT, METHOD, CONSTRUCTOR, PARAMETER, LOCAL_VARIABLE
  }

  /** What {@code code} declares, if it is a declaration. */
  public static List<Declaration> allIn(Match code) {
    return Model.ask(Model::declarations, "declarations", "", code);
  }

  /** Whether it declares a class or an interface of any kind. */
  public boolean isType() {
    return kind.compareTo(Kind.FIELD) < 0;
  }

  /** Whether {@code modifier} is written before it. */
  public boolean is(String modifier) {
    return modifiers.contains(modifier);
  }

  /** Its first annotation that is written with this name, or null. */
  public Annotation annotation(String name) {
    return annotations.stream().filter(it -> it.name().equals(name)).findFirst().orElse(null);
  }

  /** The fields, constants, methods, constructors and member classes of a class, in order. */
  public List<Declaration> members() {
    return Model.ask(Model::declarations, "members", name, code);
  }

  /** The fields among its members. */
  public List<Declaration> fields() {
    return members().stream().filter(it -> it.kind == Kind.FIELD).toList();
  }

  /** The methods among its members. */
  public List<Declaration> methods() {
    return members().stream().filter(it -> it.kind == Kind.METHOD).toList();
  }

  /** The parameters of a method or a constructor, or the components of a record. */
  public List<Declaration> parameters() {
    return Model.ask(Model::declarations, "parameters", name, code);
  }

  /** Adds members to this class, before those that are written. For a field, a method or a constructor, they go after it. */
  public void addMembers(Match members) {
    Model.ask(it -> it, "addMembers", name, code, members);
  }

  /** Writes a modifier, such as {@code "final"}, after those that it has. */
  public void addModifier(String modifier) {
    Model.ask(it -> it, "addModifier", name, code, Quoter.primitiveQuote("modifier", modifier));
  }

  /** Runs statements at the start of this method or constructor, after any {@code this(…)} or {@code super(…)}. */
  public void prepend(Match statements) {
    Model.ask(it -> it, "prepend", name, code, statements);
  }

  /**
   * Puts code around the statements of this method or constructor, or around those that follow this local variable in its
   * block. {@code wrapper} is given a statement that stands for them, and must unquote that once, inside braces.
   */
  public void wrap(UnaryOperator<Match> wrapper) {
    Match hole = Quoter.primitiveQuote("statement", "{ }");
    Model.ask(it -> it, "wrap", name, code, hole, wrapper.apply(hole));
  }
}
