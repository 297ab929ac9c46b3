package app;

require macro app.Macros:*;

public class MainTest {
    public void testRepeat() {
        int count = 0;
        repeat 3 times {
            count++;
        }
        unless count == 3 {
            throw new AssertionError("the body ran " + count + " times");
        }
    }

    public static void main(String[] args) {
        new MainTest().testRepeat();
    }
}
