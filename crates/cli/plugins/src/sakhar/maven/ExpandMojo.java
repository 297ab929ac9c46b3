package sakhar.maven;

import java.io.BufferedReader;
import java.io.File;
import java.io.IOException;
import java.io.InputStreamReader;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.maven.artifact.DependencyResolutionRequiredException;
import org.apache.maven.execution.MavenSession;
import org.apache.maven.plugin.AbstractMojo;
import org.apache.maven.plugin.MojoExecutionException;
import org.apache.maven.plugin.MojoFailureException;
import org.apache.maven.project.MavenProject;
import org.apache.maven.toolchain.Toolchain;
import org.apache.maven.toolchain.ToolchainManager;
import org.codehaus.plexus.util.xml.Xpp3Dom;
import sakhar.shared.Expansion;

/** Expands the main or the test sources, and puts the result in their place. plugin.xml describes the fields. */
public final class ExpandMojo extends AbstractMojo {
  private MavenProject project;
  private MavenSession session;
  private ToolchainManager toolchains;
  private boolean tests;
  private String executable;
  private List<String> arguments = new ArrayList<>();

  @Override
  public void execute() throws MojoExecutionException, MojoFailureException {
    File own = new File(project.getBuild().getDirectory(), tests ? "sakhar/test" : "sakhar/main");
    File output = new File(own, "java");
    Path classes = Path.of(tests ? project.getBuild().getTestOutputDirectory() : project.getBuild().getOutputDirectory());
    List<String> roots = sourceRoots(output);
    Expansion expansion = new Expansion(roots.stream().map(File::new).collect(Collectors.toList()), output);
    String charset = compilerSetting("encoding", "project.build.sourceEncoding", "UTF-8");
    try {
      Set<String> shipped = Set.of();
      if (!expansion.isEmpty()) {
        List<String> path = tests ? project.getTestClasspathElements() : project.getCompileClasspathElements();
        // What the last build has left in the folder of classes must not stand in for a source that is gone.
        List<File> macroPath = path.stream().map(File::new).filter(it -> !it.toPath().equals(classes)).collect(Collectors.toList());
        run(expansion.arguments(new File(own, "cache"), macroPath, release(), charset));
        replaceRoots(roots, output);
        SourcePlaces.listen(session, project, expansion, getLog());
        shipped = expansion.shipMacros(classes, charset);
      }
      removeOthers(shipped, classes, own.toPath().resolve("shipped.txt"));
    } catch (IOException | DependencyResolutionRequiredException failure) {
      throw new MojoExecutionException(failure.getMessage(), failure);
    }
  }

  /** The folders to expand. A goal can run twice in one session, so those that it has replaced are remembered. */
  private List<String> sourceRoots(File output) {
    String key = tests ? "sakhar.testSourceRoots" : "sakhar.sourceRoots";
    Set<String> roots = new LinkedHashSet<>(List.of(project.getProperties().getProperty(key, "").split("\n")));
    roots.addAll(currentRoots());
    // The compiler adds the folder for annotation processors itself.
    roots.removeIf(root -> root.isEmpty() || root.equals(output.getPath()) || root.matches(".*generated-(test-)?sources.(test-)?annotations"));
    project.getProperties().setProperty(key, String.join("\n", roots));
    return new ArrayList<>(roots);
  }

  private List<String> currentRoots() {
    return tests ? project.getTestCompileSourceRoots() : project.getCompileSourceRoots();
  }

  private void replaceRoots(List<String> roots, File output) {
    for (String root : roots) {
      try {
        MavenProject.class.getMethod(tests ? "removeTestCompileSourceRoot" : "removeCompileSourceRoot", String.class).invoke(project, root);
      } catch (ReflectiveOperationException beforeMaven3910) {
        currentRoots().remove(root);
      }
    }
    if (tests) {
      project.addTestCompileSourceRoot(output.getPath());
    } else {
      project.addCompileSourceRoot(output.getPath());
    }
  }

  private String release() {
    Stream<String> names = tests ? Stream.of("testRelease", "testSource", "release", "source") : Stream.of("release", "source");
    return names.map(name -> compilerSetting(name, "maven.compiler." + name, "")).filter(it -> !it.isEmpty()).findFirst().orElse("");
  }

  private String compilerSetting(String name, String property, String otherwise) {
    Xpp3Dom all = project.getGoalConfiguration("org.apache.maven.plugins", "maven-compiler-plugin", tests ? "default-testCompile" : "default-compile", null);
    Xpp3Dom setting = all == null ? null : all.getChild(name);
    return setting != null && setting.getValue() != null
        ? setting.getValue()
        : session.getUserProperties().getProperty(property, project.getProperties().getProperty(property, otherwise));
  }

  private void run(List<String> own) throws IOException, MojoExecutionException, MojoFailureException {
    List<String> command = new ArrayList<>(List.of(executable));
    command.addAll(own);
    command.addAll(arguments);
    ProcessBuilder builder = new ProcessBuilder(command).directory(project.getBasedir()).redirectErrorStream(true);
    builder.environment().put("JAVA_HOME", jdk());
    Process process;
    try {
      process = builder.start();
    } catch (IOException failure) {
      throw new MojoExecutionException(Expansion.notFound(executable), failure);
    }
    try (BufferedReader said = new BufferedReader(new InputStreamReader(process.getInputStream(), StandardCharsets.UTF_8))) {
      process.getOutputStream().close();
      List<String> lines = said.lines().collect(Collectors.toList());
      if (process.waitFor() != 0) {
        throw new MojoFailureException("Expansion failed:\n" + String.join("\n", lines));
      }
      lines.forEach(getLog()::warn);
    } catch (InterruptedException interrupted) {
      process.destroy();
      Thread.currentThread().interrupt();
      throw new MojoExecutionException("The expansion was interrupted.", interrupted);
    }
  }

  /** The toolchain's JDK, or Maven's own if there is none or it is too old to run bodies. */
  private String jdk() {
    Toolchain chosen = toolchains.getToolchainFromBuildContext("jdk", session);
    String javac = chosen == null ? null : chosen.findTool("javac");
    Path home = javac == null ? null : Path.of(javac).getParent().getParent();
    return home != null && isRecent(home) ? home.toString() : System.getProperty("java.home");
  }

  private static boolean isRecent(Path home) {
    try {
      return Files.readAllLines(home.resolve("release")).stream().anyMatch(it -> it.matches("JAVA_VERSION=\"(1[7-9]|[2-9]\\d).*"));
    } catch (IOException unknown) {
      return false;
    }
  }

  /** Takes the macros whose sources are gone out of the folder of classes, which Maven never tidies. */
  private static void removeOthers(Set<String> shipped, Path classes, Path list) throws IOException {
    for (String name : Files.exists(list) ? Files.readAllLines(list) : List.<String>of()) {
      if (!shipped.contains(name)) {
        Files.deleteIfExists(classes.resolve(name));
      }
    }
    if (Files.isDirectory(list.getParent())) {
      Files.write(list, shipped);
    }
  }
}
