//! The rules that `pest` has without being told.

use crate::definition::{CharClass, EffectKind, Expr, ExprKind};

pub(super) fn built_in(name: &str) -> Option<Expr> {
    let class =
        |ranges: &[std::ops::RangeInclusive<char>]| Expr::class(CharClass::new(ranges.iter().cloned()));
    let effect = |kind: EffectKind| Expr::from(ExprKind::from(kind));
    Some(match name {
        "ANY" => Expr::any(),
        "SOI" => effect(EffectKind::Start),
        "PEEK" => effect(EffectKind::Peek),
        "PEEK_ALL" => effect(EffectKind::PeekAll),
        "POP" => effect(EffectKind::Pop),
        "POP_ALL" => effect(EffectKind::PopAll),
        "DROP" => effect(EffectKind::Drop),
        "ASCII_DIGIT" => class(&['0'..='9']),
        "ASCII_NONZERO_DIGIT" => class(&['1'..='9']),
        "ASCII_BIN_DIGIT" => class(&['0'..='1']),
        "ASCII_OCT_DIGIT" => class(&['0'..='7']),
        "ASCII_HEX_DIGIT" => class(&['0'..='9', 'a'..='f', 'A'..='F']),
        "ASCII_ALPHA_LOWER" => class(&['a'..='z']),
        "ASCII_ALPHA_UPPER" => class(&['A'..='Z']),
        "ASCII_ALPHA" => class(&['a'..='z', 'A'..='Z']),
        "ASCII_ALPHANUMERIC" => class(&['a'..='z', 'A'..='Z', '0'..='9']),
        "ASCII" => class(&['\0'..='\x7f']),
        "NEWLINE" => Expr::choice(["\n", "\r\n", "\r"].map(Expr::literal)),
        // The tables of `pest` may be of another version of Unicode than those of `CharClass::unicode`.
        _ => {
            let (has, mut ranges) =
                (pest::unicode::by_name(name)?, Vec::<std::ops::RangeInclusive<char>>::new());
            for c in ('\0'..=char::MAX).filter(|&c| has(c)) {
                let start = ranges
                    .pop_if(|last| u32::from(*last.end()) + 1 == u32::from(c))
                    .map_or(c, |last| *last.start());
                ranges.push(start..=c);
            }
            class(&ranges)
        }
    })
}

/// `^"text"`, in which only the letters of ASCII have two cases.
pub(super) fn caseless(text: &str) -> Expr {
    let either = |c: char| {
        Expr::class(CharClass::new([c.to_ascii_lowercase(), c.to_ascii_uppercase()].map(|c| c..=c)))
    };
    Expr::sequence(text.chars().map(either))
}
