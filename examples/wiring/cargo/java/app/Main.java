package app;

macro Twice as statement : "twice" body:block { return `statement[ for (int i = 0; i < 2; i++) #body ]`; }

public class Main {
    public static void main(String[] args) {
        twice { System.out.println("again"); }
    }
}
