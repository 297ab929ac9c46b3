package checks;

import parser.Match;

/** Only macros can use this class, since it needs the macro API. So the jar has it as a source. */
public class Wording {
    public static String of(Match test) {
        return "expected " + test.string().trim();
    }
}
