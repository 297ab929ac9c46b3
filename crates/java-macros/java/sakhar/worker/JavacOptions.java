package sakhar.worker;

import java.io.IOException;
import java.io.Reader;
import java.io.StreamTokenizer;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/** Does for the compiler's API what the javac command does with its arguments first. */
final class JavacOptions {
  final List<String> options = new ArrayList<>();

  /** The sources that the user has named besides the project's. */
  final List<String> sources = new ArrayList<>();

  JavacOptions(List<String> arguments) throws IOException {
    for (String argument : arguments) {
      if (argument.startsWith("@@")) {
        add(argument.substring(1));
      } else if (argument.startsWith("@") && argument.length() > 1) {
        read(Path.of(argument.substring(1)));
      } else {
        add(argument);
      }
    }
  }

  private void add(String argument) {
    (argument.endsWith(".java") && !argument.startsWith("-") ? sources : options).add(argument);
  }

  private void read(Path file) throws IOException {
    if (!Files.isReadable(file)) {
      throw new IOException("cannot read the argument file " + file);
    }
    // A backslash at the end of a line joins the next one to it.
    String text = new String(Files.readAllBytes(file), Charset.defaultCharset()).replaceAll("(?<!\\\\)\\\\\\R\\s*", "");
    Reader reader = new java.io.StringReader(text);
    StreamTokenizer words = new StreamTokenizer(reader);
    words.resetSyntax();
    words.wordChars('!', 255);
    words.whitespaceChars(0, ' ');
    words.commentChar('#');
    words.quoteChar('"');
    words.quoteChar('\'');
    while (words.nextToken() != StreamTokenizer.TT_EOF) {
      add(words.sval);
    }
  }

  /** Whether an option matches the regular expression {@code name}, with or without a value joined to it. */
  boolean has(String name) {
    return options.stream().anyMatch(it -> it.matches("(" + name + ")([=:].*)?"));
  }

  /** Makes javac compile for {@code release}, unless the options name one. */
  void target(int release, boolean isGiven) {
    int own = Runtime.version().feature();
    boolean previews = has("--enable-preview");
    if (has("--?(release|source|target)")) {
      return;
    }
    if (release == own || !isGiven && (release > own || previews)) {
      // Unlike --release, this leaves the JDK's internal packages within reach of --add-exports.
      options.addAll(previews ? List.of("-source", String.valueOf(own)) : List.of());
    } else if (release > own || release < (own < 20 ? 7 : 8)) {
      throw new IllegalArgumentException("JDK " + own + " cannot compile for release " + release
          + "; choose another with --release, or another JDK with JAVA_HOME");
    } else {
      options.addAll(List.of("--release", String.valueOf(release)));
    }
  }

  /** Whether javac would look for annotation processors on the class path, which it does unasked up to JDK 22. */
  boolean searchesForProcessors() {
    return !has("-processorpath|--processor-(module-)?path")
        && (Runtime.version().feature() < 23 || has("-proc|-processor|-A.*"));
  }
}
