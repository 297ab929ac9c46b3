package testing;

public final class Report {
    public static void outcome(String test, boolean passed) {
        System.out.println((passed ? "ok: " : "FAILED: ") + test);
    }
}
