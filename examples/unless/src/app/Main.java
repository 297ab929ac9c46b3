package app;

require macro control.Unless;

public class Main {
    public static void main(String[] args) {
        unless args.length > 0 {
            System.out.println("no arguments");
        }
    }
}
