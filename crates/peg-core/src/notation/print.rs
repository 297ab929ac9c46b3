//! Writes rules and expressions in this crate's own notation, so that they read back as equal ones.

use std::fmt::{self, Display, Formatter, Write};

use super::cursor::NotationCursor;
use super::keywords::{EFFECTS, FIXITIES, SHAPES};
use super::own::MAX_BINARY_DEPTH;
use crate::definition::{CharClass, EffectKind, Expr, ExprKind, Rule, RuleChange};

/// The alternatives of a longer rule go on several lines.
const LINE_WIDTH: usize = 100;

/// How tightly a form binds.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Rank {
    Choice,
    Sequence,
    Binary,
    Prefix,
    Suffix,
    Primary,
}

impl Display for Expr {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        write_expr(f, self, Rank::Choice, 0)
    }
}

/// `binaries` is how many of `*+`, `++` and `+/` lie around it.
fn write_expr(f: &mut Formatter<'_>, expr: &Expr, least: Rank, binaries: usize) -> fmt::Result {
    use ExprKind::*;
    let binary = as_binary(expr).filter(|_| binaries < MAX_BINARY_DEPTH);
    let rank = match expr.kind() {
        _ if binary.is_some() => Rank::Binary,
        Choice(items) if !items.is_empty() => Rank::Choice,
        Sequence(items) if !items.is_empty() => Rank::Sequence,
        FollowedBy(_) | NotFollowedBy(_) | Capture(..) => Rank::Prefix,
        Optional(_) | ZeroOrMore(_) | OneOrMore(_) | Counted(..) => Rank::Suffix,
        _ => Rank::Primary,
    };
    let inner = |expr, rank| {
        fmt::from_fn(move |f| write_expr(f, expr, rank, binaries + usize::from(binary.is_some())))
    };
    if rank < least {
        return write!(f, "({})", fmt::from_fn(|f| write_expr(f, expr, Rank::Choice, binaries)));
    } else if let Some((left, sign, right)) = binary {
        return write!(f, "{} {sign} {}", inner(left, Rank::Prefix), inner(right, Rank::Prefix));
    }
    let all =
        |rank: Rank, between| joined(expr.operands().iter().map(move |item| inner(item, rank)), between);
    match expr.kind() {
        Literal(text) => quoted(text, '"').fmt(f),
        BareLiteral(text) => write!(f, "{}-", quoted(text, '"')),
        CaselessLiteral(text) => write!(f, "{}i", quoted(text, '"')),
        Longest(texts) => write!(f, "{{{}}}", joined(texts.iter().map(|text| quoted(text, '"')), ", ")),
        Class(class) => write_class(f, class),
        Rule(rule) => name(rule).fmt(f),
        Instance(rule, _) => write!(f, "{}<{}>", name(rule), all(Rank::Choice, ", ")),
        Sequence(items) if items.is_empty() => f.write_str("()"),
        Choice(items) if items.is_empty() => f.write_str("@never"),
        Sequence(_) => all(Rank::Binary, " ").fmt(f),
        Choice(_) => all(Rank::Sequence, " | ").fmt(f),
        Optional(body) => write!(f, "{}?", inner(body, Rank::Primary)),
        ZeroOrMore(body) => write!(f, "{}*", inner(body, Rank::Primary)),
        OneOrMore(body) => write!(f, "{}+", inner(body, Rank::Primary)),
        Counted(body, least, Some(most)) if least == most => {
            write!(f, "{}{{{least}}}", inner(body, Rank::Primary))
        }
        Counted(body, least, most) => {
            write!(f, "{}{{{least},{}}}", inner(body, Rank::Primary), joined(most.iter(), ""))
        }
        FollowedBy(body) => write!(f, "&{}", inner(body, Rank::Prefix)),
        NotFollowedBy(body) => write!(f, "!{}", inner(body, Rank::Prefix)),
        Capture(capture, body) => write!(f, "{}:{}", name(capture), inner(body, Rank::Prefix)),
        Commit => f.write_str("$"),
        Custom(matcher) => write!(f, "@custom({})", quoted(matcher.label(), '"')),
        Regex(pattern) => write_regex(f, pattern),
        Push(body) => write!(f, "@push({})", inner(body, Rank::Choice)),
        Effect(effect) => match &effect.0 {
            EffectKind::PushText(text) => write!(f, "@pushText({})", quoted(text, '"')),
            EffectKind::PeekSlice(from, to) => write!(f, "@peek({from}..{})", joined(to.iter(), "")),
            EffectKind::Same(capture) => write!(f, "@same({})", name(capture)),
            EffectKind::Test(predicate) => write!(f, "@test({})", name(predicate)),
            plain => {
                EFFECTS.iter().filter(|(_, it)| it == plain).try_for_each(|(word, _)| write!(f, "@{word}"))
            }
        },
    }
}

