//! The texts of a study, and how each is to be parsed.

use peg_core::{Grammar, Input, Limits, Memo, ParseOptions, Parser};

pub(crate) struct Text<'a> {
    pub(crate) name: String,
    pub(crate) input: Input<'a>,
}

impl Text<'_> {
    pub(crate) fn bytes(&self) -> usize {
        self.input.text().len()
    }
}

/// All that is the same for every strategy.
pub(crate) struct Workload<'a> {
    pub(crate) grammar: Grammar,
    pub(crate) rule: Option<String>,
    pub(crate) limits: Limits,
    pub(crate) texts: Vec<Text<'a>>,
}

impl Workload<'_> {
    pub(crate) fn parser(&self, memo: Box<dyn Memo>) -> Parser {
        let mut parser = Parser::with_memo(&self.grammar, memo);
        *parser.limits_mut() = self.limits;
        parser
    }

    pub(crate) fn options(&self) -> ParseOptions<'_> {
        self.rule.as_deref().map_or_else(ParseOptions::new, |rule| ParseOptions::new().rule(rule))
    }

    pub(crate) fn bytes(&self) -> usize {
        self.texts.iter().map(Text::bytes).sum()
    }
}
