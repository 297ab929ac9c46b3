package compiler.util;

import java.nio.file.Path;
import parser.Match;
import sakhar.worker.Engine;

/** What a body can do besides returning its result. Code that it adds shares its names with that result. */
public final class Expansion {
  private Expansion() {}

  /**
   * Reports an error at {@code where}, or with null at the call. The body goes on, so that it can
   * report more; whatever it then returns, the call fails.
   */
  public static void error(Match where, String message) {
    Engine.current().diagnose(where, true, message);
  }

  /** Reports a warning at {@code where}, or with null at the call. */
  public static void warning(Match where, String message) {
    Engine.current().diagnose(where, false, message);
  }

  /**
   * Says that the result depends on a file or a folder, which need not exist, so that the call is
   * expanded again when that changes. A relative path starts in sakhar's working folder.
   *
   * @return {@code path}, to read it
   */
  public static Path dependsOn(Path path) {
    Engine.current().dependsOn(path.toString());
    return path;
  }

  /** Puts a statement or a declaration before the statement around the call. */
  public static void before(Match statement) {
    Engine.current().add(Engine.Addition.STATEMENT, statement);
  }

  /** Puts a statement after the statement around the call. */
  public static void after(Match statement) {
    Engine.current().add(Engine.Addition.AFTER, statement);
  }

  /** Adds a source file, which is named after its package and its first class. It needs imports of its own. */
  public static void addSource(Match compilationUnit) {
    Engine.current().add(Engine.Addition.FILE, compilationUnit);
  }

  /** What a {@code switch syntax} on that line calls if no case matches {@code code} and it has no {@code default}. */
  public static void unmatched(Match code, int line) {
    String message = "no case of the `switch syntax` on line " + line + " matches this, and it has no `default`";
    if (Engine.isProgram) {
      System.err.println("warning: " + message + ": " + code);
    } else {
      warning(code, message);
    }
  }

  /**
   * Runs a statement or a declaration where the call stands, just before its result, and only if that is
   * evaluated. Inside an expression, this needs release 14.
   */
  public static void inPlace(Match statement) {
    Engine.current().add(Engine.Addition.IN_PLACE, statement);
  }

  /** Adds a member to the class around the call. A private one is renamed if its name is taken. */
  public static void addMember(Match member) {
    Engine.current().add(Engine.Addition.MEMBER, member);
  }

  /**
   * Imports {@code name}, such as {@code java.util.List} or {@code static java.lang.Math.max}. If the
   * simple name means something else in the file, it is qualified in this call's quotations instead.
   */
  public static void addImport(String name) {
    Engine.current().add(Engine.Addition.IMPORT, Quoter.dynamicQuote("importDeclaration", "import #1;", name));
  }
}
