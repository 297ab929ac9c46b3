package sakhar.worker;

import compiler.util.QuotationException;
import grammar.Expression;
import java.lang.reflect.Array;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Objects;
import parser.Match;

/**
 * The way from the API to sakhar, which holds the trees and does the parsing. It is public only so
 * that the API's packages can reach it; macros must not use it.
 */
public final class Engine {
  private static final int MOST_LEVELS = 40;

  private static Engine current;

  /** This JVM is an ordinary program's, and expands no macro. */
  public static boolean isProgram;

  private final Wire wire;
  private final List<Remote> known = new ArrayList<>();

  /** The body that runs cannot catch the failure of a quotation, so it need not wait to hear of one. */
  volatile boolean runsAhead;

  /** Which of the matches that fit a search is after. */
  public enum Find {
    FIRST,
    LAST,
    ALL
  }

  /** What a call adds outside itself. */
  public enum Addition {
    STATEMENT,
    MEMBER,
    IMPORT,
    IN_PLACE,
    AFTER,
    FILE
  }

  /** See {@code Quoter.items}. */
  public record Items(String capture, Object value) {}

  private Engine(Wire wire) {
    this.wire = wire;
  }

  static Engine connect(Wire wire) {
    current = new Engine(wire);
    return current;
  }

  /** The engine of this JVM. Outside a build, it starts sakhar. */
  public static synchronized Engine current() {
    isProgram |= current == null;
    return current == null ? connect(Server.start()) : current;
  }

  /** Runs a quotation. */
  public Match quote(String site, String rule, String fragment, Object[] values) {
    boolean ahead = runsAhead;
    Wire.Writer request = new Wire.Writer(ahead ? Wire.QUOTE_AHEAD : Wire.QUOTE);
    writeItems(values, request.text(site).text(rule).text(fragment), 0);
    synchronized (this) {
      if (!ahead) {
        return read(ask(request));
      }
      wire.send(request);
      known.add(new Remote(known.size(), new Expression.Rule(rule), new LazySource(), 0, 0, null));
      return known.get(known.size() - 1);
    }
  }

  /** Says where a match is written. */
  public synchronized String where(Match match) {
    return ask(about(Wire.WHERE, match)).text();
  }

  private synchronized String sourceOf(Match match) {
    return ask(about(Wire.SOURCE, match)).text();
  }

  /** Makes up a name. */
  public synchronized String freshName(String hint) {
    return ask(new Wire.Writer(Wire.FRESH).text(Objects.requireNonNull(hint, "the hint is null"))).text();
  }

  /** Parses {@code match} anew with a pattern, and gives null if that fails. */
  public synchronized Match rematch(Match match, String pattern) {
    Match[] found = readAll(ask(about(Wire.REMATCH, match).text(pattern)));
    return found.length == 0 ? null : found[0];
  }

  /** Reports an error or a warning. */
  public synchronized void diagnose(Match where, boolean isError, String message) {
    Wire.Writer request = new Wire.Writer(Wire.DIAGNOSE).number(where == null ? 0 : 1);
    ask((where == null ? request : request.number(handle(where))).number(isError ? 1 : 0).text(String.valueOf(message)));
  }

  /** Notes that the result depends on a file. */
  public synchronized void dependsOn(String path) {
    ask(new Wire.Writer(Wire.DEPEND).text(path));
  }

  /** Adds code outside the call. */
  public synchronized void add(Addition addition, Match code) {
    ask(about(Wire.ADD, Objects.requireNonNull(code, "the code to add is null")).number(addition.ordinal()));
  }

  /** Puts a match together. */
  public synchronized Match create(Expression expression, List<Match> children) {
    Wire.Writer request = new Wire.Writer(Wire.CREATE);
    if (expression instanceof Expression.Rule rule) {
      request.number(0).text(rule.name);
    } else {
      request.number(1).text(expression instanceof Expression.Capture it ? it.captureName : "");
    }
    request.number(children.size());
    for (Match child : children) {
      request.number(handle(Objects.requireNonNull(child, "a child given to new_match is null")));
    }
    return read(ask(request));
  }

