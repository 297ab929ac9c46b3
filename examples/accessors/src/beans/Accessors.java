package beans;

import static compiler.util.MatchCreator.new_match;
import static trees.MatchSpec.rule;

import java.util.ArrayList;
import java.util.List;
import parser.Match;

/** Only a macro requires this class and it uses the macro API, so it stays out of the output. */
final class Accessors {
    static Match addTo(Match field, boolean writable) {
        List<Match> members = new ArrayList<>(List.of(field));
        for (Match declarator : field.children()) {
            if (!declarator.is(rule("variableDeclarator"))) continue;
            Match id = declarator.child();
            Match name = id.child();
            String type = field.child().string() + "[]".repeat(id.all(rule("square")).length);
            String suffix = name.string().substring(0, 1).toUpperCase() + name.string().substring(1);
            members.add(`classMemberDeclaration[ public #type get#(suffix)() { return #name; } ]`);
            if (writable) {
                members.add(`classMemberDeclaration[ public void set#(suffix)(#type value) { this.#name = value; } ]`);
            }
        }
        return new_match("fieldWithAccessors", members.toArray(Match.EMPTY));
    }
}
