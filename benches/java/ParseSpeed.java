import com.sun.source.util.JavacTask;
import com.sun.tools.javac.api.JavacTaskImpl;
import com.sun.tools.javac.parser.ParserFactory;
import com.sun.tools.javac.util.Context;
import com.sun.tools.javac.util.Log;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.net.URI;
import java.nio.CharBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import javax.tools.JavaCompiler;
import javax.tools.SimpleJavaFileObject;
import javax.tools.ToolProvider;

/**
 * Parses a folder that is held in memory once for each line of its input, and prints the seconds that it took.
 * The line "task" goes through JavacTask.parse. The line "parser" calls the parser class directly, with no
 * comments, end positions or line map.
 */
public final class ParseSpeed {
  /** A task keeps its trees until it ends, so one task for all files would measure the collector. */
  private static final int FILES_PER_TASK = 200;

  private ParseSpeed() {}

  private static final class Text extends SimpleJavaFileObject {
    private final char[] text;

    Text(URI uri, String text) {
      super(uri, Kind.SOURCE);
      // The scanner copies a buffer that has no room for its end mark.
      this.text = (text + " ").toCharArray();
    }

    @Override
    public CharSequence getCharContent(boolean ignoreEncodingErrors) {
      return CharBuffer.wrap(text, 0, text.length - 1);
    }
  }

  /** The argument is the folder. */
  public static void main(String[] args) throws IOException {
    List<Text> files = new ArrayList<>();
    try (Stream<Path> paths = Files.walk(Path.of(args[0]))) {
      for (Path path : paths.filter(Files::isRegularFile).sorted().toList()) {
        files.add(new Text(path.toUri(), Files.readString(path)));
      }
    }
    JavaCompiler compiler = ToolProvider.getSystemJavaCompiler();
    var manager = compiler.getStandardFileManager(null, null, null);
    BufferedReader requests = new BufferedReader(new InputStreamReader(System.in));
    for (String way = requests.readLine(); way != null; way = requests.readLine()) {
      long start = System.nanoTime();
      for (int from = 0; from < files.size(); from += FILES_PER_TASK) {
        List<Text> batch = files.subList(from, Math.min(files.size(), from + FILES_PER_TASK));
        JavacTask task = (JavacTask) compiler.getTask(null, manager, it -> {}, List.of("-proc:none"), null, batch);
        if (way.equals("parser")) {
          parseDirectly(((JavacTaskImpl) task).getContext(), batch);
        } else {
          task.parse();
        }
      }
      System.out.println((System.nanoTime() - start) / 1e9);
    }
  }

  private static void parseDirectly(Context context, List<Text> files) {
    for (Text file : files) {
      Log.instance(context).useSource(file);
      ParserFactory.instance(context).newParser(file.getCharContent(true), false, false, false).parseCompilationUnit();
    }
  }
}