fn write_regex(f: &mut Formatter<'_>, pattern: &str) -> fmt::Result {
    let mut is_escaped = false;
    f.write_char('~')?;
    for c in pattern.chars() {
        if matches!(c, '~' | '\n' | '\r') && !is_escaped {
            f.write_char('\\')?;
        }
        f.write_char(if c == '\n' {
            'n'
        } else if c == '\r' {
            'r'
        } else {
            c
        })?;
        is_escaped = c == '\\' && !is_escaped;
    }
    f.write_char('~')
}

/// The operands and the sign of `a *+ b`, `a ++ b` or `a +/ b`, if `expr` is what that stands for.
fn as_binary(expr: &Expr) -> Option<(&Expr, &'static str, &Expr)> {
    let pair = |expr| match Expr::kind(expr) {
        ExprKind::Sequence(parts) => <&[Expr; 2]>::try_from(&parts[..]).ok(),
        _ => None,
    };
    let [first, second] = pair(expr)?;
    match (first.kind(), second.kind()) {
        (_, ExprKind::ZeroOrMore(round))
            if let Some([separator, item]) = pair(round)
                && item == first =>
        {
            Some((first, "+/", separator))
        }
        (ExprKind::ZeroOrMore(round) | ExprKind::OneOrMore(round), _) => {
            let [guard, item] = pair(round)?;
            let sign = if matches!(first.kind(), ExprKind::OneOrMore(_)) { "++" } else { "*+" };
            matches!(guard.kind(), ExprKind::NotFollowedBy(end) if **end == *second)
                .then_some((item, sign, second))
        }
        _ => None,
    }
}

fn joined(items: impl Iterator<Item = impl Display> + Clone, between: &'static str) -> impl Display {
    fmt::from_fn(move |f| {
        items
            .clone()
            .enumerate()
            .try_for_each(|(index, item)| write!(f, "{}{item}", if index > 0 { between } else { "" }))
    })
}

fn name(name: &str) -> impl Display {
    let is_plain = NotationCursor::new(name).name() == Some(name) && !matches!(name, "_" | "$");
    fmt::from_fn(move |f| if is_plain { f.write_str(name) } else { quoted(name, '`').fmt(f) })
}

fn quoted(text: &str, quote: char) -> impl Display {
    fmt::from_fn(move |f| {
        f.write_char(quote)?;
        text.chars().try_for_each(|c| write_char(f, c, &[quote]))?;
        f.write_char(quote)
    })
}

fn write_char(f: &mut Formatter<'_>, c: char, special: &[char]) -> fmt::Result {
    match c {
        _ if c == '\\' || special.contains(&c) => write!(f, "\\{c}"),
        '"' | '\'' => f.write_char(c),
        '\0' => f.write_str("\\u{0}"),
        _ => write!(f, "{}", c.escape_debug()),
    }
}

/// The Unicode classes that a large class is written with, where they are part of it.
const NAMED: [&str; 24] = [
    "XID_Continue",
    "XID_Start",
    "Alphabetic",
    "L",
    "Lu",
    "Ll",
    "Lo",
    "Lm",
    "M",
    "Mn",
    "Mc",
    "N",
    "Nd",
    "Nl",
    "P",
    "Pc",
    "S",
    "Sc",
    "Z",
    "Zs",
    "Cf",
    "White_Space",
    "Han",
    "Latin",
];

