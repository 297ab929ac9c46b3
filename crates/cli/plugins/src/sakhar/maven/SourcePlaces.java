package sakhar.maven;

import java.lang.reflect.InvocationHandler;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Proxy;
import org.apache.maven.execution.ExecutionEvent;
import org.apache.maven.execution.ExecutionListener;
import org.apache.maven.execution.MavenExecutionRequest;
import org.apache.maven.execution.MavenSession;
import org.apache.maven.plugin.AbstractMojoExecutionException;
import org.apache.maven.plugin.logging.Log;
import org.apache.maven.project.MavenProject;
import sakhar.shared.Expansion;

/** javac names the expanded files. When it fails, this repeats its errors with the paths of the sources. */
final class SourcePlaces {
  private SourcePlaces() {}

  static void listen(MavenSession session, MavenProject project, Expansion expansion, Log log) {
    MavenExecutionRequest request = session.getRequest();
    // The modules of a parallel build share the request.
    synchronized (request) {
      ExecutionListener next = request.getExecutionListener();
      InvocationHandler handler = (self, method, arguments) -> {
        if (method.getName().equals("mojoFailed") && ((ExecutionEvent) arguments[0]).getProject() == project) {
          repeat(((ExecutionEvent) arguments[0]).getException(), expansion, log);
        }
        try {
          return next == null ? null : method.invoke(next, arguments);
        } catch (InvocationTargetException failure) {
          throw failure.getCause();
        }
      };
      Class<?>[] types = {ExecutionListener.class};
      request.setExecutionListener((ExecutionListener) Proxy.newProxyInstance(types[0].getClassLoader(), types, handler));
    }
  }

  private static void repeat(Throwable failure, Expansion expansion, Log log) {
    for (Throwable cause = failure; cause != null; cause = cause.getCause()) {
      String text = cause instanceof AbstractMojoExecutionException ? ((AbstractMojoExecutionException) cause).getLongMessage() : null;
      if (text != null) {
        // The column is one of the expanded line, so it is left out.
        text.lines().flatMap(line -> expansion.atSource(line).stream())
            .forEach(line -> log.error("In your sources: " + line.replaceFirst("\\.java:\\[(\\d+)(,\\d+)?]", ".java:$1:")));
        return;
      }
    }
  }
}
