package app;

require macro testing.Check;

public class Main {
    public static void main(String[] args) {
        String expected = "four", failure = null;
        check expected.equals("four");
        check expected.length() == 5;
        check failure.isEmpty();
        check failure.length() throws NullPointerException;
    }
}