fn write_class(f: &mut Formatter<'_>, class: &CharClass) -> fmt::Result {
    let is_negated = class.contains(char::MAX) && (class.contains('\u{10fffe}') || class.contains('\0'));
    let class = if is_negated { class.clone().negate() } else { class.clone() };
    if is_negated && class.is_empty() {
        return f.write_str("_");
    }
    f.write_str(if is_negated { "^[" } else { "[" })?;
    let mut rest = class.clone();
    for name in NAMED {
        if rest.ranges().nth(8).is_some()
            && let Some(named) =
                CharClass::unicode(name).filter(|named| named.clone().without(&class).is_empty())
            && let fewer = rest.clone().without(&named)
            && fewer.ranges().count() < rest.ranges().count()
        {
            write!(f, "\\p{{{name}}}")?;
            rest = fewer;
        }
    }
    for (low, high) in rest.ranges().map(|range| range.into_inner()) {
        write_char(f, low, &[']', '-'])?;
        if low < high {
            f.write_str(if u32::from(high) - u32::from(low) > 1 { "-" } else { "" })?;
            write_char(f, high, &[']', '-'])?;
        }
    }
    f.write_char(']')
}

impl Display for Rule {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let (traits, mut line) = (&self.traits, String::new());
        let flags = [
            ("token", traits.token),
            ("spacing", traits.spacing),
            ("word", traits.word),
            ("indexed", traits.indexed),
            ("memo", traits.memo == Some(true)),
            ("nomemo", traits.memo == Some(false)),
            ("hook", traits.hook),
            ("scope", traits.scope),
            ("numbered", traits.numbered),
        ];
        for (word, _) in flags
            .into_iter()
            .chain(SHAPES.map(|(word, shape)| (word, shape == traits.shape)))
            .filter(|it| it.1)
        {
            write!(line, "@{word} ")?;
        }
        traits.tree_type.iter().try_for_each(|it| write!(line, "@tree({}) ", name(it)))?;
        traits.node_name.iter().try_for_each(|it| write!(line, "@as({}) ", name(it)))?;
        traits.label.iter().try_for_each(|it| write!(line, "@label({}) ", quoted(it, '"')))?;
        self.recovery.iter().try_for_each(|it| write!(line, "@recover({}, {}) ", it[0], it[1]))?;
        write!(line, "{}", name(&self.name))?;
        if !self.parameters.is_empty() {
            write!(line, "<{}>", joined(self.parameters.iter().map(|it| name(it)), ", "))?;
        }
        line.push_str(" ::=");
        for (fixity, operand) in self.level.iter() {
            FIXITIES
                .iter()
                .filter(|(_, it)| it == fixity)
                .try_for_each(|(word, _)| write!(line, " @{word}({operand})"))?;
        }
        write_body(f, line, &self.body)?;
        for change in &self.changes {
            let sign = match change {
                RuleChange::First(_) => "^=",
                RuleChange::Exclude(_) => "-=",
                _ => "|=",
            };
            f.write_char('\n')?;
            change
                .expr()
                .into_iter()
                .try_for_each(|expr| write_body(f, format!("{} {sign}", name(&self.name)), expr))?;
        }
        Ok(())
    }
}

fn write_body(f: &mut Formatter<'_>, mut line: String, body: &Expr) -> fmt::Result {
    let alternatives = match body.kind() {
        ExprKind::Choice(alternatives) if !alternatives.is_empty() => alternatives,
        _ => std::slice::from_ref(body),
    };
    for (index, alternative) in alternatives.iter().enumerate() {
        let text = fmt::from_fn(|f| write_expr(f, alternative, Rank::Sequence, 0)).to_string();
        if index > 0 && line.len() + text.len() > LINE_WIDTH {
            writeln!(f, "{}", std::mem::replace(&mut line, "   ".into()))?;
        }
        write!(line, "{} {text}", if index > 0 { " |" } else { "" })?;
    }
    f.write_str(&line)
}
