package fixed;

import java.io.*;
import java.util.*;
import java.util.function.*;
import lombok.*;
import lombok.experimental.Delegate;
import lombok.extern.java.Log;

/** What the random classes do not reach. */
public class Kinds<O> {
  @Getter @ToString @AllArgsConstructor
  public enum Color { RED(1, true), GREEN(2, false); private final int code; private final boolean isWarm; }

  @ToString
  public enum Bare { ONE, TWO, }

  @Builder(toBuilder = true) @With
  public static record Pair<A>(@NonNull A first, @Singular List<String> notes, int... rest) {}

  @Data
  public class Inner { int n; String java; }

  public static record Own(@NonNull String a) { public Own(String a) { this.a = a == null ? "none" : a; } }

  public static class Factory {
    @Builder(builderMethodName = "text", buildMethodName = "go")
    static <T extends CharSequence> String join(T left, @NonNull String right, @Singular Set<String> boxes) throws IOException { return left + right + boxes; }

    @Builder(builderClassName = "Maker", access = AccessLevel.PROTECTED)
    Factory(@NonNull String a, int b) { this(a.length() + b); }

    Factory(int n) {}

    @Builder(builderMethodName = "act")
    void act(int times) {}

    static String local() {
      @Data class Near { final int x; String[] tags; }
      return new Near(1) + " " + new Near(1).equals(new Near(1));
    }

    static String order() {
      List<String> log = new ArrayList<>();
      try {
        @Cleanup Closeable a = () -> log.add("a");
        @Cleanup("run") Runnable b = () -> log.add("b");
        @Cleanup Closeable none = null;
        log.add("body");
      } catch (IOException never) {}
      return log.toString();
    }

    @SneakyThrows static String sneaky(@NonNull String failure) { throw new IOException(failure); }

    @SneakyThrows({FileNotFoundException.class}) static int some(int n) { if (n > 9) throw new FileNotFoundException("f"); return n; }

    static int own(@NonNull String text) { if (text == null) throw new IllegalStateException("mine"); return 1; }
  }

  @Builder @ToString
  public static class Written {
    int a, b;
    @Builder.Default int[] c = {1, 2};
    public static class WrittenBuilder { private int a = 7; public WrittenBuilder b(int b) { this.b = b * 2; return this; } }
  }

  @Log(topic = "a \"topic\"")
  public static class Logged { static String name() { return log.getName(); } }

  @Log
  public static class Plain { static String name() { return log.getName(); } }

  interface Skipped { boolean isEmpty(); }

  public static class Bag {
    @Delegate(excludes = Skipped.class) private final Comparable<String> order = "m";
    @Delegate(types = IntSupplier.class) private IntSupplier size() { return () -> 4; }
    @Delegate private final Iterator<? extends CharSequence> items = List.of("a", "b", "c", "d").iterator();
  }

  @ToString(callSuper = true) @EqualsAndHashCode(callSuper = true)
  public static class Child extends Parent { @Getter @Setter static int shared; transient int skipped; long own; }

  @Data
  public static class Parent { String name; }
}
