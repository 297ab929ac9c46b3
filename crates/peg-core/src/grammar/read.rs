//! Makes a grammar, or an extension of one, from text.

use std::io;
use std::path::Path;

use super::builder::build;
use super::value::Grammar;
use crate::definition::GrammarError;
use crate::lint;
use crate::notation::{BaseNames, Files, Mention, mentions};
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

    /// Reads a grammar in the notation of `pest`. It needs the feature `pest`.
    ///
    /// ```
    /// use peg_core::{Grammar, Parser};
    ///
    /// let grammar = Grammar::from_pest(r#"pair = { word ~ "=" ~ word }  word = @{ LETTER+ }  WHITESPACE = _{ " " }"#)?;
    /// let tree = Parser::new(&grammar).parse("größe = large")?;
    /// assert_eq!(tree.root().children().map(|word| word.text()).collect::<Vec<_>>(), ["größe", "large"]);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    #[cfg(feature = "pest")]
    pub fn from_pest(text: &str) -> Result<Self, GrammarError> {
        read_pest(text, None)
    }

    /// Reads the grammar file at `path` and those that it imports. `read` gives the text of a file. With the feature
    /// `pest`, a file whose name ends in `.pest` is in that notation.
    ///
    /// ```no_run
    /// let grammar = peg_core::Grammar::load("json.peg", |path| std::fs::read_to_string(path))?;
    /// # Ok::<(), peg_core::GrammarError>(())
    /// ```
    pub fn load(
        path: impl AsRef<Path>,
        mut read: impl FnMut(&Path) -> io::Result<String>,
    ) -> Result<Self, GrammarError> {
        #[cfg(feature = "pest")]
        if let Some(loaded) = load_pest(path.as_ref(), &mut read) {
            return loaded;
        }
        let mut files = Files::new(Some(&mut read));
        files.load(path.as_ref()).and_then(|draft| build(None, draft)).map_err(|error| files.locate(error))
    }

    /// All the errors for which [`load`](Self::load) would refuse the file, and warnings of what is likely
    /// a mistake, such as an unused rule or a hidden alternative. It stops at a syntax error.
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
        #[cfg(feature = "pest")]
        if let Some(loaded) = load_pest(path.as_ref(), &mut read) {
            return loaded.err().into_iter().collect();
        }
        let mut files = Files::new(Some(&mut read));
        let findings = files.load(path.as_ref()).map(|draft| lint::findings(draft, files.first()));
        findings.unwrap_or_else(|error| vec![error]).into_iter().map(|it| files.locate(it)).collect()
    }

    /// Where the file at `path`, and those that it imports, name rules. The names need not be defined. This is for
    /// `sakhar-lsp`, and no part of the API.
    #[doc(hidden)]
    pub fn mentions(
        path: &Path,
        mut read: impl FnMut(&Path) -> io::Result<String>,
    ) -> Result<Vec<Mention>, GrammarError> {
        let mut files = Files::new(Some(&mut read));
        files.load(path).map(|draft| mentions(&files, &draft)).map_err(|error| files.locate(error))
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

/// `None` if the file is not in the notation of `pest`, whatever it is called.
#[cfg(feature = "pest")]
fn load_pest(
    path: &Path,
    read: &mut dyn FnMut(&Path) -> io::Result<String>,
) -> Option<Result<Grammar, GrammarError>> {
    let text = path.extension().filter(|&it| it == "pest").and_then(|_| read(path).ok())?;
    Some(read_pest(&text, Some(path))).filter(|loaded| {
        loaded.is_ok() || Files::new(Some(read)).load(path).and_then(|draft| build(None, draft)).is_err()
    })
}

#[cfg(feature = "pest")]
fn read_pest(text: &str, path: Option<&Path>) -> Result<Grammar, GrammarError> {
    crate::from_pest::draft(text)
        .and_then(|draft| build(None, draft))
        .map_err(|error| error.located_in(text, 0, path))
}

impl BaseNames for Rules {
    fn defines(&self, name: &str) -> bool {
        self.id(name).is_some() || self.template(name).is_some()
    }

    fn tree_types(&self) -> Vec<String> {
        self.defs.iter().filter_map(|def| def.traits.tree_type.as_deref().map(String::from)).collect()
    }
}
