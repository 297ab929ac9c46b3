package slices;

import java.lang.reflect.Array;

/** What a slice calls when the program runs. */
public final class Slices {
    /** The part of any array from one index up to another. A negative index counts from the end. */
    @SuppressWarnings("unchecked")
    public static <A> A of(A array, int from, int to) {
        int length = Array.getLength(array);
        int start = within(from, length);
        int count = Math.max(0, within(to, length) - start);
        A part = (A) Array.newInstance(array.getClass().getComponentType(), count);
        System.arraycopy(array, start, part, 0, count);
        return part;
    }

    private static int within(int index, int length) {
        return index < 0 ? Math.max(0, length + index) : Math.min(index, length);
    }
}
