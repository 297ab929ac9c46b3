package sakhar.worker;

import java.io.File;
import java.io.IOException;
import java.io.StringWriter;
import java.nio.charset.Charset;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import javax.tools.Diagnostic;
import javax.tools.DiagnosticCollector;
import javax.tools.JavaCompiler;
import javax.tools.JavaFileObject;
import javax.tools.StandardJavaFileManager;
import javax.tools.ToolProvider;

/** Compiles the output of a project, and tells exactly where each diagnostic is. */
final class Javac {
  private Javac() {}

  /** The reply has why javac could not run, or an empty text, and then the diagnostics. */
  static Wire.Writer compile(Wire.Reader order) {
    int release = order.number();
    String charset = order.text();
    List<String> options = texts(order);
    List<File> files = texts(order).stream().map(File::new).toList();
    boolean hasRelease = options.stream().anyMatch(it -> it.matches("--?(release|source|target)(=.*)?"));
    int newest = Runtime.version().feature();
    if (!hasRelease && release < newest && release >= (newest < 20 ? 7 : 8)) {
      options.addAll(List.of("--release", String.valueOf(release)));
    }
    JavaCompiler compiler = ToolProvider.getSystemJavaCompiler();
    DiagnosticCollector<JavaFileObject> found = new DiagnosticCollector<>();
    try (StandardJavaFileManager manager = compiler.getStandardFileManager(found, Locale.ROOT, Charset.forName(charset))) {
      List<JavaFileObject> sources = new ArrayList<>();
      manager.getJavaFileObjectsFromFiles(files).forEach(sources::add);
      StringWriter log = new StringWriter();
      boolean compiled = compiler.getTask(log, manager, found, options, null, sources).call();
      if (!compiled && found.getDiagnostics().stream().noneMatch(it -> it.getKind() == Diagnostic.Kind.ERROR)) {
        return refusal(log.toString().strip().lines().findFirst().orElse("it gave no reason"));
      }
      System.err.print(log);
      Wire.Writer reply = new Wire.Writer(Wire.COMPILED).text("").number(found.getDiagnostics().size());
      for (Diagnostic<? extends JavaFileObject> diagnostic : found.getDiagnostics()) {
        write(diagnostic, sources, reply);
      }
      return reply;
    } catch (IOException | RuntimeException failure) {
      return refusal(String.valueOf(failure.getMessage()));
    }
  }

  private static void write(Diagnostic<? extends JavaFileObject> diagnostic, List<JavaFileObject> sources, Wire.Writer reply)
      throws IOException {
    int position = (int) diagnostic.getPosition();
    int file = position < 0 ? -1 : sources.indexOf(diagnostic.getSource());
    // javac's own column counts a tab as up to eight.
    int lineStart = position;
    CharSequence text = file < 0 ? "" : diagnostic.getSource().getCharContent(true);
    while (lineStart > 0 && lineStart <= text.length() && "\r\n".indexOf(text.charAt(lineStart - 1)) < 0) {
      lineStart--;
    }
    reply.number(switch (diagnostic.getKind()) {
      case ERROR -> 0;
      case WARNING, MANDATORY_WARNING -> 1;
      default -> 2;
    });
    reply.number(file < 0 ? sources.size() : file).number((int) Math.max(1, diagnostic.getLineNumber()));
    reply.number(position - lineStart).text(diagnostic.getMessage(Locale.ROOT));
  }

  private static Wire.Writer refusal(String reason) {
    return new Wire.Writer(Wire.COMPILED).text(reason).number(0);
  }

  private static List<String> texts(Wire.Reader order) {
    List<String> texts = new ArrayList<>();
    for (int count = order.number(); texts.size() < count; ) {
      texts.add(order.text());
    }
    return texts;
  }
}
