//! Makes a grammar, or an extension of one, from text.

use std::io;
use std::path::Path;

use super::builder::build;
use super::value::Grammar;
use crate::definition::GrammarError;
use crate::lint;
use crate::notation::{BaseNames, Files};
use crate::rules::Rules;

impl Grammar {
    /// Reads a grammar in either notation. Its first rule is the start rule.
    ///
    /// ```
    /// use peg_core::{Grammar, Parser};
    ///
    /// let own = Grammar::new(r#"answer ::= "yes" | "no""#)?;
    /// let standard = Grammar::new("answer <- 'yes' / 'no'")?;
    /// assert!(Parser::new(&own).parse("no").is_ok() && Parser::new(&standard).parse("no").is_ok());
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn new(text: &str) -> Result<Self, GrammarError> {
        Self::read(None, text)
    }

    /// Reads the grammar file at `path` and those that it imports. `read` gives the text of a file.
    ///
    /// ```no_run
    /// let grammar = peg_core::Grammar::load("json.peg", |path| std::fs::read_to_string(path))?;
    /// # Ok::<(), peg_core::GrammarError>(())
    /// ```
    pub fn load(
        path: impl AsRef<Path>,
        mut read: impl FnMut(&Path) -> io::Result<String>,
    ) -> Result<Self, GrammarError> {
        let mut files = Files::new(Some(&mut read));
        files.load(path.as_ref()).and_then(|draft| build(None, draft)).map_err(|error| files.locate(error))
    }

    /// All the errors for which [`load`](Self::load) would refuse the file, and warnings of unused rules and
    /// hidden alternatives. It stops at a syntax error.
    ///
    /// ```
    /// use peg_core::{Grammar, GrammarErrorKind};
    ///
    /// let findings = Grammar::check("signs.peg", |_| Ok(r#"sign ::= "+" | "++""#.into()));
    /// assert_eq!(*findings[0].kind(), GrammarErrorKind::HiddenAlternative);
    /// assert!(findings[0].is_warning());
    /// ```
    pub fn check(
        path: impl AsRef<Path>,
        mut read: impl FnMut(&Path) -> io::Result<String>,
    ) -> Vec<GrammarError> {
        let mut files = Files::new(Some(&mut read));
        let findings = files.load(path.as_ref()).map(|draft| lint::findings(draft, files.first()));
        findings.unwrap_or_else(|error| vec![error]).into_iter().map(|it| files.locate(it)).collect()
    }

    /// Gives this grammar with the rules (`::=`) and alternatives (`|=`, `^=`) of `text` added.
    ///
    /// ```
    /// use peg_core::{Grammar, Parser};
    ///
    /// let numbers = Grammar::new("value ::= [0-9]+")?;
    /// let with_null = numbers.extend(r#"value |= null  null ::= "null""#)?;
    /// assert!(Parser::new(&with_null).parse("null").is_ok());
    /// assert!(Parser::new(&numbers).parse("null").is_err());
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn extend(&self, text: &str) -> Result<Self, GrammarError> {
        Self::read(Some(self), text)
    }

    fn read(base: Option<&Self>, text: &str) -> Result<Self, GrammarError> {
        let mut files = Files::new(None);
        let draft = files.read(base.map(|base| base.rules() as &dyn BaseNames), text);
        draft.and_then(|draft| build(base, draft)).map_err(|error| files.locate(error))
    }
}

impl BaseNames for Rules {
    fn defines(&self, name: &str) -> bool {
        self.id(name).is_some() || self.template(name).is_some()
    }

    fn tree_types(&self) -> Vec<String> {
        self.defs.iter().filter_map(|def| def.traits.tree_type.as_deref().map(String::from)).collect()
    }
}
