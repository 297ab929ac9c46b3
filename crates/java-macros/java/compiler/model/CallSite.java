package compiler.model;

import java.util.List;
import sakhar.worker.Model;

/** Where the call that is being expanded stands, and what names mean there. */
public final class CallSite {
  private CallSite() {}

  private record Place(String file, int line, String packageName) {}

  private static Place place() {
    return Model.ask(it -> new Place(it.text(), it.number(), it.text()), "place", "");
  }

  /** The name of the file, without its folders, so that the output does not depend on where the project lies. */
  public static String file() {
    return new java.io.File(place().file).getName();
  }

  /** The line, counted from 1. For a call that a macro wrote, it is that of the user's call which led to it. */
  public static int line() {
    return place().line;
  }

  /** The name of the package, which is empty for the unnamed one. */
  public static String packageName() {
    return place().packageName;
  }

  /** The declarations around the call, from the innermost out. */
  public static List<Declaration> declarations() {
    return Model.ask(Model::declarations, "around", "");
  }

  /** The innermost class or interface around the call, or null. */
  public static Declaration enclosingClass() {
    return declarations().stream().filter(Declaration::isType).findFirst().orElse(null);
  }

  /** The method or constructor of that class that holds the call, also through a lambda, or null. */
  public static Declaration enclosingMethod() {
    return declarations().stream().takeWhile(it -> !it.isType())
        .filter(it -> it.kind() == Declaration.Kind.METHOD || it.kind() == Declaration.Kind.CONSTRUCTOR).findFirst().orElse(null);
  }

  /** What a type, such as {@code "List<T>"}, means at the call. A name that is not known stays as it is. */
  public static Type resolve(String type) {
    return Model.ask(Model::type, "resolve", type);
  }

  /** The declared type of the variable or the field that {@code name} means at the call, or null if it is not known. */
  public static Type typeOf(String name) {
    return Model.ask(it -> it.optional(it::type), "typeOf", name);
  }
}
