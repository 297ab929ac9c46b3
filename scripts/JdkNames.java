import com.sun.source.util.JavacTask;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import javax.lang.model.element.Element;
import javax.lang.model.element.Modifier;
import javax.lang.model.element.ModuleElement;
import javax.lang.model.element.PackageElement;
import javax.lang.model.element.TypeElement;
import javax.lang.model.util.ElementFilter;
import javax.lang.model.util.Elements;
import javax.tools.ToolProvider;

/**
 * Lists the names that an import on demand can bring in from the JDK. Run it with the newest JDK:
 *
 * <pre>java scripts/JdkNames.java &gt; crates/java-macros/src/names/jdk.txt</pre>
 */
final class JdkNames {
  /** The first release that has modules. What it has counts as always there. */
  private static final int OLDEST = 9;

  /** By module, then by package or class, then by name: the release that brought it. */
  private final Map<String, Map<String, Map<String, Integer>>> modules = new TreeMap<>();

  public static void main(String[] args) {
    JdkNames names = new JdkNames();
    for (int release = Runtime.version().feature(); release >= OLDEST; release--) {
      names.read(release);
    }
    System.out.println("# Made by scripts/JdkNames.java. jdk.rs describes the format.");
    names.modules.forEach(JdkNames::print);
  }

  private void read(int release) {
    List<String> options = List.of("--release", String.valueOf(release), "-proc:none");
    JavacTask task = (JavacTask) ToolProvider.getSystemJavaCompiler().getTask(null, null, null, options, null, null);
    Elements elements = task.getElements();
    elements.getTypeElement("java.lang.Object");
    for (ModuleElement module : elements.getAllModuleElements()) {
      String name = module.getQualifiedName().toString();
      for (ModuleElement.ExportsDirective export : ElementFilter.exportsIn(module.getDirectives())) {
        if (name.startsWith("java.") && export.getTargetModules() == null) {
          add(name, export.getPackage(), elements, release);
        }
      }
    }
  }

  private void add(String module, Element owner, Elements elements, int release) {
    boolean isPackage = owner instanceof PackageElement;
    for (Element member : isPackage ? owner.getEnclosedElements() : elements.getAllMembers((TypeElement) owner)) {
      if (!member.getModifiers().contains(Modifier.PUBLIC)
          || !isPackage && !member.getModifiers().contains(Modifier.STATIC)) {
        continue;
      }
      String sign = switch (member.getKind()) {
        case METHOD -> "(";
        case FIELD -> "=";
        case ENUM_CONSTANT -> ":";
        default -> "";
      };
      if (release == Runtime.version().feature()) {
        modules.computeIfAbsent(module, it -> new TreeMap<>())
            .computeIfAbsent(owner.toString(), it -> new TreeMap<>())
            .put(sign + member.getSimpleName(), release);
      } else if (modules.getOrDefault(module, Map.of()).containsKey(owner.toString())) {
        modules.get(module).get(owner.toString()).replace(sign + member.getSimpleName(), release);
      }
      if (sign.isEmpty() && module.equals("java.base") && member.getEnclosingElement().equals(owner)) {
        add(module, member, elements, release);
      }
    }
  }

  private static void print(String module, Map<String, Map<String, Integer>> owners) {
    System.out.println("module " + module);
    owners.forEach((owner, names) -> {
      StringBuilder line = new StringBuilder(owner);
      names.forEach((name, since) -> line.append(' ').append(name).append(since > OLDEST ? "@" + since : ""));
      System.out.println(line);
    });
  }
}
