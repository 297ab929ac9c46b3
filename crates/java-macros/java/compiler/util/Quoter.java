package compiler.util;

import java.util.Arrays;
import java.util.List;
import parser.Match;
import sakhar.worker.Engine;
import trees.MatchSpec;

/** What quotations turn into. Call it yourself when the rule or the text is only known as you run. */
public final class Quoter {
  private Quoter() {}

  /**
   * Parses {@code fragment} with {@code rule}. In it, {@code #1} or {@code #(1)} stands for the first
   * value, {@code #@|before|between|after|1} splices it, <code>#{ #1 }*</code> repeats over it, and
   * {@code \#} is a plain hash.
   *
   * @throws QuotationException if the result does not parse
   */
  public static Match dynamicQuote(String rule, String fragment, Object... values) {
    return quoteAt("", rule, fragment, values);
  }

  /** The same, for a quotation that is written at {@code site}. Generated code calls this. */
  public static Match quoteAt(String site, String rule, String fragment, Object[] values) {
    return Engine.current().quote(site, rule, fragment, values);
  }

  /**
   * Marks a value that a quotation takes item by item. If it is still what the capture of that name
   * holds, or null, it gets the shape that the pattern gives it. Generated code calls this.
   */
  public static Object items(String capture, Object value) {
    return new Engine.Items(capture, value);
  }

  /** A name that starts with {@code hint} and that nothing else in the caller's file has. */
  public static String freshName(String hint) {
    return Engine.current().freshName(hint);
  }

  /**
   * Parses {@code code} with {@code rule}.
   *
   * @throws QuotationException if it does not parse, or the result does not fit all of {@code specs}
   */
  public static Match primitiveQuote(String rule, String code, MatchSpec... specs) {
    return primitiveQuote(rule, code, Arrays.asList(specs));
  }

  /** The same, with the specs in a list. */
  public static Match primitiveQuote(String rule, String code, List<MatchSpec> specs) {
    Match match = dynamicQuote(rule, "#1", code);
    for (MatchSpec spec : specs) {
      if (!spec.matches(match)) {
        throw new QuotationException("`" + match + "` does not fit a spec that it was given");
      }
    }
    return match;
  }
}
