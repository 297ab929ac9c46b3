package sakhar.worker;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;

/** Starts sakhar for a program that uses matches outside a build. It ends when that program does. */
final class Server {
  private Server() {}

  static Wire start() {
    try {
      ProcessBuilder builder = new ProcessBuilder(command(), "serve");
      Process process = builder.redirectError(ProcessBuilder.Redirect.INHERIT).start();
      return new Wire(process.getInputStream(), process.getOutputStream(), () -> {});
    } catch (IOException failure) {
      throw new UncheckedIOException("cannot start sakhar; name it with -Dsakhar.command=PATH", failure);
    }
  }

  /** That of the property, or else the one that printed the class path, or else the one on the PATH. */
  private static String command() throws IOException {
    try (InputStream recorded = Server.class.getResourceAsStream("/sakhar/command")) {
      String known = recorded == null ? "" : new String(recorded.readAllBytes(), StandardCharsets.UTF_8);
      return System.getProperty("sakhar.command", new java.io.File(known).isFile() ? known : "sakhar");
    }
  }
}
