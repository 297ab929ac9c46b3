package source;

/** The text that a match was parsed from: a file, or a quotation. Positions count chars from 0. */
public interface Source {
  /** Its length. */
  int end();

  /** The char at {@code position}. */
  char at(int position);

  /** The text from {@code begin} up to, and without, {@code end}. */
  String at(int begin, int end);

  /** The line and the column of {@code position}, such as "line 3 col. 14". */
  String where(int position);
}
