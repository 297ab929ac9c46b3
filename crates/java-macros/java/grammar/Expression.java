package grammar;

import java.util.Objects;

/** What a match is a match of: a rule, a capture, or a plain piece of a rule. */
public class Expression {
  /** The expression of text that a rule matched directly, and of a captured group. */
  public static final Expression PLAIN = new Expression();

  private Expression() {}

  @Override
  public String toString() {
    return "text";
  }

  /** A rule of the grammar, a macro, or a literal of a pattern, whose name is in quotes. */
  public static final class Rule extends Expression {
    /** Its name. */
    public final String name;

    /** The rule called {@code name}, which need not exist. */
    public Rule(String name) {
      this.name = Objects.requireNonNull(name, "the name of a rule is null");
    }

    @Override
    public boolean equals(Object other) {
      return other instanceof Rule rule && name.equals(rule.name);
    }

    @Override
    public int hashCode() {
      return name.hashCode();
    }

    @Override
    public String toString() {
      return name;
    }
  }

  /** A capture of a pattern. */
  public static final class Capture extends Expression {
    /** Its name. */
    public final String captureName;

    /** The capture called {@code captureName}. */
    public Capture(String captureName) {
      this.captureName = Objects.requireNonNull(captureName, "the name of a capture is null");
    }

    @Override
    public boolean equals(Object other) {
      return other instanceof Capture capture && captureName.equals(capture.captureName);
    }

    @Override
    public int hashCode() {
      return ~captureName.hashCode();
    }

    @Override
    public String toString() {
      return captureName + ":";
    }
  }
}
