package sakhar.worker;

import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.File;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.StringWriter;
import java.net.URI;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import javax.tools.Diagnostic;
import javax.tools.DiagnosticCollector;
import javax.tools.FileObject;
import javax.tools.ForwardingJavaFileManager;
import javax.tools.JavaCompiler;
import javax.tools.JavaFileObject;
import javax.tools.SimpleJavaFileObject;
import javax.tools.StandardJavaFileManager;
import javax.tools.StandardLocation;
import javax.tools.ToolProvider;

/** Compiles sources to classes in memory, against the class path and the classes already sent. */
final class MemoryCompiler {
  private static final List<String> OPTIONS =
      List.of("-proc:none", "-implicit:none", "-g", "-nowarn", "-XDstringConcat=inline");

  private final JavaCompiler compiler = ToolProvider.getSystemJavaCompiler();
  private final StandardJavaFileManager files = compiler.getStandardFileManager(null, Locale.ROOT, null);
  private final Map<String, byte[]> defined;

  MemoryCompiler(List<File> classPath, Map<String, byte[]> defined) throws IOException {
    this.defined = defined;
    files.setLocation(StandardLocation.CLASS_PATH, classPath);
    files.setLocation(StandardLocation.SOURCE_PATH, List.of());
  }

  /** Compiles the sources of a request, and gives the reply: the errors, then the classes. */
  Wire.Writer compile(Wire.Reader request) {
    List<Source> sources = new ArrayList<>();
    for (int count = request.number(); sources.size() < count; ) {
      sources.add(new Source(sources.size(), request.text(), request.text()));
    }
    DiagnosticCollector<JavaFileObject> collector = new DiagnosticCollector<>();
    Manager manager = new Manager();
    StringWriter log = new StringWriter();
    boolean compiled = compiler.getTask(log, manager, collector, OPTIONS, null, sources).call();

    List<Diagnostic<? extends JavaFileObject>> errors = new ArrayList<>(collector.getDiagnostics());
    errors.removeIf(error -> error.getKind() != Diagnostic.Kind.ERROR);
    Wire.Writer reply = new Wire.Writer(Wire.COMPILED);
    if (!compiled && errors.isEmpty()) {
      String reason = log.toString().lines().limit(3).reduce("javac failed", (a, b) -> a + "\n" + b);
      return reply.number(1).number(sources.size()).number(1).text("").text(reason).number(0);
    }
    reply.number(errors.size());
    for (Diagnostic<? extends JavaFileObject> error : errors) {
      Source source = error.getSource() instanceof Source own ? own : null;
      reply.number(source == null ? sources.size() : source.index);
      reply.number((int) Math.max(1, error.getLineNumber()));
      reply.text(source == null ? "" : source.wordAt((int) error.getPosition()));
      reply.text(error.getMessage(Locale.ROOT));
    }
    reply.number(manager.outputs.size());
    for (ClassFile output : manager.outputs) {
      reply.number(output.source).text(output.name).bytes(output.bytes.toByteArray());
    }
    return reply;
  }

  private static final class Source extends SimpleJavaFileObject {
    private final int index;
    private final String text;

    Source(int index, String name, String text) {
      super(URI.create("memory:/" + index + "/" + new File(name).getName().replaceAll("[^\\w.]", "_")), Kind.SOURCE);
      this.index = index;
      this.text = text;
    }

    @Override
    public CharSequence getCharContent(boolean ignoreEncodingErrors) {
      return text;
    }

    /** A macro file may hold public classes of any name. */
    @Override
    public boolean isNameCompatible(String simpleName, Kind kind) {
      return !simpleName.endsWith("-info");
    }

    String wordAt(int position) {
      if (position < 0 || position >= text.length()) {
        return "";
      }
      int end = position + Character.charCount(text.codePointAt(position));
      while (end < text.length() && Character.isJavaIdentifierPart(text.charAt(end))) {
        end++;
      }
      return text.substring(position, end);
    }
  }

  private static final class ClassFile extends SimpleJavaFileObject {
    private final String name;
    private final int source;
    private final ByteArrayOutputStream bytes = new ByteArrayOutputStream();

    ClassFile(String name, int source) {
      super(URI.create("memory:/" + Integer.toHexString(name.hashCode()) + ".class"), Kind.CLASS);
      this.name = name;
      this.source = source;
    }

    @Override
    public InputStream openInputStream() {
      return new ByteArrayInputStream(bytes.toByteArray());
    }

    @Override
    public OutputStream openOutputStream() {
      return bytes;
    }
  }

  private final class Manager extends ForwardingJavaFileManager<StandardJavaFileManager> {
    private final List<ClassFile> outputs = new ArrayList<>();

    Manager() {
      super(files);
    }

    @Override
    public JavaFileObject getJavaFileForOutput(
        Location location, String name, JavaFileObject.Kind kind, FileObject sibling) {
      outputs.add(new ClassFile(name, sibling instanceof Source source ? source.index : 0));
      return outputs.get(outputs.size() - 1);
    }

    @Override
    public Iterable<JavaFileObject> list(
        Location location, String packageName, Set<JavaFileObject.Kind> kinds, boolean recurse)
        throws IOException {
      List<JavaFileObject> found = new ArrayList<>();
      if (location == StandardLocation.CLASS_PATH && kinds.contains(JavaFileObject.Kind.CLASS)) {
        defined.forEach((name, bytes) -> {
          if (name.substring(0, Math.max(0, name.lastIndexOf('.'))).equals(packageName)) {
            ClassFile file = new ClassFile(name, 0);
            file.bytes.writeBytes(bytes);
            found.add(file);
          }
        });
      }
      super.list(location, packageName, kinds, recurse).forEach(found::add);
      return found;
    }

    @Override
    public String inferBinaryName(Location location, JavaFileObject file) {
      return file instanceof ClassFile own ? own.name : super.inferBinaryName(location, file);
    }

    @Override
    public boolean isSameFile(FileObject one, FileObject other) {
      return one == other;
    }
  }
}
