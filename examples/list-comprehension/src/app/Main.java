package app;

import java.util.List;

require macro lists.Comprehension;

public class Main {
    public static void main(String[] args) {
        int[] sides = { 3, 4, 5, 12, 13 };
        System.out.println(<String>[ a + "-" + b + "-" + c
                                     for int a in sides
                                     for int b in sides if a < b
                                     for int c in sides if a * a + b * b == c * c ]);
        System.out.println(<Integer>[ word.length() for var word in List.of("one", "three") ]);
    }
}
