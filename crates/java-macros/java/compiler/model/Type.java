package compiler.model;

import java.util.List;
import java.util.stream.Collectors;
import sakhar.worker.Model;

/**
 * A declared type. Its {@code toString} is Java source, so it can be unquoted.
 *
 * @param name that of a class, a primitive type or a type variable, and otherwise empty
 * @param parts the type arguments of a class, the item of an array, or the bound of a wildcard
 */
public record Type(Kind kind, String name, List<Type> parts) {
  /** {@code EXTENDS} and {@code SUPER} are wildcards. {@code void} counts as primitive. */
  public enum Kind { PRIMITIVE, CLASS, ARRAY, VARIABLE, EXTENDS, SUPER }

  /** A type parameter. Its {@code toString} is as in its declaration. */
  public record Parameter(String name, List<Type> bounds) {
    @Override
    public String toString() {
      return name + joined(bounds, " extends ", " & ", "");
    }
  }

  /** This type with what its names mean at the call: type variables, or classes by their canonical names. */
  public Type resolve() {
    return CallSite.resolve(toString());
  }

  /** All its supertypes with their type arguments, from the nearest to {@code Object}. */
  public List<Type> supertypes() {
    return Model.ask(it -> it.list(it::type), "supertypes", toString());
  }

  /** Its constructors, and the fields and methods that it declares or inherits, with its type arguments put in. */
  public List<Member> members() {
    return Model.ask(it -> it.list(it::member), "membersOfType", toString());
  }

  @Override
  public String toString() {
    return switch (kind) {
      case ARRAY -> parts.get(0) + "[]";
      case EXTENDS -> parts.get(0).name.equals("java.lang.Object") ? "?" : "? extends " + parts.get(0);
      case SUPER -> "? super " + parts.get(0);
      default -> name + joined(parts, "<", ", ", ">");
    };
  }

  private static String joined(List<Type> types, String start, String between, String end) {
    return types.isEmpty() ? "" : types.stream().map(Type::toString).collect(Collectors.joining(between, start, end));
  }
}
