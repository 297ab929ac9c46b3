package sakhar.worker;

import com.sun.source.util.JavacTask;
import com.sun.source.util.TaskEvent;
import com.sun.source.util.TaskListener;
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
import javax.tools.StandardLocation;
import javax.tools.ToolProvider;

/** Compiles the output of a project, and tells exactly where each diagnostic is. */
final class Javac {
  private Javac() {}

  /** The reply has why javac could not run, or an empty text, then the diagnostics, and then the files written. */
  static Wire.Writer compile(Wire.Reader order) {
    int release = order.number();
    boolean isReleaseGiven = order.number() == 1;
    String charset = order.text();
    List<String> arguments = order.texts();
    List<String> files = order.texts();
    List<File> processorPath = order.texts().stream().map(File::new).toList();
    JavaCompiler compiler = ToolProvider.getSystemJavaCompiler();
    DiagnosticCollector<JavaFileObject> found = new DiagnosticCollector<>();
    try (StandardJavaFileManager manager = compiler.getStandardFileManager(found, Locale.ROOT, Charset.forName(charset))) {
      JavacOptions given = new JavacOptions(arguments);
      given.target(release, isReleaseGiven);
      if (!processorPath.isEmpty() && given.searchesForProcessors()) {
        manager.setLocation(StandardLocation.ANNOTATION_PROCESSOR_PATH, processorPath);
      }
      List<JavaFileObject> sources = new ArrayList<>();
      manager.getJavaFileObjectsFromStrings(files).forEach(sources::add);
      manager.getJavaFileObjectsFromStrings(given.sources).forEach(sources::add);
      StringWriter log = new StringWriter();
      JavacTask task = (JavacTask) compiler.getTask(log, manager, found, given.options, null, sources);
      List<String> written = noteWrites(task, manager);
      boolean compiled = task.call();
      if (!compiled && found.getDiagnostics().stream().noneMatch(it -> it.getKind() == Diagnostic.Kind.ERROR)) {
        return refusal(log.toString().strip().lines().findFirst().orElse("it gave no reason"));
      }
      System.err.print(log);
      Wire.Writer reply = new Wire.Writer(Wire.COMPILED).text("").number(found.getDiagnostics().size());
      for (Diagnostic<? extends JavaFileObject> diagnostic : found.getDiagnostics()) {
        write(diagnostic, sources, reply);
      }
      reply.number(written.size());
      written.forEach(reply::text);
      return reply;
    } catch (IOException | RuntimeException failure) {
      return refusal(String.valueOf(failure.getMessage()));
    }
  }

  /** Gives a list that gains each class that {@code task} writes, and each source that a processor does. */
  private static List<String> noteWrites(JavacTask task, StandardJavaFileManager manager) {
    List<String> written = new ArrayList<>();
    // File systems take their times from a clock that lags a little.
    long start = System.currentTimeMillis() - 20;
    task.addTaskListener(new TaskListener() {
      @Override
      public void finished(TaskEvent event) {
        if (event.getKind() == TaskEvent.Kind.GENERATE) {
          String name = task.getElements().getBinaryName(event.getTypeElement()).toString();
          File folder = manager.getLocation(StandardLocation.CLASS_OUTPUT).iterator().next();
          String file = name.endsWith("module-info") ? "module-info" : name.replace('.', File.separatorChar);
          written.add(new File(folder, file + ".class").getPath());
        } else if (event.getKind() == TaskEvent.Kind.PARSE && isProcessing && event.getSourceFile().getLastModified() >= start) {
          written.add(event.getSourceFile().getName());
        }
        isProcessing |= event.getKind() == TaskEvent.Kind.ANNOTATION_PROCESSING_ROUND;
      }

      private boolean isProcessing;
    });
    return written;
  }

  private static void write(Diagnostic<? extends JavaFileObject> diagnostic, List<JavaFileObject> sources, Wire.Writer reply)
      throws IOException {
    int position = (int) diagnostic.getPosition();
    int file = position < 0 ? -1 : sources.indexOf(diagnostic.getSource());
    // javac's own column counts a tab as up to eight.
    int lineStart = position;
    CharSequence text = position < 0 ? "" : diagnostic.getSource().getCharContent(true);
    while (lineStart > 0 && lineStart <= text.length() && "\r\n".indexOf(text.charAt(lineStart - 1)) < 0) {
      lineStart--;
    }
    reply.number(switch (diagnostic.getKind()) {
      case ERROR -> 0;
      case WARNING, MANDATORY_WARNING -> 1;
      default -> 2;
    });
    reply.number(file < 0 ? sources.size() : file).text(position < 0 ? "" : diagnostic.getSource().getName());
    reply.number((int) Math.max(1, diagnostic.getLineNumber()));
    reply.number(position - lineStart).text(diagnostic.getMessage(Locale.ROOT));
  }

  private static Wire.Writer refusal(String reason) {
    return new Wire.Writer(Wire.COMPILED).text(reason).number(0).number(0);
  }
}
