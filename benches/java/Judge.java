import com.sun.source.tree.*;
import com.sun.source.util.JavacTask;
import com.sun.source.util.SourcePositions;
import com.sun.source.util.TreePathScanner;
import com.sun.source.util.Trees;
import java.io.BufferedInputStream;
import java.io.DataInputStream;
import java.io.IOException;
import java.net.URI;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Locale;
import javax.tools.Diagnostic;
import javax.tools.DiagnosticCollector;
import javax.tools.JavaCompiler;
import javax.tools.JavaFileObject;
import javax.tools.SimpleJavaFileObject;
import javax.tools.ToolProvider;

/**
 * Gives javac's verdict on each source that comes on standard input, as a release, whether spans are
 * wanted, and the length and bytes of the text. The answer is one line: "refused" and the first error, or
 * "accepted" and then "kind:start:end" for each expression and statement, in bytes.
 */
public final class Judge {
  private Judge() {}

  /** It ends with its input. */
  public static void main(String[] args) throws IOException {
    DataInputStream input = new DataInputStream(new BufferedInputStream(System.in));
    JavaCompiler compiler = ToolProvider.getSystemJavaCompiler();
    var manager = compiler.getStandardFileManager(null, Locale.ROOT, null);
    for (int release = input.read(); release > 0; release = input.read()) {
      boolean wantsSpans = input.readBoolean();
      String text = new String(input.readNBytes(input.readInt()), StandardCharsets.UTF_8);
      JavaFileObject file = new SimpleJavaFileObject(URI.create("memory:/Case.java"), JavaFileObject.Kind.SOURCE) {
        @Override
        public CharSequence getCharContent(boolean ignoreEncodingErrors) {
          return text;
        }
      };
      DiagnosticCollector<JavaFileObject> diagnostics = new DiagnosticCollector<>();
      List<String> options = List.of("-source", "" + release, "-proc:none", "-XDallowStringFolding=false");
      JavacTask task = (JavacTask) compiler.getTask(null, manager, diagnostics, options, null, List.of(file));
      StringBuilder answer = new StringBuilder("accepted");
      try {
        CompilationUnitTree unit = task.parse().iterator().next();
        var error = diagnostics.getDiagnostics().stream().filter(it -> it.getKind() == Diagnostic.Kind.ERROR).findFirst();
        if (error.isPresent()) {
          answer = new StringBuilder("refused " + error.get().getLineNumber() + ": " + error.get().getCode());
        } else if (wantsSpans) {
          new Spans(text, Trees.instance(task).getSourcePositions(), answer).scan(unit, null);
        }
      } catch (IllegalStateException | StackOverflowError crash) {
        answer = new StringBuilder("refused 1: javac crashed");
      }
      System.out.println(answer);
    }
  }

  private static final class Spans extends TreePathScanner<Void, Void> {
    private final String text;
    private final SourcePositions positions;
    private final StringBuilder answer;
    private final int[] byteOffsets;

    Spans(String text, SourcePositions positions, StringBuilder answer) {
      this.text = text;
      this.positions = positions;
      this.answer = answer;
      byteOffsets = new int[text.length() + 1];
      for (int i = 0; i < text.length(); i++) {
        char c = text.charAt(i);
        byteOffsets[i + 1] = byteOffsets[i] + (c < 0x80 ? 1 : c < 0x800 || Character.isSurrogate(c) ? 2 : 3);
      }
    }

    @Override
    public Void scan(Tree tree, Void unused) {
      if (tree != null && getCurrentPath() != null) {
        int start = (int) positions.getStartPosition(getCurrentPath().getCompilationUnit(), tree);
        int end = (int) positions.getEndPosition(getCurrentPath().getCompilationUnit(), tree);
        String kind = start < 0 || end < 0 ? null : kindOf(tree, getCurrentPath().getLeaf(), start);
        if (kind != null) {
          answer.append(' ').append(kind).append(':').append(byteOffsets[start]).append(':').append(byteOffsets[end]);
        }
      }
      return super.scan(tree, unused);
    }

    /** Null for names, types and declarations, and for the trees that javac makes up. */
    private String kindOf(Tree tree, Tree parent, int start) {
      if (tree instanceof BinaryTree) {
        return "BINARY";
      } else if (tree instanceof UnaryTree || tree instanceof LiteralTree && text.charAt(start) == '-') {
        return "UNARY";
      } else if (tree instanceof LiteralTree) {
        return "LITERAL";
      } else if (tree instanceof CompoundAssignmentTree || tree instanceof AssignmentTree) {
        return parent instanceof AnnotationTree ? null : "ASSIGNMENT";
      }
      boolean counts = switch (tree.getKind()) {
        case NEW_CLASS -> !(parent instanceof VariableTree it && it.getType() != null
            && positions.getEndPosition(getCurrentPath().getCompilationUnit(), it.getType()) < 0);
        case NEW_ARRAY -> ((NewArrayTree) tree).getType() != null;
        case BLOCK -> !((BlockTree) tree).isStatic();
        case EXPRESSION_STATEMENT -> !(parent instanceof ForLoopTree loop) || loop.getStatement() == tree;
        case EMPTY_STATEMENT -> !(parent instanceof CompilationUnitTree);
        case METHOD_INVOCATION, ARRAY_ACCESS, MEMBER_REFERENCE, PARENTHESIZED, CONDITIONAL_EXPRESSION,
            INSTANCE_OF, TYPE_CAST, LAMBDA_EXPRESSION, SWITCH_EXPRESSION -> true;
        case CASE, VARIABLE -> false;
        default -> tree instanceof StatementTree && !(tree instanceof ClassTree);
      };
      return counts ? tree.getKind().name() : null;
    }
  }
}
