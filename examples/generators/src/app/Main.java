package app;

import java.util.List;

require macro loops.For;

public class Main {
    public static void main(String[] args) {
        for size <- new int[] { 1, 2 }, colour <- List.of("red", "blue"), mark <- List.of("!".repeat(size)) do
            System.out.println(size + " " + colour + mark);
    }
}
