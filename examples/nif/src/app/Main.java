package app;

import java.util.Map;

require macro control.Nif;

public class Main {
    public static void main(String[] args) {
        Map<String, String> boss = Map.of("clerk", "manager", "manager", "owner");
        nif (boss.get("clerk")) {
            nif (boss.get(it)) System.out.println("two up: " + it);
            System.out.println("one up: " + it);
        }
        nif (boss.get("owner")) System.out.println(it); else System.out.println("nobody above the owner");
    }
}
