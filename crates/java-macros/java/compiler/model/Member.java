package compiler.model;

import java.util.List;

/**
 * A field, a method or a constructor of a {@link Type}.
 *
 * @param name for a constructor, {@code <init>}
 * @param owner the canonical name of the class that declares it
 * @param modifiers with those that Java implies
 * @param type that of a field, or the result of a method
 */
public record Member(String name, String owner, boolean isField, boolean isVarargs, List<String> modifiers,
    List<Type.Parameter> typeParameters, Type type, List<Type> parameters, List<Type> exceptions) {
  /** Whether it has a modifier, such as {@code "static"}. */
  public boolean is(String modifier) {
    return modifiers.contains(modifier);
  }
}
