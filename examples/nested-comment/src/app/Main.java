package app;

require macro comments.Nested;

public class Main {
    (* This comment holds code,
       static int broken( (* and a comment of its own, /* or two */ *)
    *)
    public static void main(String[] args) {
        System.out.println(6 (* times *) * 7 + " (* is text in a string *)");
        System.out.println("line " + new Throwable().getStackTrace()[0].getLineNumber());
    }
}
