package sakhar.gradle;

import org.gradle.api.file.ConfigurableFileCollection;
import org.gradle.api.provider.ListProperty;
import org.gradle.api.provider.Property;

/** The {@code sakhar} block of a build script. */
public interface SakharExtension {
  /** The command's path, or its name on the PATH. By default it is the property {@code sakhar.executable}, or "sakhar". */
  Property<String> getExecutable();

  /** More arguments for {@code sakhar expand}. */
  ListProperty<String> getArguments();

  /** The files and folders that macro bodies read. */
  ConfigurableFileCollection getReads();
}
