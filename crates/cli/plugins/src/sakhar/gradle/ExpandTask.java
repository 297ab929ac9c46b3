package sakhar.gradle;

import java.io.ByteArrayOutputStream;
import java.io.File;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import javax.inject.Inject;
import org.gradle.api.DefaultTask;
import org.gradle.api.GradleException;
import org.gradle.api.file.ConfigurableFileCollection;
import org.gradle.api.file.DirectoryProperty;
import org.gradle.api.file.FileSystemOperations;
import org.gradle.api.file.FileTree;
import org.gradle.api.file.ProjectLayout;
import org.gradle.api.file.RegularFileProperty;
import org.gradle.api.provider.ListProperty;
import org.gradle.api.provider.Property;
import org.gradle.api.tasks.CacheableTask;
import org.gradle.api.tasks.Classpath;
import org.gradle.api.tasks.IgnoreEmptyDirectories;
import org.gradle.api.tasks.Input;
import org.gradle.api.tasks.InputFile;
import org.gradle.api.tasks.InputFiles;
import org.gradle.api.tasks.Internal;
import org.gradle.api.tasks.Nested;
import org.gradle.api.tasks.OutputDirectory;
import org.gradle.api.tasks.PathSensitive;
import org.gradle.api.tasks.PathSensitivity;
import org.gradle.api.tasks.SkipWhenEmpty;
import org.gradle.api.tasks.TaskAction;
import org.gradle.jvm.toolchain.JavaLauncher;
import org.gradle.process.ExecOperations;
import org.gradle.process.ExecResult;
import sakhar.shared.Expansion;

/** Expands the sources of one source set. No input has an absolute path, so a build in another folder can share the result. */
@CacheableTask
public abstract class ExpandTask extends DefaultTask {
  @Inject
  public ExpandTask() {}

  @Internal
  public abstract ConfigurableFileCollection getSourceFolders();

  @InputFiles
  @SkipWhenEmpty
  @IgnoreEmptyDirectories
  @PathSensitive(PathSensitivity.RELATIVE)
  public FileTree getSources() {
    return getSourceFolders().getAsFileTree();
  }

  /** Macro libraries, and the classes that bodies and hygiene need. */
  @Classpath
  public abstract ConfigurableFileCollection getMacroPath();

  @InputFiles
  @PathSensitive(PathSensitivity.RELATIVE)
  public abstract ConfigurableFileCollection getReads();

  @InputFile
  @PathSensitive(PathSensitivity.NONE)
  public abstract RegularFileProperty getExecutable();

  /** The JDK that runs bodies. */
  @Nested
  public abstract Property<JavaLauncher> getLauncher();

  @Input
  public abstract Property<String> getRelease();

  @Input
  public abstract Property<String> getCharset();

  @Input
  public abstract ListProperty<String> getArguments();

  /** The plain Java. */
  @OutputDirectory
  public abstract DirectoryProperty getOutput();

  /** What goes into the jar for those who use the macros. */
  @OutputDirectory
  public abstract DirectoryProperty getMacros();

  /** With it, sakhar expands only what has changed. It checks this cache against the output, which Gradle may restore. */
  @Internal
  public abstract DirectoryProperty getCache();

  @Inject
  protected abstract ExecOperations getProcesses();

  @Inject
  protected abstract FileSystemOperations getFiles();

  @Inject
  protected abstract ProjectLayout getLayout();

  @TaskAction
  public void expand() throws IOException {
    Expansion expansion = new Expansion(getSourceFolders().getFiles(), getOutput().get().getAsFile());
    List<String> arguments = expansion.arguments(getCache().get().getAsFile(), getMacroPath(), getRelease().get(), getCharset().get());
    File folder = getLayout().getProjectDirectory().getAsFile();
    ByteArrayOutputStream declared = new ByteArrayOutputStream();
    ExecResult result = getProcesses().exec(process -> {
      process.executable(getExecutable().get().getAsFile()).workingDir(folder);
      process.args(arguments).args(getArguments().get()).args("--print-declared");
      process.environment("JAVA_HOME", getLauncher().get().getMetadata().getInstallationPath().getAsFile());
      process.setStandardOutput(declared).setIgnoreExitValue(true);
    });
    if (result.getExitValue() != 0) {
      throw new GradleException("Expansion failed; see sakhar's messages above.");
    }
    declared.toString(StandardCharsets.UTF_8).lines().forEach(name -> requireInput(name, folder.toPath().resolve(name).normalize()));
    getFiles().delete(spec -> spec.delete(getMacros().getAsFileTree()));
    expansion.shipMacros(getMacros().get().getAsFile().toPath(), getCharset().get());
  }

  /** Gradle would skip the task, or restore its output, after a change in a file that it does not know. */
  private void requireInput(String name, Path file) {
    Stream<File> known = Stream.of(getReads(), getSourceFolders(), getMacroPath()).flatMap(it -> it.getFiles().stream());
    // With --lombok, sakhar looks for this file in every folder.
    boolean isOnlySought = file.endsWith("lombok.config") && !file.toFile().exists();
    if (!isOnlySought && known.noneMatch(input -> file.startsWith(input.toPath()))) {
      throw new GradleException("A macro reads " + name + ", which Gradle must know of. Add to the build script: "
          + "sakhar { reads.from(\"" + name + "\") }");
    }
  }
}
