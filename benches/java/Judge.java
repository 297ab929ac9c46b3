import com.sun.source.tree.*;
import com.sun.source.util.JavacTask;
import com.sun.source.util.TreePath;
import com.sun.source.util.TreeScanner;
import com.sun.source.util.Trees;
import java.io.BufferedInputStream;
import java.io.DataInputStream;
import java.io.IOException;
import java.io.PrintStream;
import java.net.URI;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import javax.lang.model.element.Modifier;
import javax.lang.model.type.TypeKind;
import javax.tools.Diagnostic;
import javax.tools.DiagnosticCollector;
import javax.tools.JavaCompiler;
import javax.tools.JavaFileObject;
import javax.tools.SimpleJavaFileObject;
import javax.tools.ToolProvider;

/**
 * Gives javac's verdict on each source that comes on standard input, as a release, whether spans are
 * wanted, and the length and bytes of the text. The answer is one line: "refused" and the first error, or
 * "accepted" and then "kind:start:end:role:word" for each node. Places are in bytes, and the word is the
 * node's name or operator.
 */
public final class Judge {
  private Judge() {}

  /** It ends with its input. */
  public static void main(String[] args) throws IOException {
    DataInputStream input = new DataInputStream(new BufferedInputStream(System.in));
    PrintStream output = new PrintStream(System.out, true, StandardCharsets.UTF_8);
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
          new Spans(text, unit, Trees.instance(task), answer).file();
        }
      } catch (IllegalStateException | StackOverflowError crash) {
        answer = new StringBuilder("refused 1: javac crashed");
      }
      output.println(answer);
    }
  }

  /** Restates javac's trees in the kinds and roles of {@code java_grammar::ast}. */
  private static final class Spans {
    private static final Map<String, String> OPERATORS = pairs("""
        MULTIPLY * DIVIDE / REMAINDER % PLUS + MINUS - LEFT_SHIFT << RIGHT_SHIFT >> UNSIGNED_RIGHT_SHIFT >>>
        LESS_THAN < GREATER_THAN > LESS_THAN_EQUAL <= GREATER_THAN_EQUAL >= EQUAL_TO == NOT_EQUAL_TO !=
        AND & XOR ^ OR | CONDITIONAL_AND && CONDITIONAL_OR || UNARY_PLUS + UNARY_MINUS - BITWISE_COMPLEMENT ~
        LOGICAL_COMPLEMENT ! PREFIX_INCREMENT ++ PREFIX_DECREMENT -- POSTFIX_INCREMENT ++ POSTFIX_DECREMENT --""");
    private static final Map<String, String> KINDS = pairs("""
        INT_LITERAL IntegerLiteral LONG_LITERAL IntegerLiteral FLOAT_LITERAL FloatLiteral DOUBLE_LITERAL FloatLiteral
        BOOLEAN_LITERAL BooleanLiteral CHAR_LITERAL CharacterLiteral STRING_LITERAL StringLiteral
        NULL_LITERAL NullLiteral CLASS Class INTERFACE Interface ENUM Enum RECORD Record
        ANNOTATION_TYPE AnnotationInterface EMPTY_STATEMENT Empty REQUIRES Requires
        EXPORTS Exports OPENS Opens USES Uses PROVIDES Provides""");
    private static final Set<String> TYPE_ROLES =
        Set.of("Type", "TypeArgument", "Extends", "Super", "Implements", "Permits", "Throws");
    private static final Pattern ESCAPE = Pattern.compile("\\\\u+\\p{XDigit}{4}");
    private static final Pattern THREE_QUOTES = Pattern.compile("(?:\"|\\\\u+0022){3}");
    private static final Pattern BRACKETS =
        Pattern.compile("(?s)(?:[\\s\\[\\]]|/\\*.*?\\*/|//[^\\n]*|@[\\w.]+(?:\\(.*?\\))?)*+");

    private final String text;
    private final CompilationUnitTree unit;
    private final Trees trees;
    private final StringBuilder answer;
    private final int[] byteOffsets;
    private final Set<Tree> resources = new HashSet<>();

    Spans(String text, CompilationUnitTree unit, Trees trees, StringBuilder answer) {
      this.text = text;
      this.unit = unit;
      this.trees = trees;
      this.answer = answer;
      byteOffsets = new int[text.length() + 1];
      for (int i = 0; i < text.length(); i++) {
        char c = text.charAt(i);
        byteOffsets[i + 1] = byteOffsets[i] + (c < 0x80 ? 1 : c < 0x800 || Character.isSurrogate(c) ? 2 : 3);
      }
    }

    void file() {
      childrenOf(unit).stream().filter(it -> !(it instanceof EmptyStatementTree)).forEach(this::member);
    }

    /** Reads pairs of a role and a tree, a list of trees or null. */
    private void children(Object... pairs) {
      for (int i = 0; i < pairs.length; i += 2) {
        if (pairs[i + 1] instanceof List<?> list) {
          for (Object each : list) {
            children(pairs[i], each);
          }
        } else if (pairs[i + 1] instanceof Tree tree) {
          String role = (String) pairs[i];
          if (TYPE_ROLES.contains(role)) {
            type(tree, role);
          } else if (!declaration(tree, role) && !statement(tree, role) && !expression(tree, role)) {
            type(tree, role);
          }
        }
      }
    }

    private boolean node(Tree tree, String role, String kind, Object word, Object... children) {
      note(kind, start(tree), end(tree), role, word);
      children(children);
      return true;
    }

    /** The trees that javac makes up have no place, and are left out. */
    private void note(String kind, int start, int end, String role, Object word) {
      if (start >= 0 && end > start) {
        answer.append(' ').append(kind).append(':').append(byteOffsets[start]).append(':').append(byteOffsets[end]);
        answer.append(':').append(role).append(':').append(word == null ? "" : word);
      }
    }

    private void member(Tree tree) {
      if (tree instanceof BlockTree it) {
        node(tree, "Item", "Initializer", null, "Item", it.getStatements());
      } else if (tree instanceof VariableTree it && it.getInitializer() instanceof NewClassTree constant
          && end(it.getType()) < 0) {
        node(tree, "Item", "EnumConstant", it.getName(), "Annotation", it.getModifiers().getAnnotations());
        anonymous(constant);
        documented(tree, null);
      } else if (tree instanceof VariableTree it) {
        variable(it, "Item", "Field");
        documented(tree, it.getModifiers());
      } else {
        children("Item", tree);
      }
    }

    private void documented(Tree tree, ModifiersTree modifiers) {
      // javac 25 reads `/**/` as a documentation comment, though its `/**` overlaps its end.
      if (trees.getDocComment(new TreePath(new TreePath(unit), tree)) != null
          && !text.substring(0, start(tree)).stripTrailing().endsWith("/**/")) {
        note("Documented", start(tree), end(tree), "", null);
      }
      if (modifiers != null) {
        modifiers.getFlags().forEach(flag -> note("Modified", start(tree), end(tree), "", flag));
      }
    }

    private boolean variable(VariableTree it, String role, String kind) {
      Object name = it.getName().isEmpty() ? "_" : it.getName();
      return node(it, role, kind, name, "Annotation", it.getModifiers().getAnnotations(), "Type", it.getType(),
          "Value", it.getInitializer());
    }

    private void anonymous(NewClassTree it) {
      children("Argument", it.getArguments());
      if (it.getClassBody() != null) {
        it.getClassBody().getMembers().forEach(this::member);
      }
    }

    private boolean declaration(Tree tree, String role) {
      if (tree instanceof ClassTree it) {
        node(tree, role, KINDS.get(it.getKind().name()), it.getSimpleName(),
            "Annotation", it.getModifiers().getAnnotations(), "TypeParameter", it.getTypeParameters(),
            "Extends", it.getExtendsClause(), "Permits", it.getPermitsClause(),
            it.getKind() == Tree.Kind.INTERFACE ? "Extends" : "Implements", it.getImplementsClause());
        for (Tree member : it.getMembers()) {
          if (it.getKind() == Tree.Kind.RECORD && member instanceof VariableTree field
              && !field.getModifiers().getFlags().contains(Modifier.STATIC)) {
            variable(field, "Parameter", "RecordComponent");
          } else {
            member(member);
          }
        }
        documented(tree, it.getModifiers());
      } else if (tree instanceof MethodTree it) {
        // A compact constructor gets copies of the record's components as its parameters.
        var parameters = it.getParameters().stream().filter(each -> start(each) > start(tree)).toList();
        boolean isMethod = it.getReturnType() != null;
        node(tree, role, isMethod ? "Method" : "Constructor", isMethod ? it.getName() : null,
            "Annotation", it.getModifiers().getAnnotations(), "TypeParameter", it.getTypeParameters(),
            "Type", it.getReturnType(), "Parameter", parameters, "Throws", it.getThrows(), "Body", it.getBody(),
            "Value", it.getDefaultValue());
        if (it.getReceiverParameter() != null) {
          VariableTree receiver = it.getReceiverParameter();
          node(receiver, "Parameter", "ReceiverParameter", "this", "Type", receiver.getType(),
              "Annotation", receiver.getModifiers().getAnnotations());
        }
        documented(tree, it.getModifiers());
      } else if (tree instanceof VariableTree it) {
        variable(it, role, role.equals("Parameter") || role.equals("Resource") ? role : "LocalVariable");
      } else if (tree instanceof TypeParameterTree it) {
        node(tree, role, "TypeParameter", it.getName(), "Annotation", it.getAnnotations(), "Extends", it.getBounds());
      } else if (tree instanceof AnnotationTree it) {
        node(tree, role, "Annotation", it.getAnnotationType());
        for (Tree argument : it.getArguments()) {
          if (argument instanceof AssignmentTree pair) {
            node(pair, "Argument", "ElementValuePair", pair.getVariable(), "Value", pair.getExpression());
          } else {
            children("Argument", argument);
          }
        }
      } else if (tree instanceof PackageTree it) {
        node(tree, role, "Package", it.getPackageName(), "Annotation", it.getAnnotations());
        documented(tree, null);
      } else if (tree instanceof ImportTree it) {
        node(tree, role, "Import", it.getQualifiedIdentifier());
      } else if (tree instanceof ModuleTree it) {
        node(tree, role, "Module", it.getName(), "Annotation", it.getAnnotations(), "Item", it.getDirectives());
        documented(tree, null);
      } else if (tree instanceof DirectiveTree) {
        node(tree, role, KINDS.get(tree.getKind().name()), childrenOf(tree).get(0));
      } else {
        return false;
      }
      return true;
    }

    private boolean statement(Tree tree, String role) {
      if (tree instanceof BlockTree it) {
        return node(tree, role, "Block", null, "Item", it.getStatements());
      } else if (tree instanceof ExpressionStatementTree it) {
        return role.equals("Init") || role.equals("Update") ? expression(it.getExpression(), role)
            : node(tree, role, "ExpressionStatement", null, "Value", it.getExpression());
      } else if (tree instanceof IfTree it) {
        return node(tree, role, "If", null, "Condition", bare(it.getCondition()), "Then", it.getThenStatement(),
            "Else", it.getElseStatement());
      } else if (tree instanceof LabeledStatementTree it) {
        return node(tree, role, "Labeled", it.getLabel(), "Body", it.getStatement());
      } else if (tree instanceof AssertTree it) {
        return node(tree, role, "Assert", null, "Condition", it.getCondition(), "Value", it.getDetail());
      } else if (tree instanceof SwitchTree it) {
        return node(tree, role, "Switch", null, "Value", bare(it.getExpression()), "Item", it.getCases());
      } else if (tree instanceof CaseTree it) {
        return switchCase(it, role);
      } else if (tree instanceof WhileLoopTree it) {
        return node(tree, role, "While", null, "Condition", bare(it.getCondition()), "Body", it.getStatement());
      } else if (tree instanceof DoWhileLoopTree it) {
        return node(tree, role, "DoWhile", null, "Condition", bare(it.getCondition()), "Body", it.getStatement());
      } else if (tree instanceof ForLoopTree it) {
        return node(tree, role, "For", null, "Init", it.getInitializer(), "Condition", it.getCondition(),
            "Update", it.getUpdate(), "Body", it.getStatement());
      } else if (tree instanceof EnhancedForLoopTree it) {
        return node(tree, role, "ForEach", null, "Parameter", it.getVariable(), "Value", it.getExpression(),
            "Body", it.getStatement());
      } else if (tree instanceof BreakTree it) {
        return node(tree, role, "Break", it.getLabel());
      } else if (tree instanceof ContinueTree it) {
        return node(tree, role, "Continue", it.getLabel());
      } else if (tree instanceof ReturnTree it) {
        return node(tree, role, "Return", null, "Value", it.getExpression());
      } else if (tree instanceof YieldTree it) {
        return node(tree, role, "Yield", null, "Value", it.getValue());
      } else if (tree instanceof ThrowTree it) {
        return node(tree, role, "Throw", null, "Value", it.getExpression());
      } else if (tree instanceof SynchronizedTree it) {
        return node(tree, role, "Synchronized", null, "Value", bare(it.getExpression()), "Body", it.getBlock());
      } else if (tree instanceof TryTree it) {
        resources.addAll(it.getResources());
        return node(tree, role, "Try", null, "Resource", it.getResources(), "Body", it.getBlock(),
            "Catch", it.getCatches(), "Finally", it.getFinallyBlock());
      } else if (tree instanceof CatchTree it) {
        return node(tree, role, "Catch", null, "Parameter", it.getParameter(), "Body", it.getBlock());
      }
      return tree instanceof EmptyStatementTree && node(tree, role, "Empty", null);
    }

    /** The types of labels and guards are not in the API of JDK 17, so their kinds are named as text. */
    private boolean switchCase(CaseTree it, String role) {
      List<? extends Tree> body = it.getBody() == null ? it.getStatements() : List.of(it.getBody());
      for (Tree child : childrenOf(it)) {
        if (child.getKind().name().endsWith("CASE_LABEL")) {
          children("Label", childrenOf(child));
        } else if (!body.contains(child)) {
          children(it.getExpressions().contains(child) ? "Label" : "Condition", child);
        }
      }
      return node(it, role, "Case", it.getBody() == null ? ":" : "->", "Body", body);
    }

    private boolean expression(Tree tree, String role) {
      String kind = tree.getKind().name();
      if (tree instanceof IdentifierTree it) {
        return selection(tree, role, null, it.getName().toString());
      } else if (tree instanceof MemberSelectTree it) {
        return selection(tree, role, it.getExpression(), it.getIdentifier().toString());
      } else if (tree instanceof MethodInvocationTree it) {
        Tree receiver = it.getMethodSelect() instanceof MemberSelectTree select ? select.getExpression() : null;
        String name = (it.getMethodSelect() instanceof MemberSelectTree select ? select.getIdentifier()
            : ((IdentifierTree) it.getMethodSelect()).getName()).toString();
        return node(tree, role, name.equals("this") || name.equals("super") ? "ConstructorCall" : "MethodCall", name,
            "Receiver", receiver, "TypeArgument", it.getTypeArguments(), "Argument", it.getArguments());
      } else if (tree instanceof LiteralTree && text.charAt(start(tree)) == '-') {
        // javac reads the minus of a decimal integer as part of it.
        int digits = end(tree);
        while (Character.isJavaIdentifierPart(text.charAt(digits - 1))) {
          digits--;
        }
        note("IntegerLiteral", digits, end(tree), "Operand", null);
        return node(tree, role, "Unary", "-");
      } else if (kind.equals("ANY_PATTERN")) {
        // javac starts this pattern at the token after it.
        note("UnnamedPattern", end(tree) - 1, end(tree), role, null);
        return true;
      } else if (tree instanceof LiteralTree) {
        // javac has one kind for strings and text blocks.
        boolean isTextBlock = THREE_QUOTES.matcher(text).region(start(tree), text.length()).lookingAt();
        return node(tree, role, isTextBlock ? "TextBlock" : KINDS.get(kind), null);
      } else if (tree instanceof BinaryTree it) {
        return node(tree, role, "Binary", OPERATORS.get(kind), "Left", it.getLeftOperand(),
            "Right", it.getRightOperand());
      } else if (tree instanceof UnaryTree it) {
        return node(tree, role, kind.startsWith("POSTFIX") ? "Postfix" : "Unary", OPERATORS.get(kind),
            "Operand", it.getExpression());
      } else if (tree instanceof AssignmentTree it) {
        return node(tree, role, "Assignment", "=", "Left", it.getVariable(), "Right", it.getExpression());
      } else if (tree instanceof CompoundAssignmentTree it) {
        return node(tree, role, "Assignment", OPERATORS.get(kind.replace("_ASSIGNMENT", "")) + "=",
            "Left", it.getVariable(), "Right", it.getExpression());
      } else if (tree instanceof ParenthesizedTree it) {
        return node(tree, role, "Parenthesized", null, "Operand", it.getExpression());
      } else if (tree instanceof ArrayAccessTree it) {
        return node(tree, role, "ArrayAccess", null, "Receiver", it.getExpression(), "Index", it.getIndex());
      } else if (tree instanceof MemberReferenceTree it) {
        return node(tree, role, "MethodReference", it.getName().contentEquals("<init>") ? "new" : it.getName(),
            "Receiver", it.getQualifierExpression(), "TypeArgument", it.getTypeArguments());
      } else if (tree instanceof NewClassTree it) {
        anonymous(it);
        return node(tree, role, "New", null, "Receiver", it.getEnclosingExpression(),
            "TypeArgument", it.getTypeArguments(), "Type", it.getIdentifier());
      } else if (tree instanceof NewArrayTree it) {
        return it.getType() == null ? node(tree, role, "ArrayInitializer", null, "Item", it.getInitializers())
            : node(tree, role, "NewArray", null, "Type", element(it.getType()), "Value", it.getDimensions(),
                "Item", it.getInitializers(), "Annotation", it.getAnnotations(), "Annotation", it.getDimAnnotations());
      } else if (tree instanceof TypeCastTree it) {
        return node(tree, role, "Cast", null, "Type", it.getType(), "Operand", it.getExpression());
      } else if (tree instanceof InstanceOfTree it) {
        return node(tree, role, "InstanceOf", null, "Operand", it.getExpression(), "Pattern", it.getPattern(),
            "Type", it.getPattern() == null ? it.getType() : null);
      } else if (tree instanceof ConditionalExpressionTree it) {
        return node(tree, role, "Conditional", null, "Condition", it.getCondition(), "Then", it.getTrueExpression(),
            "Else", it.getFalseExpression());
      } else if (tree instanceof LambdaExpressionTree it) {
        return node(tree, role, "Lambda", null, "Parameter", it.getParameters(), "Body", it.getBody());
      } else if (tree instanceof SwitchExpressionTree it) {
        return node(tree, role, "SwitchExpression", null, "Value", bare(it.getExpression()), "Item", it.getCases());
      } else if (tree instanceof BindingPatternTree it) {
        return variable(it.getVariable(), role, "TypePattern");
      } else if (kind.equals("DECONSTRUCTION_PATTERN")) {
        List<Tree> parts = childrenOf(tree);
        return node(tree, role, "RecordPattern", null, "Type", parts.get(0), "Pattern", parts.subList(1, parts.size()));
      }
      return false;
    }

    private boolean selection(Tree tree, String role, Tree before, String name) {
      return switch (name) {
        case "class" -> node(tree, role, "ClassLiteral", null, "Type", before);
        case "this" -> node(tree, role, "This", null, "Type", before);
        case "super" -> node(tree, role, "Super", null, "Type", before);
        default -> node(tree, role, before == null ? "Name" : "FieldAccess", name, "Receiver", before);
      };
    }

    private void type(Tree tree, String role) {
      Tree plain = tree instanceof AnnotatedTypeTree it ? it.getUnderlyingType() : tree;
      if (tree instanceof AnnotatedTypeTree it) {
        children("Annotation", it.getAnnotations());
      }
      if (plain instanceof PrimitiveTypeTree it) {
        node(tree, role, it.getPrimitiveTypeKind() == TypeKind.VOID ? "VoidType" : "PrimitiveType", null);
      } else if (plain instanceof WildcardTree it) {
        node(tree, role, "Wildcard", null, it.getKind() == Tree.Kind.SUPER_WILDCARD ? "Super" : "Extends",
            it.getBound());
      } else if (plain instanceof ArrayTypeTree it) {
        // javac makes one type of `int a[]` and of `int... a`, where the view has a dimension of the variable.
        Tree element = element(tree);
        Matcher brackets = BRACKETS.matcher(text).region(end(element), text.length());
        int after = brackets.lookingAt() ? brackets.end() : end(element);
        if (text.startsWith("...", after) && brackets.group().contains("]")) {
          // javac ends the type of `int[]... a` before its brackets.
          note("ArrayType", start(tree), text.lastIndexOf(']', after) + 1, role, null);
          children("Type", element);
        } else if (end(element) < end(tree) && brackets.region(end(element), end(tree)).matches()) {
          node(tree, role, "ArrayType", null, "Type", element);
        } else {
          type(it.getType(), role);
        }
      } else if (tree instanceof UnionTypeTree || tree instanceof IntersectionTypeTree) {
        children(role, childrenOf(tree));
      } else {
        node(tree, role, "ClassType", classType(plain));
      }
    }

    /** Reads the arguments and the annotations in a class type, and gives its last name. */
    private Object classType(Tree tree) {
      if (tree instanceof ParameterizedTypeTree it) {
        children("TypeArgument", it.getTypeArguments());
        return classType(it.getType());
      } else if (tree instanceof AnnotatedTypeTree it) {
        children("Annotation", it.getAnnotations());
        return classType(it.getUnderlyingType());
      } else if (tree instanceof MemberSelectTree it) {
        classType(it.getExpression());
        return it.getIdentifier();
      }
      return tree;
    }

    /** Reads the annotations on the dimensions of an array type, and gives the type under all of them. */
    private Tree element(Tree tree) {
      if (tree instanceof AnnotatedTypeTree it && it.getUnderlyingType() instanceof ArrayTypeTree array) {
        children("Annotation", it.getAnnotations());
        return element(array);
      }
      return tree instanceof ArrayTypeTree it ? element(it.getType()) : tree;
    }

    private int start(Tree tree) {
      int start = (int) trees.getSourcePositions().getStartPosition(unit, tree);
      // In `@A B::f`, javac starts the reference after the annotation.
      if (tree instanceof MemberReferenceTree it) {
        return Math.min(start, start(it.getQualifierExpression()));
      }
      // javac starts a lambda's parameter at `var`, even after modifiers.
      int modifiers = tree instanceof VariableTree it ? start(it.getModifiers()) : -1;
      return modifiers < 0 ? start : Math.min(start, modifiers);
    }

    private int end(Tree tree) {
      int end = (int) trees.getSourcePositions().getEndPosition(unit, tree);
      // javac ends a resource after the `;` that only separates it from the next (JLS 14.20.3).
      if (resources.contains(tree) && text.charAt(end - 1) == ';') {
        return tree instanceof VariableTree it ? end(it.getInitializer())
            : text.substring(0, end - 1).stripTrailing().length();
      }
      // In `@A B::f`, javac ends the type where the reference ends.
      if (tree instanceof AnnotatedTypeTree it && !(it.getUnderlyingType() instanceof ArrayTypeTree)) {
        return end(it.getUnderlyingType());
      }
      // javac splits `>>` after one character, even if that is the backslash of a Unicode escape.
      if (tree instanceof ParameterizedTypeTree && end > 0 && text.charAt(end - 1) == '\\') {
        Matcher escape = ESCAPE.matcher(text);
        return escape.find(end - 1) ? escape.end() : end;
      }
      // javac ends a module where the file ends.
      return tree instanceof ModuleTree ? text.lastIndexOf('}', end) + 1 : end;
    }

    /** What is inside the parentheses that a statement requires. */
    private static Tree bare(Tree tree) {
      return ((ParenthesizedTree) tree).getExpression();
    }

    private static List<Tree> childrenOf(Tree tree) {
      List<Tree> children = new ArrayList<>();
      tree.accept(new TreeScanner<Void, Void>() {
        @Override
        public Void scan(Tree child, Void unused) {
          if (child != null) {
            children.add(child);
          }
          return null;
        }
      }, null);
      return children;
    }

    private static Map<String, String> pairs(String table) {
      String[] words = table.split("\\s+");
      Map<String, String> pairs = new HashMap<>();
      for (int i = 0; i < words.length; i += 2) {
        pairs.put(words[i], words[i + 1]);
      }
      return pairs;
    }
  }
}
