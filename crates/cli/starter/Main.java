package app;

require macro app.Macros:*;

public class Main {
    public static void main(String[] args) {
        unless args.length > 0 {
            repeat 2 times {
                System.out.println("Hello from a macro");
            }
        }
    }
}
