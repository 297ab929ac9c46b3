package sakhar.shared;

import java.io.File;
import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.file.FileVisitOption;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** One set of source folders and the folder that they expand into, as both build tools see them. */
public final class Expansion {
  /** sakhar reads sources of a later release as this one. */
  private static final int NEWEST_RELEASE = 25;

  private final List<Path> sources;
  private final Path output;

  /** Those of {@code sources} that do not exist are left out. */
  public Expansion(Collection<File> sources, File output) {
    this.sources = sources.stream().filter(File::isDirectory).map(File::toPath).collect(Collectors.toList());
    this.output = output.toPath();
  }

  public boolean isEmpty() {
    return sources.isEmpty();
  }

  /** The arguments for the command. {@code release} is written as for javac, and is empty for the newest. */
  public List<String> arguments(File cache, Iterable<File> macroPath, String release, String charset) {
    List<String> arguments = new ArrayList<>(List.of("expand", "--for-build-tool", "--output=" + output, "--cache-dir=" + cache));
    arguments.add("--charset=" + charset);
    String number = release.replaceFirst("^1\\.", "");
    if (number.matches("\\d{1,3}")) {
      arguments.add("--release=" + Math.min(Integer.parseInt(number), NEWEST_RELEASE));
    }
    sources.forEach(folder -> arguments.add("--source=" + folder));
    // The system limits the length of one argument far more than that of all.
    macroPath.forEach(entry -> arguments.add("--classpath=" + entry));
    return arguments;
  }

  /**
   * Copies what the users of a macro library need as source into {@code folder}, in UTF-8, and gives the names. These
   * are the macro files, and the helper classes that have no output because only macros can use them.
   */
  public Set<String> shipMacros(Path folder, String charset) throws IOException {
    Set<String> names = new TreeSet<>();
    for (Path root : sources) {
      List<Path> files;
      try (Stream<Path> all = Files.walk(root, FileVisitOption.FOLLOW_LINKS)) {
        files = all.filter(Files::isRegularFile).filter(file -> !file.getFileName().toString().startsWith(".")).collect(Collectors.toList());
      }
      for (Path file : files) {
        String name = root.relativize(file).toString();
        if (name.endsWith(".javam") || name.endsWith(".java") && !Files.exists(output.resolve(name))) {
          copy(file, Charset.forName(charset), folder.resolve(name));
          names.add(name);
        }
      }
    }
    return names;
  }

  private static void copy(Path from, Charset charset, Path to) throws IOException {
    byte[] bytes = Files.readAllBytes(from);
    // sakhar goes by a byte-order mark, so a file that has one needs no change.
    boolean isMarked = bytes.length > 1 && List.of(0xefbb, 0xfffe, 0xfeff, 0).contains((bytes[0] & 255) << 8 | bytes[1] & 255)
        && !charset.name().matches("UTF-(16|32).*");
    byte[] wanted = isMarked ? bytes : new String(bytes, charset).getBytes(java.nio.charset.StandardCharsets.UTF_8);
    if (!Files.isRegularFile(to) || !java.util.Arrays.equals(Files.readAllBytes(to), wanted)) {
      Files.createDirectories(to.getParent());
      Files.write(to, wanted);
    }
  }

  /** If a line of the compiler's starts with the path of an output, this gives it with the path of the source. */
  public Optional<String> atSource(String line) {
    String start = output + File.separator;
    int end = line.indexOf(".java:", start.length());
    if (!line.startsWith(start) || end < 0) {
      return Optional.empty();
    }
    String name = line.substring(start.length(), end) + ".java";
    String rest = line.substring(end + ".java".length());
    return sources.stream().map(folder -> folder.resolve(name)).filter(Files::exists).findFirst().map(file -> file + rest);
  }

  /** What to say when {@code executable} cannot be started. */
  public static String notFound(String executable) {
    return "Cannot run `" + executable + "`. Put sakhar on the PATH, or name it in the property sakhar.executable.";
  }
}
