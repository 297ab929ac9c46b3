package compiler.util;

import grammar.Expression;
import java.util.Arrays;
import java.util.List;
import parser.Match;
import sakhar.worker.Engine;

/** Puts matches together without parsing them, so nothing checks that the result is valid code. */
public final class MatchCreator {
  private MatchCreator() {}

  /** A match of the rule called {@code rule}, which need not exist, made of {@code children}. */
  public static Match new_match(String rule, Match... children) {
    return new_match(new Expression.Rule(rule), Arrays.asList(children));
  }

  /** A match of {@code expression} made of {@code children}. */
  public static Match new_match(Expression expression, List<Match> children) {
    return Engine.current().create(expression, children);
  }
}
