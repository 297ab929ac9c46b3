package app;

require macro checks.Checks:*;

public class Main {
    public static void main(String[] args) {
        unless args.length > 0 {
            System.out.println("no arguments");
        }
        ensure! args.length < 2;
    }
}
