package app;

import java.util.Arrays;

require macro slices.Slice;

public class Main {
    public static void main(String[] args) {
        int[] primes = { 2, 3, 5, 7, 11 };
        System.out.println(Arrays.toString(primes[1:-1]));
        System.out.println(primes[2:][:2][1]);
        System.out.println("a b c".split(" ")[1:].length);
    }
}
