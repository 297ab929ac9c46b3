import java.lang.reflect.*;
import java.util.*;

/** Prints the members of each class that is named, and what they do. */
public class Probe {
  static final StringBuilder OUT = new StringBuilder();

  public static void main(String[] names) throws Exception {
    for (String name : names) {
      Class<?> type = Class.forName(name);
      OUT.append("== " + name + "\n");
      describe(type);
      if (type.isEnum()) {
        Arrays.stream(type.getEnumConstants()).forEach(Probe::exercise);
        continue;
      }
      for (Executable maker : sorted(type.getDeclaredConstructors(), type.getDeclaredMethods())) {
        if (maker instanceof Constructor || Modifier.isStatic(maker.getModifiers())) {
          call(maker, null, -1);
          Object one = call(maker, null, 1), same = call(maker, null, 1), other = call(maker, null, 2);
          if (type.isInstance(one)) {
            OUT.append(one.equals(same) + " " + one.equals(other) + " " + one.equals(null) + "\n");
            exercise(one);
            OUT.append(one.equals(same) + "\n");
          } else if (one != null && one.getClass().getEnclosingClass() == type) {
            exercise(one);
          }
        }
      }
    }
    System.out.print(OUT);
  }

  static void describe(Class<?> type) {
    OUT.append(type.toGenericString() + "\n");
    Arrays.stream(type.getDeclaredFields()).filter(it -> !it.isSynthetic()).map(Field::toGenericString).sorted().forEach(it -> OUT.append(it + "\n"));
    sorted(type.getDeclaredConstructors(), type.getDeclaredMethods()).forEach(it -> OUT.append(it.toGenericString() + "\n"));
    Arrays.stream(type.getDeclaredClasses()).sorted(Comparator.comparing(Class::getName)).forEach(Probe::describe);
  }

  static List<Executable> sorted(Executable[]... arrays) {
    return Arrays.stream(arrays).flatMap(Arrays::stream).filter(it -> !it.isSynthetic()).sorted(Comparator.comparing(Executable::toGenericString)).toList();
  }

  /** Calls every method, twice over, so that getters and `build` see what the others have set. */
  static void exercise(Object object) {
    for (int seed : new int[] {3, -1, 4}) {
      for (Executable method : sorted(object.getClass().getDeclaredMethods())) {
        if (!Modifier.isStatic(method.getModifiers()) && !(seed != -1 && method.getName().startsWith("clear"))) {
          call(method, object, seed);
        }
      }
    }
  }

  /** With the seed -1, every argument that can be null is. */
  static Object call(Executable target, Object receiver, int seed) {
    Object[] arguments = new Object[target.getParameterCount()];
    Arrays.setAll(arguments, index -> sample(target.getParameterTypes()[index], seed < 0 ? seed : seed * 7 + index));
    target.setAccessible(true);
    OUT.append(target.getName() + " " + seed + ": ");
    try {
      Object result = target instanceof Method method ? method.invoke(receiver, arguments) : ((Constructor<?>) target).newInstance(arguments);
      OUT.append((result == receiver ? "this" : shown(result)) + "\n");
      return result;
    } catch (ReflectiveOperationException | IllegalArgumentException failure) {
      Throwable cause = failure.getCause() == null ? failure : failure.getCause();
      // The JVM's own messages name the locals of the generated code.
      OUT.append(cause.toString().replaceAll(": Cannot .*", "") + "\n");
      return null;
    }
  }

  static String shown(Object value) {
    String text = Arrays.deepToString(new Object[] {value}).replaceAll("@\\p{XDigit}+|\\$Lambda.*", "");
    try {
      boolean isPlain = value == null || value.getClass().getMethod("toString").getDeclaringClass() != Object.class;
      for (Field field : isPlain || value.getClass().getClassLoader() == null ? new Field[0] : value.getClass().getDeclaredFields()) {
        field.setAccessible(true);
        text += Modifier.isStatic(field.getModifiers()) ? "" : Arrays.deepToString(new Object[] {field.get(value)}).replaceAll("@\\p{XDigit}+|\\$Lambda.*", "");
      }
    } catch (ReflectiveOperationException impossible) {
      throw new AssertionError(impossible);
    }
    return text;
  }

  static Object sample(Class<?> type, int n) {
    if (n < 0 && !type.isPrimitive()) return null;
    if (type.isArray()) {
      Object array = Array.newInstance(type.getComponentType(), 2);
      Array.set(array, 1, sample(type.getComponentType(), n));
      return array;
    }
    if (type == boolean.class || type == Boolean.class) return n % 2 == 0;
    if (type == int.class || type == Integer.class) return n * 1000;
    if (type == long.class || type == Long.class) return (long) n << 33 | 5;
    if (type == double.class) return n % 5 == 3 ? Double.NaN : n / 4.0;
    if (type == float.class) return n / -8f;
    if (type == char.class) return (char) ('b' + n);
    if (type == byte.class) return (byte) n;
    if (type == short.class) return (short) n;
    if (Map.class.isAssignableFrom(type)) return new TreeMap<>(Map.of("k" + n, "v", "a", "b" + n));
    if (Set.class.isAssignableFrom(type)) return new TreeSet<>(List.of("s" + n, "a"));
    if (Iterable.class.isAssignableFrom(type)) return new ArrayList<>(List.of("l" + n, "a"));
    return type.isInstance("") ? "t" + n : null;
  }
}
