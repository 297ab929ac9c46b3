package app;

require macro text.Interpolation;

public class Main {
    public static void main(String[] args) {
        int apples = 2, pears = 3;
        System.out.println($"{apples}{pears} is not {apples + pears}:\t{{{$"[{ pears > 2 ? "many" : "few" }]"}}");
        System.out.println($"{apples} ".length());
    }
}
