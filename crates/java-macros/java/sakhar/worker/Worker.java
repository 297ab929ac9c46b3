package sakhar.worker;

import java.io.File;
import java.io.FileDescriptor;
import java.io.FileInputStream;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.net.URL;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import parser.Match;

/** Compiles and runs macro bodies at the orders of sakhar, which come on standard input. */
public final class Worker implements Runnable {
  private static final long STACK_BYTES = 32 << 20;
  private static final int MOST_FRAMES = 64;

  private final Wire wire;
  private final List<File> classPath = new ArrayList<>();
  private final URL[] urls;
  private final Map<String, Method> bodies = new HashMap<>();
  private Engine engine;
  private Classes classes;
  private MemoryCompiler compiler;

  /** Given up to report that a body has filled the heap. */
  private byte[] reserve;

  private Worker(FileDescriptor answers) throws IOException {
    wire = new Wire(new FileInputStream(FileDescriptor.in), new FileOutputStream(answers), () -> Runtime.getRuntime().halt(0));
    List<String> userClassPath = wire.receive().texts();
    classPath.add(new File(System.getProperty("java.class.path")));
    urls = new URL[userClassPath.size()];
    for (int i = 0; i < urls.length; i++) {
      classPath.add(new File(userClassPath.get(i)));
      urls[i] = new File(userClassPath.get(i)).toURI().toURL();
    }
  }

  /** Forgets every class and every match, and with them all that bodies have kept. */
  private void reset() {
    engine = Engine.connect(wire);
    classes = new Classes(urls);
    compiler = null;
    bodies.clear();
    Thread.currentThread().setContextClassLoader(classes);
    wire.send(new Wire.Writer(Wire.READY));
  }

  /** The arguments are the process id of sakhar, and "socket" if standard input takes the answers too. */
  public static void main(String[] args) throws IOException, InterruptedException {
    Worker worker = new Worker(args[1].equals("socket") ? FileDescriptor.in : FileDescriptor.out);
    System.setOut(System.err);
    System.setIn(InputStream.nullInputStream());
    Thread thread = new Thread(null, worker, "macro", STACK_BYTES);
    thread.start();
    // A body that never returns would not see the pipe close when sakhar is killed.
    thread.join(200);
    ProcessHandle sakhar = ProcessHandle.of(Long.parseLong(args[0])).orElse(null);
    ProcessHandle parent = ProcessHandle.current().parent().orElse(null);
    while (thread.isAlive() && sakhar != null && sakhar.isAlive()
        && ProcessHandle.current().parent().equals(java.util.Optional.ofNullable(parent))) {
      thread.join(200);
    }
    Runtime.getRuntime().halt(1);
  }

  @Override
  public void run() {
    reset();
    while (true) {
      Wire.Reader order = wire.receive();
      switch (order.tag) {
        case Wire.DEFINE -> classes.defined.put(order.text(), order.bytes());
        case Wire.COMPILE -> wire.send(compiler().compile(order));
        case Wire.RESET -> reset();
        case Wire.JAVAC -> wire.send(Javac.compile(order));
        default -> {
          Wire.Writer ending = call(order);
          System.err.flush();
          wire.send(ending);
        }
      }
    }
  }

  private MemoryCompiler compiler() {
    try {
      if (compiler == null) {
        compiler = new MemoryCompiler(classPath, classes.defined);
      }
      return compiler;
    } catch (IOException failure) {
      throw new java.io.UncheckedIOException(failure);
    }
  }

  private Wire.Writer call(Wire.Reader order) {
    String name = order.text();
    engine.runsAhead = order.number() == 1;
    reserve = reserve == null ? new byte[1 << 20] : reserve;
    Match input = engine.read(order);
    Object[] arguments = new Object[1 + order.number()];
    arguments[0] = input;
    for (int i = 1; i < arguments.length; i++) {
      arguments[i] = engine.readAll(order);
    }
    try {
      Match result = (Match) body(name).invoke(null, arguments);
      Wire.Writer reply = new Wire.Writer(Wire.RETURNED);
      return result == null ? reply.number(0) : reply.number(1).number(Engine.handle(result));
    } catch (ReflectiveOperationException | LinkageError | ClassCastException | OutOfMemoryError failure) {
      reserve = null;
      return report(failure);
    }
  }

  private Method body(String name) throws ReflectiveOperationException {
    Method body = bodies.get(name);
    if (body == null) {
      for (Method method : classes.loadClass(name).getDeclaredMethods()) {
        body = method.getName().equals("expand") ? method : body;
      }
      if (body == null) {
        throw new NoSuchMethodException(name + ".expand");
      }
      body.setAccessible(true);
      bodies.put(name, body);
    }
    return body;
  }

  private static Wire.Writer report(Throwable thrown) {
    while ((thrown instanceof InvocationTargetException || thrown instanceof ExceptionInInitializerError)
        && thrown.getCause() != null) {
      thrown = thrown.getCause();
    }
    StackTraceElement[] frames = thrown.getStackTrace();
    int count = Math.min(frames.length, MOST_FRAMES);
    Wire.Writer reply = new Wire.Writer(Wire.THREW).text(String.valueOf(thrown));
    reply.number(thrown instanceof Engine.Refusal refusal ? refusal.number : Integer.MAX_VALUE).number(count);
    for (int i = 0; i < count; i++) {
      reply.text(frames[i].getClassName()).number(Math.max(1, frames[i].getLineNumber()));
    }
    return reply;
  }
}
