package compiler.util;

import parser.Match;

/** Parses text. {@link Quoter} does the same and more. */
public final class StringMatcher {
  private StringMatcher() {}

  /** All of {@code code} as a match of {@code rule}. */
  public static Match matchString(String code, String rule) {
    return Quoter.primitiveQuote(rule, code);
  }
}
