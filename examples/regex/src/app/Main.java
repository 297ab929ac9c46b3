package app;

require macro text.Regex;

public class Main {
    static final String REGEX = "mine";

    public static void main(String[] args) {
        System.out.println(~/\d+/.matcher("room 101, floor 7").replaceAll("#"));
        System.out.println(~/"(\w+)\/"/.matcher("say \"hi/\"").replaceAll("$1") + " " + REGEX);
    }
}
