package app;

require macro control.Cond;

public class Main {
    public static void main(String[] args) {
        for (int degrees : new int[] { -3, 12, 30 }) {
            System.out.println(degrees + " is " + cond {
                degrees < 0: "freezing",
                degrees < 20: "mild",
                else: "hot"
            });
        }
    }
}
