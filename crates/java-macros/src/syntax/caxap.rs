//! What to use in place of the rules and the classes of caxap that sakhar does not have.

/// The rules of its notation for macros, each with a rule or a pattern that matches the same.
const RULES: [(&str, &str); 22] = [
    ("backquote", "\"`\""),
    ("backslash", "\"\\\\\"-"),
    ("captureExpression", "parsingExpression"),
    ("dynamicSourceFragment", "quasiFragment"),
    ("escapedQEndMarker", "fragmentEscape"),
    ("floatSuffix", "[fFdD]"),
    ("hash", "\"#\""),
    ("hashat", "\"#@\""),
    ("insertMarker", "unquotation"),
    ("pegChar", "patternClass"),
    ("pegPlus", "plus"),
    ("pegStar", "star"),
    ("plusSlash", "\"+/\""),
    ("qEndMarker", "simpleEnd | quasiEnd"),
    ("quasiquotation", "quasiQuotation"),
    ("quote", "\"'\""),
    ("sourceFragment", "simpleFragment | quasiFragment"),
    ("sourceFragmentChar", "fragmentText"),
    ("splicePrefix", "spliceDelimiters"),
    ("starPlus", "\"*+\""),
    ("starryIdentifierOne", "starryIdentifier"),
    ("underscorePasingExpression", "parsingExpression"),
];

/// A rule or a pattern to use in place of `name`, if that is a rule of caxap which this grammar lacks.
pub(crate) fn replacement_rule(name: &str) -> Option<&'static str> {
    java_grammar::replacement_rule(name).or(match name {
        "zeroNine" => Some("[0-9]"),
        "zeroSeven" => Some("[0-7]"),
        _ if name.ends_with("ParsingExpression") => Some("parsingExpression"),
        _ => RULES.iter().find(|(own, _)| *own == name).map(|(_, replacement)| *replacement),
    })
}

/// The same for a finder, which also never meets the rules that only patterns and macros can use.
pub(crate) fn replacement_in_trees(name: &str) -> Option<&'static str> {
    match name {
        "nonPrimaryLeftHand" => Some("leftHandSide"),
        "arrayAccessExpression" => Some("suffixedPrimaryExpression"),
        "enumConstantName" => Some("constantExpression"),
        _ => replacement_rule(name),
    }
}

/// The classes and packages that belong to the inside of caxap, each with what does their job here.
const CLASSES: [(&str, &str); 8] = [
    (
        "PEGCompiler GrammarDSL Matcher SourceString",
        "`Match.match(pattern)` or `StringMatcher.matchString(code, rule)`",
    ),
    ("MatchFinder MatchIterator BoundedMatchIterator", "the finders of `Match`, such as `all` and `first`"),
    ("MatchTreePrinter", "`sakhar parse`, or `sakhar expand --trace`"),
    ("Context Grammar driver", "`new Expression.Rule(name)` for a rule, and `Quoter` to parse"),
    (
        "Choice Sequence Star Plus Optional StringLiteral CharClass Range Any Reference MacroRule",
        "`Expression.Rule`, `Expression.Capture` or `Expression.PLAIN`",
    ),
    ("StringUtils", "the methods of `String`; a quotation escapes what is unquoted in a string"),
    ("ArrayUtils ListUtils", "`java.util.Arrays` or `java.util.List`"),
    ("MemberAccessor", "`java.lang.reflect`"),
];

/// What to use in place of `name`, which javac has not found, if it is a class of caxap.
pub(crate) fn replacement_class(name: &str) -> Option<&'static str> {
    CLASSES
        .iter()
        .find(|(names, _)| names.split(' ').any(|own| own == name))
        .map(|(_, replacement)| *replacement)
}
