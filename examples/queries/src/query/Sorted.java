package query;

import java.util.*;
import java.util.stream.*;

/** A result of a query, with the keys that it is sorted by. */
public record Sorted<T>(T value, Comparable<?>... keys) {
    @SuppressWarnings("unchecked")
    public static Comparator<Sorted<?>> by(boolean... descending) {
        return (one, other) -> IntStream.range(0, descending.length)
            .map(i -> (descending[i] ? -1 : 1) * Integer.signum(((Comparable<Object>) one.keys[i]).compareTo(other.keys[i])))
            .filter(order -> order != 0).findFirst().orElse(0);
    }

    /** The values of each key, in the order in which the keys first come. */
    public static <K, V> Map<K, List<V>> groups(Stream<? extends Map.Entry<K, V>> entries) {
        Map<K, List<V>> groups = new LinkedHashMap<>();
        entries.forEachOrdered(it -> groups.computeIfAbsent(it.getKey(), key -> new ArrayList<>()).add(it.getValue()));
        return groups;
    }
}
