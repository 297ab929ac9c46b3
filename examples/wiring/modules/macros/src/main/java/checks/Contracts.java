package checks;

require macro checks.Checks:Unless;

/** What the expansion of {@code ensure!} calls. */
public final class Contracts {
    private Contracts() {}

    /**
     * Fails unless a condition holds.
     *
     * @param holds the condition
     * @param message what to say if it does not hold
     */
    public static void ensure(boolean holds, String message) {
        unless holds {
            throw new IllegalStateException(message);
        }
    }
}
