import com.sun.source.util.JavacTask;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import javax.lang.model.element.Element;
import javax.lang.model.element.ElementKind;
import javax.lang.model.element.ExecutableElement;
import javax.lang.model.element.Modifier;
import javax.lang.model.element.ModuleElement;
import javax.lang.model.element.TypeElement;
import javax.lang.model.type.DeclaredType;
import javax.lang.model.type.TypeMirror;
import javax.lang.model.util.ElementFilter;
import javax.tools.ToolProvider;

/**
 * Lists the modules, packages and classes of the JDK, with their members. Run it with the newest JDK:
 *
 * <pre>java scripts/JdkClasses.java &gt; crates/java-macros/src/classes/jdk.txt</pre>
 */
final class JdkClasses {
  /** The first release that has modules. What it has counts as always there. */
  private static final int OLDEST = 9;

  private static final int NEWEST = Runtime.version().feature();

  /** For each line and each of its items, the first and the last release that have the item. */
  private final Map<String, Map<String, int[]>> lines = new TreeMap<>();

  private int release;
  private JavacTask task;

  public static void main(String[] args) {
    JdkClasses classes = new JdkClasses();
    for (classes.release = OLDEST; classes.release <= NEWEST; classes.release++) {
      classes.read();
    }
    System.out.println("# Made by scripts/JdkClasses.java. jdk.rs describes the format.");
    classes.lines.forEach(JdkClasses::print);
  }

  private void read() {
    List<String> options = List.of("--release", String.valueOf(release), "-proc:none");
    task = (JavacTask) ToolProvider.getSystemJavaCompiler().getTask(null, null, null, options, null, null);
    task.getElements().getTypeElement("java.lang.Object");
    for (ModuleElement module : task.getElements().getAllModuleElements()) {
      String line = "module:" + module.getQualifiedName();
      for (ModuleElement.RequiresDirective requires : ElementFilter.requiresIn(module.getDirectives())) {
        if (requires.isTransitive()) {
          add(line, ">" + requires.getDependency().getQualifiedName());
        }
      }
      for (ModuleElement.ExportsDirective export : ElementFilter.exportsIn(module.getDirectives())) {
        if (export.getTargetModules() == null) {
          String name = export.getPackage().getQualifiedName().toString();
          add(line, "+" + name);
          add(name, "package");
          for (TypeElement type : ElementFilter.typesIn(export.getPackage().getEnclosedElements())) {
            if (type.getModifiers().contains(Modifier.PUBLIC)) {
              addClass(type);
            }
          }
        }
      }
    }
  }

  /** Says whether the item is new in this release's listing. */
  private boolean add(String line, String item) {
    int[] releases =
        lines.computeIfAbsent(line, it -> new TreeMap<>()).computeIfAbsent(item, it -> new int[] {release, 0});
    boolean isNew = releases[1] != release;
    releases[1] = release;
    return isNew;
  }

  private void addClass(TypeElement type) {
    String line = type.getQualifiedName().toString();
    if (!add(line, access(type) + (type.getKind().isInterface() ? "interface" : "class"))) {
      return;
    }
    for (TypeMirror supertype : task.getTypes().directSupertypes(type.asType())) {
      TypeElement parent = (TypeElement) ((DeclaredType) supertype).asElement();
      if (!parent.getQualifiedName().contentEquals("java.lang.Object")) {
        add(line, ">" + parent.getQualifiedName());
        addClass(parent);
      }
    }
    for (Element member : type.getEnclosedElements()) {
      if (access(member).equals("~") || member.getKind() == ElementKind.CONSTRUCTOR) {
        continue;
      }
      boolean isStatic = member.getModifiers().contains(Modifier.STATIC);
      String start = access(member) + (isStatic ? "^" : "");
      if (member instanceof ExecutableElement method && member.getKind() == ElementKind.METHOD) {
        int count = method.getParameters().size();
        String arity = method.isVarArgs() ? "/" + (count - 1) + "+" : "/" + count;
        add(line, start + "(" + member.getSimpleName() + (isStatic ? arity : ""));
      } else if (member instanceof TypeElement nested) {
        add(line, start + "." + member.getSimpleName());
        addClass(nested);
      } else if (member.getKind().isField()) {
        add(line, start + (member.getKind() == ElementKind.FIELD ? "=" : ":") + member.getSimpleName());
      }
    }
  }

  private static String access(Element element) {
    Set<Modifier> modifiers = element.getModifiers();
    return modifiers.contains(Modifier.PUBLIC) ? "" : modifiers.contains(Modifier.PROTECTED) ? "#" : "~";
  }

  private static void print(String name, Map<String, int[]> items) {
    StringBuilder line = new StringBuilder(name);
    items.forEach((item, releases) -> {
      line.append(' ').append(item);
      line.append(releases[0] > OLDEST ? "@" + releases[0] : "");
      line.append(releases[1] < NEWEST ? "!" + releases[1] : "");
    });
    System.out.println(line);
  }
}
