package sakhar.worker;

import java.io.BufferedInputStream;
import java.io.BufferedOutputStream;
import java.io.DataInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;

/** The messages to and from sakhar. Their form is described at the other end, in wire.rs. */
final class Wire {
  static final int DEFINE = 1;
  static final int COMPILE = 2;
  static final int CALL = 3;
  static final int ANSWER = 4;
  static final int REFUSAL = 5;
  static final int RESET = 6;
  static final int JAVAC = 7;
  static final int CLASS_PATH = 8;

  static final int READY = 16;
  static final int COMPILED = 17;
  static final int RETURNED = 18;
  static final int THREW = 19;
  static final int CHILDREN = 20;
  static final int TEXT = 21;
  static final int CAPTURES = 22;
  static final int FIND = 23;
  static final int QUOTE = 24;
  static final int CREATE = 25;
  static final int QUOTE_AHEAD = 26;
  static final int FRESH = 27;
  static final int REMATCH = 28;
  static final int DIAGNOSE = 29;
  static final int ADD = 30;
  static final int DEPEND = 31;
  static final int WHERE = 32;
  static final int SOURCE = 33;
  static final int MODEL = 34;

  private static final long SPIN_NANOS = Runtime.getRuntime().availableProcessors() > 1 ? 300_000 : 0;

  private final DataInputStream input;
  private final OutputStream output;

  /** Runs when sakhar has gone. */
  private final Runnable onClose;

  Wire(InputStream input, OutputStream output, Runnable onClose) {
    this.onClose = onClose;
    this.input = new DataInputStream(new BufferedInputStream(input, 1 << 16));
    this.output = new BufferedOutputStream(output, 1 << 15);
  }

  /** Sends a message, at the latest when the next one is awaited. */
  void send(Writer message) {
    try {
      message.buffer.putInt(0, message.buffer.position() - 4);
      output.write(message.buffer.array(), 0, message.buffer.position());
    } catch (IOException closed) {
      throw lost(closed);
    }
  }

  private RuntimeException lost(IOException cause) {
    onClose.run();
    return new java.io.UncheckedIOException("sakhar has ended", cause);
  }

  /** The next message. */
  Reader receive() {
    try {
      output.flush();
      // Most answers come in a few microseconds, and waking a thread that sleeps takes ten times as long.
      for (long end = System.nanoTime() + SPIN_NANOS; input.available() == 0 && System.nanoTime() < end; ) {
        Thread.yield();
      }
      byte[] bytes = new byte[input.readInt()];
      input.readFully(bytes);
      return new Reader(ByteBuffer.wrap(bytes));
    } catch (IOException closed) {
      throw lost(closed);
    }
  }

  /** A message that is being written. */
  static final class Writer {
    private ByteBuffer buffer = ByteBuffer.allocate(256);

    Writer(int tag) {
      buffer.putInt(0).put((byte) tag);
    }

    Writer number(int number) {
      room(4).putInt(number);
      return this;
    }

    Writer bytes(byte[] bytes) {
      room(4 + bytes.length).putInt(bytes.length).put(bytes);
      return this;
    }

    Writer text(String text) {
      return bytes(withLoneSurrogatesEscaped(text).getBytes(StandardCharsets.UTF_8));
    }

    private ByteBuffer room(int needed) {
      if (buffer.remaining() < needed) {
        buffer = ByteBuffer.allocate(buffer.capacity() * 2 + needed).put(buffer.flip());
      }
      return buffer;
    }

    /** UTF-8 cannot hold half a surrogate pair, but Java source can, as an escape. */
    private static String withLoneSurrogatesEscaped(String text) {
      int plain = 0;
      while (plain < text.length() && !Character.isSurrogate(text.charAt(plain))) {
        plain++;
      }
      if (plain == text.length()) {
        return text;
      }
      StringBuilder escaped = new StringBuilder();
      for (int point : text.codePoints().toArray()) {
        boolean lone = Character.getType(point) == Character.SURROGATE;
        escaped.append(lone ? "\\u" + Integer.toHexString(point) : Character.toString(point));
      }
      return escaped.toString();
    }
  }

  /** A message that is being read. */
  static final class Reader {
    final int tag;
    private final ByteBuffer buffer;

    private Reader(ByteBuffer buffer) {
      this.buffer = buffer;
      this.tag = buffer.get();
    }

    int number() {
      return buffer.getInt();
    }

    byte[] bytes() {
      byte[] bytes = new byte[number()];
      buffer.get(bytes);
      return bytes;
    }

    String text() {
      return new String(bytes(), StandardCharsets.UTF_8);
    }

    List<String> texts() {
      List<String> texts = new ArrayList<>();
      for (int count = number(); texts.size() < count; ) {
        texts.add(text());
      }
      return texts;
    }
  }
}
