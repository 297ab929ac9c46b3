package parser;

import grammar.Expression;
import java.util.List;
import sakhar.worker.Engine;
import source.Source;
import trees.MatchSpec;

/**
 * A piece of code as an immutable tree.
 *
 * <p>A search goes left to right, and does not look inside a match that fits. Where it takes
 * landmarks, it finds them one after the other, and leaves out the matches that hold one.
 */
public abstract class Match {
  /** No matches. */
  public static final Match[] EMPTY = {};

  private static final MatchSpec[] NO_SPECS = {};

  /** The same as {@link #expression}. */
  public final Expression expr;

  /** The file or the quotation that it was parsed from. Code that was put together is its own source. */
  public final Source source;

  /** Where it begins in its {@link #source}. */
  public final int begin;

  /** Where it ends there, after the spacing that follows it. */
  public final int end;

  /** Matches come from captures, quotations and {@code MatchCreator}; do not extend this class. */
  protected Match() {
    this(null, null, 0, 0);
  }

  /** For sakhar's own subclass. */
  protected Match(Expression expr, Source source, int begin, int end) {
    this.expr = expr;
    this.source = source;
    this.begin = begin;
    this.end = end;
  }

  /** Where it is written in the caller's file, such as "line 3 col. 14". For generated code, that is the call. */
  public String where() {
    return Engine.current().where(this);
  }

  /** The code of each object: {@link #string} for a match, and {@code toString} for any other. */
  public static String[] strings(Object[] objects) {
    String[] codes = new String[objects.length];
    for (int i = 0; i < codes.length; i++) {
      codes[i] = objects[i].toString();
    }
    return codes;
  }

  /** Its code exactly as written, with the spacing after it. */
  public abstract String originalString();

  /** What it is a match of. */
  public abstract Expression expression();

  /** Its parts, whose code together is its own. */
  public abstract List<Match> children();

  /** What the captures called {@code name} hold, leaving out those of the other rules inside. */
  public abstract Match[] getCaptures(String name);

  /** Its code without the white space around it. Comments stay. */
  public String string() {
    return originalString().trim();
  }

  /** The length of {@link #originalString}. */
  public int length() {
    return originalString().length();
  }

  /** Its first child. */
  public Match child() {
    return children().get(0);
  }

  /** Whether it has no children. */
  public boolean empty() {
    return children().isEmpty();
  }

  /** The same as {@link #string}. */
  @Override
  public String toString() {
    return string();
  }

  /** Whether it fits {@code spec}. */
  public boolean is(MatchSpec spec) {
    return spec.matches(this);
  }

  /** Whether it fits {@code spec} or holds a match that does. */
  public boolean has(MatchSpec spec) {
    return first(spec) != null;
  }

  /** Whether it, or a match inside it that starts where it does, fits {@code spec}. */
  public boolean startsWith(MatchSpec spec) {
    return Finder.atEdge(this, spec, true);
  }

  /** Whether it, or a match inside it that ends where it does, fits {@code spec}. Spacing does not count. */
  public boolean endsWith(MatchSpec spec) {
    return Finder.atEdge(this, spec, false);
  }

  /**
   * Parses all its code anew with {@code pattern}, which is written like that of a macro.
   *
   * @return a match with the captures of the pattern, which hold parts of this one; or null
   */
  public Match match(String pattern) {
    return Engine.current().rematch(this, pattern);
  }

  /** Whether {@code found}, the result of a {@code first} or {@code last} finder, is a match. */
  public boolean has(Match found) {
    return found != null;
  }

  /** Whether {@code found}, the result of an {@code all} finder, has a match. */
  public boolean has(Match[] found) {
    return found.length > 0;
  }

  /** The matches that fit {@code spec}, which may be this one. */
  public Match[] all(MatchSpec spec) {
    return Finder.search(this, spec, Engine.Find.ALL);
  }

  /** The matches that fit {@code spec} after the last of {@code left} and before the first of {@code right}. */
  public Match[] allBetween(MatchSpec spec, MatchSpec[] left, MatchSpec[] right) {
    return Finder.between(this, spec, left, right);
  }

  /** The matches that fit {@code spec} before the first of {@code left} or after the last of {@code right}. */
  public Match[] allOutside(MatchSpec spec, MatchSpec[] left, MatchSpec[] right) {
    return Finder.outside(this, spec, left, right);
  }

