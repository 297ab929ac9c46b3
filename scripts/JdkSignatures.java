import com.sun.source.util.JavacTask;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Collectors;
import javax.lang.model.element.Element;
import javax.lang.model.element.ExecutableElement;
import javax.lang.model.element.Modifier;
import javax.lang.model.element.ModuleElement;
import javax.lang.model.element.Parameterizable;
import javax.lang.model.element.TypeElement;
import javax.lang.model.type.ArrayType;
import javax.lang.model.type.DeclaredType;
import javax.lang.model.type.TypeMirror;
import javax.lang.model.type.TypeVariable;
import javax.lang.model.type.WildcardType;
import javax.lang.model.util.ElementFilter;
import javax.tools.ToolProvider;

/**
 * Lists the generic signatures of the JDK's classes, and of their public and protected members. Run it with the newest JDK:
 *
 * <pre>java scripts/JdkSignatures.java &gt; crates/java-macros/src/classes/jdk_signatures.txt</pre>
 */
final class JdkSignatures {
  private static final int OLDEST = 9;
  private static final int NEWEST = Runtime.version().feature();
  private static final Map<Modifier, Integer> FLAGS =
      Map.of(Modifier.PUBLIC, 1, Modifier.PROTECTED, 4, Modifier.STATIC, 8, Modifier.FINAL, 0x10, Modifier.ABSTRACT, 0x400);

  /** For each class and each of its items, the first and the last release that have the item. */
  private final Map<String, Map<String, int[]>> lines = new TreeMap<>();

  private int release;
  private JavacTask task;

  public static void main(String[] args) {
    JdkSignatures all = new JdkSignatures();
    for (all.release = OLDEST; all.release <= NEWEST; all.release++) {
      all.read();
    }
    StringBuilder out = new StringBuilder("# Made by scripts/JdkSignatures.java. jdk.rs describes the format.\n");
    all.lines.forEach((name, items) -> {
      out.append(name);
      items.forEach((item, releases) -> out.append(' ').append(item)
          .append(releases[0] > OLDEST ? "@" + releases[0] : "").append(releases[1] < NEWEST ? "!" + releases[1] : ""));
      out.append('\n');
    });
    System.out.print(out);
  }

  private void read() {
    List<String> options = List.of("--release", String.valueOf(release), "-proc:none");
    task = (JavacTask) ToolProvider.getSystemJavaCompiler().getTask(null, null, null, options, null, null);
    task.getElements().getTypeElement("java.lang.Object");
    for (ModuleElement module : task.getElements().getAllModuleElements()) {
      ElementFilter.exportsIn(module.getDirectives()).stream().filter(it -> it.getTargetModules() == null)
          .flatMap(it -> ElementFilter.typesIn(it.getPackage().getEnclosedElements()).stream())
          .filter(it -> it.getModifiers().contains(Modifier.PUBLIC)).forEach(this::addClass);
    }
  }

  /** Says whether the item is new in this release's listing. */
  private boolean add(TypeElement owner, String item) {
    String home = "L" + task.getElements().getPackageOf(owner).getQualifiedName() + ".";
    String brief = item.replace("Ljava.lang.String;", "'").replace("Ljava.lang.Object;", "\"").replace(home, "%");
    int[] releases = lines.computeIfAbsent(owner.getQualifiedName().toString(), it -> new LinkedHashMap<>())
        .computeIfAbsent(brief, it -> new int[] {release, 0});
    boolean isNew = releases[1] != release;
    releases[1] = release;
    return isNew;
  }

  private void addClass(TypeElement type) {
    List<? extends TypeMirror> supertypes = task.getTypes().directSupertypes(type.asType());
    if (!add(type, (type.getKind().isInterface() ? "200" : "0") + ",," + parameters(type) + all("", supertypes))) {
      return;
    }
    supertypes.forEach(it -> addClass((TypeElement) ((DeclaredType) it).asElement()));
    for (Element member : type.getEnclosedElements()) {
      int flags = member.getModifiers().stream().mapToInt(it -> FLAGS.getOrDefault(it, 0)).sum();
      if ((flags & 5) == 0) {
        continue;
      }
      if (member instanceof TypeElement nested) {
        addClass(nested);
      } else if (member instanceof ExecutableElement it) {
        add(type, Integer.toHexString(flags | (it.isVarArgs() ? 0x80 : 0)) + "," + it.getSimpleName() + "," + parameters(it) + "("
            + all("", it.getParameters().stream().map(Element::asType).toList()) + ")" + of(it.getReturnType()) + all("^", it.getThrownTypes()));
      } else if (member.getKind().isField()) {
        add(type, Integer.toHexString(flags) + "," + member.getSimpleName() + "," + of(member.asType()));
      }
    }
  }

  private static String parameters(Parameterizable owner) {
    String all = owner.getTypeParameters().stream().map(it -> it.getSimpleName() + all(":", it.getBounds())).collect(Collectors.joining());
    return all.isEmpty() ? "" : "<" + all + ">";
  }

  private static String all(String before, List<? extends TypeMirror> types) {
    return types.stream().map(type -> before + of(type)).collect(Collectors.joining());
  }

  private static String of(TypeMirror type) {
    return switch (type.getKind()) {
      case BOOLEAN -> "Z";
      case LONG -> "J";
      case ARRAY -> "[" + of(((ArrayType) type).getComponentType());
      case TYPEVAR -> "T" + ((TypeVariable) type).asElement().getSimpleName() + ";";
      case WILDCARD -> {
        WildcardType it = (WildcardType) type;
        yield it.getExtendsBound() != null ? "+" + of(it.getExtendsBound()) : it.getSuperBound() != null ? "-" + of(it.getSuperBound()) : "*";
      }
      case DECLARED, ERROR -> {
        DeclaredType it = (DeclaredType) type;
        String arguments = all("", it.getTypeArguments());
        yield "L" + ((TypeElement) it.asElement()).getQualifiedName() + (arguments.isEmpty() ? "" : "<" + arguments + ">") + ";";
      }
      default -> type.getKind().name().substring(0, 1);
    };
  }
}
