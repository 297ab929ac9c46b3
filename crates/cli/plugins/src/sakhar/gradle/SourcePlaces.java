package sakhar.gradle;

import java.util.LinkedHashSet;
import java.util.Set;
import org.gradle.api.logging.Logging;
import org.gradle.api.logging.StandardOutputListener;
import org.gradle.api.services.BuildService;
import org.gradle.api.services.BuildServiceParameters;
import sakhar.shared.Expansion;

/** javac names the expanded files. This repeats its errors at the end of the build, with the paths of the sources. */
public abstract class SourcePlaces implements BuildService<BuildServiceParameters.None>, AutoCloseable {
  private final Set<String> errors = new LinkedHashSet<>();

  @javax.inject.Inject
  public SourcePlaces() {}

  StandardOutputListener listener(Expansion expansion) {
    return text -> text.toString().lines().filter(line -> !line.contains(": warning: ")).forEach(line -> expansion.atSource(line).ifPresent(this::add));
  }

  private synchronized void add(String error) {
    errors.add(error);
  }

  @Override
  public void close() {
    String all;
    synchronized (this) {
      all = String.join("\n", errors);
    }
    if (!all.isEmpty()) {
      Logging.getLogger(SourcePlaces.class).error("\nIn your sources:\n{}", all);
    }
  }
}