  /** The matches that fit {@code spec} after the first occurrence of {@code marks}. */
  public Match[] allAfterFirst(MatchSpec spec, MatchSpec... marks) {
    return allBetween(spec, marks, NO_SPECS);
  }

  /** The matches that fit {@code spec} before the last occurrence of {@code marks}. */
  public Match[] allBeforeLast(MatchSpec spec, MatchSpec... marks) {
    return allBetween(spec, NO_SPECS, marks);
  }

  /** The matches that fit {@code spec} before the first occurrence of {@code marks}. */
  public Match[] allBeforeFirst(MatchSpec spec, MatchSpec... marks) {
    return allOutside(spec, marks, NO_SPECS);
  }

  /** The matches that fit {@code spec} after the last occurrence of {@code marks}. */
  public Match[] allAfterLast(MatchSpec spec, MatchSpec... marks) {
    return allOutside(spec, NO_SPECS, marks);
  }

  /** The first match that fits {@code spec}, which may be this one, or null. */
  public Match first(MatchSpec spec) {
    return firstOf(Finder.search(this, spec, Engine.Find.FIRST));
  }

  /** The first match that fits {@code spec} after the last of {@code left} and before the first of {@code right}, or null. */
  public Match firstBetween(MatchSpec spec, MatchSpec[] left, MatchSpec[] right) {
    return firstOf(Finder.between(this, spec, left, right));
  }

  /** The first match that fits {@code spec} before the first of {@code left} or after the last of {@code right}, or null. */
  public Match firstOutside(MatchSpec spec, MatchSpec[] left, MatchSpec[] right) {
    return firstOf(Finder.outside(this, spec, left, right));
  }

  /** The first match that fits {@code spec} after the first occurrence of {@code marks}, or null. */
  public Match firstAfterFirst(MatchSpec spec, MatchSpec... marks) {
    return firstBetween(spec, marks, NO_SPECS);
  }

  /** The first match that fits {@code spec} before the last occurrence of {@code marks}, or null. */
  public Match firstBeforeLast(MatchSpec spec, MatchSpec... marks) {
    return firstBetween(spec, NO_SPECS, marks);
  }

  /** The first match that fits {@code spec} before the first occurrence of {@code marks}, or null. */
  public Match firstBeforeFirst(MatchSpec spec, MatchSpec... marks) {
    return firstOutside(spec, marks, NO_SPECS);
  }

  /** The first match that fits {@code spec} after the last occurrence of {@code marks}, or null. */
  public Match firstAfterLast(MatchSpec spec, MatchSpec... marks) {
    return firstOutside(spec, NO_SPECS, marks);
  }

  /** The last match that fits {@code spec}, which may be this one, or null. */
  public Match last(MatchSpec spec) {
    return lastOf(Finder.search(this, spec, Engine.Find.LAST));
  }

  /** The last match that fits {@code spec} after the last of {@code left} and before the first of {@code right}, or null. */
  public Match lastBetween(MatchSpec spec, MatchSpec[] left, MatchSpec[] right) {
    return lastOf(Finder.between(this, spec, left, right));
  }

  /** The last match that fits {@code spec} before the first of {@code left} or after the last of {@code right}, or null. */
  public Match lastOutside(MatchSpec spec, MatchSpec[] left, MatchSpec[] right) {
    return lastOf(Finder.outside(this, spec, left, right));
  }

  /** The last match that fits {@code spec} after the first occurrence of {@code marks}, or null. */
  public Match lastAfterFirst(MatchSpec spec, MatchSpec... marks) {
    return lastBetween(spec, marks, NO_SPECS);
  }

  /** The last match that fits {@code spec} before the last occurrence of {@code marks}, or null. */
  public Match lastBeforeLast(MatchSpec spec, MatchSpec... marks) {
    return lastBetween(spec, NO_SPECS, marks);
  }

  /** The last match that fits {@code spec} before the first occurrence of {@code marks}, or null. */
  public Match lastBeforeFirst(MatchSpec spec, MatchSpec... marks) {
    return lastOutside(spec, marks, NO_SPECS);
  }

  /** The last match that fits {@code spec} after the last occurrence of {@code marks}, or null. */
  public Match lastAfterLast(MatchSpec spec, MatchSpec... marks) {
    return lastOutside(spec, NO_SPECS, marks);
  }

  private static Match firstOf(Match[] found) {
    return found.length == 0 ? null : found[0];
  }

  private static Match lastOf(Match[] found) {
    return found.length == 0 ? null : found[found.length - 1];
  }
}
