package sakhar.worker;

import java.net.URL;
import java.net.URLClassLoader;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;

/** Loads the classes that sakhar sends, and after them those of the user's class path. */
final class Classes extends URLClassLoader {
  /** The bytes of each class that sakhar has sent, by binary name. */
  final Map<String, byte[]> defined = new ConcurrentHashMap<>();

  Classes(URL[] classPath) {
    super(classPath, Classes.class.getClassLoader());
    setDefaultAssertionStatus(true);
  }

  @Override
  protected Class<?> findClass(String name) throws ClassNotFoundException {
    byte[] bytes = defined.get(name);
    return bytes == null ? super.findClass(name) : defineClass(name, bytes, 0, bytes.length);
  }
}
