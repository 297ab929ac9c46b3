package app;

import java.util.List;

require macro loops.ForEach;

public class Main {
    public static void main(String[] args) {
        String cursor_city = "is at";
        forEach (String city in List.of("Oslo", "Lima", "Pune"), int degrees in List.of(4, 19))
            System.out.println(city + " " + cursor_city + " " + degrees);
    }
}
