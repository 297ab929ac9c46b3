package parser;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import sakhar.worker.Engine;
import trees.MatchSpec;

/** The searches behind the finders of {@link Match}. Trees can be very deep, so none recurses. */
final class Finder {
  /** The matches of a tree, parents first. */
  private final List<Match> matches = new ArrayList<>();

  /** For each of them, the index just past its descendants. */
  private final List<Integer> ends = new ArrayList<>();

  private Finder(Match root) {
    Deque<Object> work = new ArrayDeque<>(List.of(root));
    while (!work.isEmpty()) {
      Object next = work.pop();
      if (next instanceof Match match) {
        work.push(matches.size());
        matches.add(match);
        ends.add(0);
        pushChildren(match, work, false);
      } else {
        ends.set((Integer) next, matches.size());
      }
    }
  }

  static Match[] search(Match root, MatchSpec spec, Engine.Find which) {
    // The common search needs no test in Java, so the tree need not be fetched for it.
    if (spec.getClass() == MatchSpec.RuleSpec.class) {
      return Engine.current().find(root, which, ((MatchSpec.RuleSpec) spec).name);
    }
    List<Match> found = new ArrayList<>();
    Deque<Match> work = new ArrayDeque<>(List.of(root));
    while (!work.isEmpty() && (which == Engine.Find.ALL || found.isEmpty())) {
      Match match = work.pop();
      if (spec.matches(match)) {
        found.add(match);
      } else {
        pushChildren(match, work, which == Engine.Find.LAST);
      }
    }
    return found.toArray(Match.EMPTY);
  }

  static boolean atEdge(Match root, MatchSpec spec, boolean start) {
    MatchSpec spacing = MatchSpec.rule("spacing");
    Match edge = root;
    while (edge != null && !spec.matches(edge)) {
      Match inner = null;
      for (Match child : edge.children()) {
        if ((inner == null || !start) && !spacing.matches(child) && child.length() > 0) {
          inner = child;
        }
      }
      edge = inner;
    }
    return edge != null;
  }

  static Match[] between(Match root, MatchSpec spec, MatchSpec[] left, MatchSpec[] right) {
    return new Finder(root).bounded(spec, left, right, true);
  }

  static Match[] outside(Match root, MatchSpec spec, MatchSpec[] left, MatchSpec[] right) {
    return new Finder(root).bounded(spec, left, right, false);
  }

  private static void pushChildren(Match match, Deque<? super Match> work, boolean lastOnTop) {
    List<Match> children = match.children();
    for (int i = 0; i < children.size(); i++) {
      work.push(children.get(lastOnTop ? i : children.size() - 1 - i));
    }
  }

  private Match[] bounded(MatchSpec spec, MatchSpec[] leftSpecs, MatchSpec[] rightSpecs, boolean between) {
    int[] left = landmarks(leftSpecs, false);
    int[] right = landmarks(rightSpecs, true);
    if (left == null || right == null) {
      return Match.EMPTY;
    }
    int start = left.length == 0 ? 0 : ends.get(left[left.length - 1]);
    int end = right.length == 0 ? matches.size() : right[0];
    List<Match> found = new ArrayList<>();
    if (between) {
      collect(spec, start, end, found);
    } else if (start <= end) {
      collect(spec, 0, left.length == 0 ? 0 : left[0], found);
      int after = right.length == 0 ? matches.size() : ends.get(right[right.length - 1]);
      collect(spec, after, matches.size(), found);
    }
    return found.toArray(Match.EMPTY);
  }

  /** The index of the match of each spec, or null if one has none. */
  private int[] landmarks(MatchSpec[] specs, boolean fromRight) {
    int[] found = new int[specs.length];
    List<Integer> work = new ArrayList<>(List.of(0));
    for (int done = 0; done < specs.length; ) {
      if (work.isEmpty()) {
        return null;
      }
      int index = work.remove(work.size() - 1);
      int wanted = fromRight ? specs.length - 1 - done : done;
      if (specs[wanted].matches(matches.get(index))) {
        found[wanted] = index;
        done++;
        continue;
      }
      int kept = work.size();
      for (int child = index + 1; child < ends.get(index); child = ends.get(child)) {
        work.add(child);
      }
      if (!fromRight) {
        java.util.Collections.reverse(work.subList(kept, work.size()));
      }
    }
    return found;
  }

  private void collect(MatchSpec spec, int start, int end, List<Match> found) {
    for (int index = start; index < end; ) {
      if (ends.get(index) <= end && spec.matches(matches.get(index))) {
        found.add(matches.get(index));
        index = ends.get(index);
      } else {
        index++;
      }
    }
  }
}
