package sakhar.gradle;

import java.io.File;
import java.util.Objects;
import java.util.stream.Stream;
import org.gradle.api.Action;
import org.gradle.api.GradleException;
import org.gradle.api.Plugin;
import org.gradle.api.Project;
import org.gradle.api.Task;
import org.gradle.api.file.ConfigurableFileCollection;
import org.gradle.api.file.Directory;
import org.gradle.api.file.DirectoryProperty;
import org.gradle.api.file.FileCollection;
import org.gradle.api.file.FileTree;
import org.gradle.api.plugins.JavaBasePlugin;
import org.gradle.api.provider.Provider;
import org.gradle.api.tasks.SourceSet;
import org.gradle.api.tasks.SourceSetContainer;
import org.gradle.api.tasks.TaskProvider;
import org.gradle.api.tasks.compile.JavaCompile;
import org.gradle.api.tasks.javadoc.Javadoc;
import org.gradle.external.javadoc.CoreJavadocOptions;
import org.gradle.jvm.toolchain.JavaLanguageVersion;
import org.gradle.jvm.toolchain.JavaLauncher;
import org.gradle.jvm.toolchain.JavaToolchainService;
import sakhar.shared.Expansion;

/** Gives each source set a task that expands it, and hands the result to javac, javadoc and the jar. */
public final class SakharPlugin implements Plugin<Project> {
  private static final int OLDEST_JDK_FOR_BODIES = 17;

  @Override
  public void apply(Project project) {
    project.getPluginManager().apply(JavaBasePlugin.class);
    SakharExtension extension = project.getExtensions().create("sakhar", SakharExtension.class);
    extension.getExecutable().convention(project.getProviders().gradleProperty("sakhar.executable").orElse("sakhar"));
    project.getExtensions().getByType(SourceSetContainer.class).all(set -> connect(project, set, register(project, set, extension)));
  }

  private static TaskProvider<ExpandTask> register(Project project, SourceSet set, SakharExtension extension) {
    // A provider that is mapped from the compiler's task would make the expansion wait for that task.
    Provider<JavaCompile> compile = project.provider(() -> project.getTasks().named(set.getCompileJavaTaskName(), JavaCompile.class).get());
    return project.getTasks().register(set.getTaskName("expand", "Java"), ExpandTask.class, task -> {
      DirectoryProperty build = project.getLayout().getBuildDirectory();
      task.setDescription("Expands the macros in the " + set.getName() + " sources.");
      task.getSourceFolders().from(set.getJava().getSourceDirectories());
      task.getMacroPath().from(project.provider(set::getCompileClasspath));
      task.getReads().from(extension.getReads());
      task.getArguments().convention(extension.getArguments());
      task.getExecutable().fileProvider(project.provider(() -> find(project, extension.getExecutable().get())));
      task.getLauncher().convention(project.provider(() -> launcher(project, compile.get())));
      task.getRelease().convention(project.provider(() -> release(compile.get())));
      task.getCharset().convention(project.provider(() -> charset(compile.get())));
      task.getOutput().convention(build.dir("generated/sakhar/" + set.getName()));
      task.getMacros().convention(build.dir("classes/sakhar/" + set.getName()));
      task.getCache().convention(build.dir("tmp/sakhar/" + set.getName()));
    });
  }

  private static void connect(Project project, SourceSet set, TaskProvider<ExpandTask> expand) {
    Provider<Directory> output = expand.flatMap(ExpandTask::getOutput);
    Provider<Directory> macros = expand.flatMap(ExpandTask::getMacros);
    // The source set's own patterns are read late, since the build script may still add some.
    FileTree chosen = project.files(project.provider(() -> project.files(output).getAsFileTree().matching(
        it -> it.include(set.getJava().getIncludes()).exclude(set.getJava().getExcludes())).matching(it -> it.include("**/*.java"))))
        .builtBy(expand).getAsFileTree();
    Provider<SourcePlaces> places = project.getGradle().getSharedServices()
        .registerIfAbsent("sakhar" + project.getPath(), SourcePlaces.class, spec -> {});

    // Unlike resources, the folders of classes are on the compile class path of other source sets and projects.
    ((ConfigurableFileCollection) set.getOutput().getClassesDirs()).from(macros);
    project.getTasks().named(set.getCompileJavaTaskName(), JavaCompile.class, task -> {
      task.setSource(chosen);
      task.getOptions().setEncoding(charset(task));
      task.usesService(places);
      task.doFirst(new Listen(places, project.files(set.getJava().getSourceDirectories()), project.files(output)));
    });
    // The task may not exist yet, and the plug-in that registers it sets its source.
    project.afterEvaluate(done -> project.getTasks().withType(Javadoc.class).named(set.getJavadocTaskName()::equals).configureEach(task -> {
      task.setSource(chosen);
      task.getOptions().setEncoding(expand.get().getCharset().get());
      // Without a source path, javadoc would read the helpers of macros that the class path has as sources.
      ((CoreJavadocOptions) task.getOptions()).addStringOption("sourcepath", project.relativePath(output.get()));
    }));
  }

  /** A class and not a lambda, since Gradle must be able to name an action to cache its task. */
  private static final class Listen implements Action<Task> {
    private final Provider<SourcePlaces> places;
    private final FileCollection sources;
    private final FileCollection output;

    Listen(Provider<SourcePlaces> places, FileCollection sources, FileCollection output) {
      this.places = places;
      this.sources = sources;
      this.output = output;
    }

    @Override
    public void execute(Task task) {
      task.getLogging().addStandardErrorListener(places.get().listener(new Expansion(sources.getFiles(), output.getSingleFile())));
    }
  }

  private static File find(Project project, String name) {
    String path = project.getProviders().environmentVariable("PATH").getOrElse("");
    Stream<File> candidates = name.contains("/") || name.contains(File.separator)
        ? Stream.of(project.getRootDir().toPath().resolve(name).toFile())
        : Stream.of(path.split(File.pathSeparator)).flatMap(folder -> Stream.of(new File(folder, name), new File(folder, name + ".exe")));
    return candidates.filter(File::isFile).findFirst().orElseThrow(() -> new GradleException(Expansion.notFound(name)));
  }

  /** The compiler's JDK, or Gradle's own if that one is too old to run bodies. */
  private static JavaLauncher launcher(Project project, JavaCompile compile) {
    JavaLanguageVersion version = compile.getJavaCompiler().get().getMetadata().getLanguageVersion();
    JavaLanguageVersion wanted = version.canCompileOrRun(OLDEST_JDK_FOR_BODIES) ? version : JavaLanguageVersion.of(Runtime.version().feature());
    return project.getExtensions().getByType(JavaToolchainService.class).launcherFor(it -> it.getLanguageVersion().set(wanted)).get();
  }

  private static String release(JavaCompile compile) {
    return compile.getOptions().getRelease().map(String::valueOf).getOrElse(compile.getSourceCompatibility());
  }

  private static String charset(JavaCompile compile) {
    return Objects.requireNonNullElse(compile.getOptions().getEncoding(), "UTF-8");
  }
}
