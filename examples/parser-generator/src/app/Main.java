package app;

require macro parsing.Grammar;

public class Main {
    grammar Calculator {
        Integer sum = start:product "\\+" rest:sum => (start + rest) | only:product => (only);
        Integer product = a:atom "\\*" b:product => (a * b) | only:atom => (only);
        Integer atom = digits:"[0-9]+" => (Integer.valueOf(digits)) | "\\(" at:sum "\\)" => (at);
    }

    public static void main(String[] args) {
        System.out.println(new Calculator("2 * (3 + 4) + 1").sum());
        System.out.println(new Calculator("*").sum());
    }
}