  /** Searches {@code root} for the matches of a rule. */
  public synchronized Match[] find(Match root, Find which, String rule) {
    return readAll(ask(about(Wire.FIND, root).number(which.ordinal()).text(rule)));
  }

  static int handle(Match match) {
    return ((Remote) match).handle;
  }

  private static Wire.Writer about(int tag, Match match) {
    return new Wire.Writer(tag).number(handle(match));
  }

  Wire.Reader ask(Wire.Writer request) {
    wire.send(request);
    Wire.Reader answer = wire.receive();
    if (answer.tag == Wire.REFUSAL) {
      throw new Refusal(answer.number(), answer.text());
    }
    return answer;
  }

  private static void writeItems(Object array, Wire.Writer request, int depth) {
    int count = Array.getLength(array);
    request.number(count);
    for (int i = 0; i < count; i++) {
      write(Array.get(array, i), request, depth);
    }
  }

  /** At depth 0 a collection is also sent as its text, which it stands for after a plain hash. */
  private static void write(Object value, Wire.Writer request, int depth) {
    if (value == null) {
      throw new QuotationException("a value that is unquoted is null");
    } else if (depth > MOST_LEVELS) {
      throw new QuotationException("a value that is unquoted holds itself, or is nested too deeply");
    } else if (value instanceof Match match) {
      request.number(0).number(handle(match));
    } else if (value.getClass().isArray()) {
      writeItems(value, request.number(2), depth + 1);
    } else if (value instanceof Collection<?> items) {
      writeItems(items.toArray(), request.number(depth == 0 ? 3 : 2), depth + 1);
      if (depth == 0) {
        request.text(value.toString());
      }
    } else if (value instanceof Items items) {
      boolean isPath = items.capture().contains(".");
      write(isPath ? "" : items.value(), request.number(4).text(items.capture()), depth + 1);
    } else {
      request.number(1).text(value.toString());
    }
  }

  /** Reads a match: its number, and if that is new, what it is a match of, where it is, and perhaps its text. */
  Match read(Wire.Reader message) {
    int handle = message.number();
    if (handle == known.size()) {
      int kind = message.number();
      String name = message.text();
      Expression expression =
          kind == 0 ? new Expression.Rule(name) : kind == 1 ? new Expression.Capture(name) : Expression.PLAIN;
      int begin = message.number();
      int end = message.number();
      known.add(new Remote(handle, expression, new LazySource(), begin, end, message.number() == 1 ? message.text() : null));
    }
    return known.get(handle);
  }

  Match[] readAll(Wire.Reader message) {
    Match[] matches = new Match[message.number()];
    for (int i = 0; i < matches.length; i++) {
      matches[i] = read(message);
    }
    return matches;
  }

  /** A quotation that sakhar refused. It keeps the full diagnostic under {@link #number}. */
  static final class Refusal extends QuotationException {
    private static final long serialVersionUID = 1;

    final int number;

    Refusal(int number, String message) {
      super(message);
      this.number = number;
    }
  }

  /** A match that sakhar holds. What is asked of it once is kept. */
  private final class Remote extends Match {
    private final int handle;
    private String text;
    private List<Match> children;

    Remote(int handle, Expression expression, LazySource source, int begin, int end, String text) {
      super(expression, source, begin, end);
      source.supplier = () -> sourceOf(this);
      this.handle = handle;
      this.text = text;
    }

    @Override
    public Expression expression() {
      return expr;
    }

    @Override
    public String originalString() {
      synchronized (Engine.this) {
        if (text == null) {
          text = ask(about(Wire.TEXT, this)).text();
        }
        return text;
      }
    }

    @Override
    public List<Match> children() {
      synchronized (Engine.this) {
        if (children == null) {
          for (Wire.Reader answer = ask(about(Wire.CHILDREN, this)); answer.number() == 1; ) {
            Remote owner = (Remote) read(answer);
            List<Match> parts = List.of(readAll(answer));
            owner.children = owner.children == null ? parts : owner.children;
          }
        }
        return children;
      }
    }

    @Override
    public Match[] getCaptures(String name) {
      synchronized (Engine.this) {
        return readAll(ask(about(Wire.CAPTURES, this).text(name)));
      }
    }
  }
}
