package trees;

import grammar.Expression;
import java.util.Arrays;
import parser.Match;

/** Says which matches a finder is after. Extend it for a test of your own. */
public abstract class MatchSpec {
  /** Every match. */
  public static final AnySpec anySpec = new AnySpec();

  /** For subclasses. */
  public MatchSpec() {}

  /** Whether {@code match} fits. */
  public abstract boolean matches(Match match);

  /** Every match. */
  public static AnySpec anySpec() {
    return new AnySpec();
  }

  /** The matches of the rule called {@code name}. */
  public static RuleSpec rule(String name) {
    return new RuleSpec(name);
  }

  /** The matches of {@code rule}. */
  public static RuleSpec rule(Expression.Rule rule) {
    return new RuleSpec(rule);
  }

  /** The matches whose {@link Match#string} is {@code text}. */
  public static StringSpec str(String text) {
    return new StringSpec(text);
  }

  /** The matches whose code, all of it, is matched by {@code pattern}, which is written like that of a macro. */
  public static PatternSpec pattern(String pattern) {
    return new PatternSpec(pattern);
  }

  /** The captures called {@code captureName}. */
  public static CaptureSpec capture(String captureName) {
    return new CaptureSpec(captureName);
  }

  /** The matches of {@code expression}. */
  public static ExprSpec expr(Expression expression) {
    return new ExprSpec(expression);
  }

  /** The matches that fit any of {@code specs}. */
  public static OrSpec or(MatchSpec... specs) {
    return new OrSpec(specs);
  }

  /** The matches that fit all of {@code specs}. */
  public static AndSpec and(MatchSpec... specs) {
    return new AndSpec(specs);
  }

  /** The matches that do not fit {@code spec}. */
  public static NotSpec not(MatchSpec spec) {
    return new NotSpec(spec);
  }

  /** The matches that fit {@code spec} or hold one that does. */
  public static HasSpec has(MatchSpec spec) {
    return new HasSpec(spec);
  }

  /** The matches that {@linkplain Match#begin begin} at {@code position}. */
  public static PositionSpec at(int position) {
    return new PositionSpec(position);
  }

  /** The matches that hold a match of {@code expression} at {@code position}. */
  public static MatchSpec hasExprAtPos(Expression expression, int position) {
    return has(and(at(position), expr(expression)));
  }

  /** The matches that hold one at {@code position} with the rule and the code of {@code match}. */
  public static MatchSpec hasMatchAtPos(Match match, int position) {
    return has(and(at(position), expr(match.expression()), str(match.string())));
  }

  /** See {@link #at}. */
  public static class PositionSpec extends MatchSpec {
    private final int position;

    /** The matches that begin at {@code position}. */
    public PositionSpec(int position) {
      this.position = position;
    }

    @Override
    public boolean matches(Match match) {
      return match.begin == position;
    }
  }

  /** See {@link #anySpec()}. */
  public static class AnySpec extends MatchSpec {
    /** Every match. */
    public AnySpec() {}

    @Override
    public boolean matches(Match match) {
      return true;
    }
  }

  /** See {@link #pattern}. */
  public static class PatternSpec extends MatchSpec {
    private final String pattern;

    /** The matches whose code is matched by {@code pattern}. */
    public PatternSpec(String pattern) {
      this.pattern = pattern;
    }

    @Override
    public boolean matches(Match match) {
      return match.match(pattern) != null;
    }
  }

  /** See {@link #rule(String)}. */
  public static class RuleSpec extends MatchSpec {
    /** The name of the rule. */
    public final String name;

    /** The matches of the rule called {@code name}. */
    public RuleSpec(String name) {
      this.name = name;
    }

    /** The matches of {@code rule}. */
    public RuleSpec(Expression.Rule rule) {
      this(rule.name);
    }

    @Override
    public boolean matches(Match match) {
      return match.expression() instanceof Expression.Rule rule && rule.name.equals(name);
    }
  }

  /** See {@link #str}. */
  public static class StringSpec extends MatchSpec {
    private final String text;

    /** The matches whose {@link Match#string} is {@code text}. */
    public StringSpec(String text) {
      this.text = text;
    }

    @Override
    public boolean matches(Match match) {
      return match.string().equals(text);
    }
  }

  /** See {@link #capture}. */
  public static class CaptureSpec extends MatchSpec {
    /** The name of the capture. */
    public final String captureName;

    /** The captures called {@code captureName}. */
    public CaptureSpec(String captureName) {
      this.captureName = captureName;
    }

    @Override
    public boolean matches(Match match) {
      return match.expression() instanceof Expression.Capture capture
          && capture.captureName.equals(captureName);
    }
  }

  /** See {@link #expr}. */
  public static class ExprSpec extends MatchSpec {
    private final Expression expression;

    /** The matches of {@code expression}. */
    public ExprSpec(Expression expression) {
      this.expression = expression;
    }

    @Override
    public boolean matches(Match match) {
      return match.expression().equals(expression);
    }
  }

  /** See {@link #or}. */
  public static class OrSpec extends MatchSpec {
    private final MatchSpec[] specs;

    /** The matches that fit any of {@code specs}. */
    public OrSpec(MatchSpec... specs) {
      this.specs = specs.clone();
    }

    @Override
    public boolean matches(Match match) {
      return Arrays.stream(specs).anyMatch(match::is);
    }
  }

  /** See {@link #and}. */
  public static class AndSpec extends MatchSpec {
    private final MatchSpec[] specs;

    /** The matches that fit all of {@code specs}. */
    public AndSpec(MatchSpec... specs) {
      this.specs = specs.clone();
    }

    @Override
    public boolean matches(Match match) {
      return Arrays.stream(specs).allMatch(match::is);
    }
  }

  /** See {@link #not}. */
  public static class NotSpec extends MatchSpec {
    private final MatchSpec spec;

    /** The matches that do not fit {@code spec}. */
    public NotSpec(MatchSpec spec) {
      this.spec = spec;
    }

    @Override
    public boolean matches(Match match) {
      return !spec.matches(match);
    }
  }

  /** See {@link #has}. */
  public static class HasSpec extends MatchSpec {
    private final MatchSpec spec;

    /** The matches that fit {@code spec} or hold one that does. */
    public HasSpec(MatchSpec spec) {
      this.spec = spec;
    }

    @Override
    public boolean matches(Match match) {
      return match.has(spec);
    }
  }
}
