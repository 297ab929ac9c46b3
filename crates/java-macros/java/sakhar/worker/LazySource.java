package sakhar.worker;

import java.util.function.Supplier;
import source.Source;

/** A source whose text is asked for only when it is needed. */
final class LazySource implements Source {
  Supplier<String> supplier;
  private String text;

  private synchronized String text() {
    if (text == null) {
      text = supplier.get();
    }
    return text;
  }

  @Override
  public String toString() {
    return text();
  }

  @Override
  public int end() {
    return text().length();
  }

  @Override
  public char at(int position) {
    return text().charAt(position);
  }

  @Override
  public String at(int begin, int end) {
    return text().substring(begin, end);
  }

  @Override
  public String where(int position) {
    String[] lines = at(0, position).split("\r\n|[\r\n]", -1);
    return "line " + lines.length + " col. " + (lines[lines.length - 1].length() + 1);
  }
}
