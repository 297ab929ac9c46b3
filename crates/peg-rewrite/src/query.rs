//! Searches a tree for a pattern.

use std::fmt;
use std::ops::Range;

use memchr::memmem;
use peg_core::{Grammar, Tree};

use crate::customs::{AnyGrammar, Customs};
use crate::error::{RewriteError, RewriteErrorKind};
use crate::matcher::{Occurrence, occurrences};
use crate::outline::CodeOutline;
use crate::pattern::{CodePattern, Element};

/// A search goes only into nodes that hold the texts of this many of the pattern's atoms.
const ANCHORS: usize = 3;

/// A pattern, ready to be searched for. It can be shared between threads.
///
/// A pattern is code with variables. Spacing and comments do not count, in it or in the code.
///
/// | written | matches |
/// |---|---|
/// | `$A` | one piece of code, of a kind that can stand there |
/// | `$$$A` | any number of the items of a list, such as arguments or statements |
/// | `$_`, `$$$` | the same, without a name |
/// | `\$` | a dollar sign |
///
/// A name has capital letters, digits and underscores. If it is used twice, it must match the same code twice.
///
/// ```
/// use peg_rewrite::Query;
/// use peg_rewrite::peg_core::{Grammar, Parser};
///
/// let grammar = Grammar::new(r#"
///     value ::= number | "[" (value +/ ",")? "]"
///     @token number ::= [0-9]+
///     @spacing space ::= " "
/// "#)?;
/// let tree = Parser::new(&grammar).parse("[[1, 2], [3,3]]")?;
/// let hits = Query::new(&grammar, "[$X, $X]", None)?.find(&tree)?;
/// assert_eq!(hits.iter().map(|hit| hit.text()).collect::<Vec<_>>(), ["[3,3]"]);
/// assert_eq!(hits[0].capture("X"), Some("3"));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone)]
pub struct Query {
    pub(crate) pattern: CodePattern,
    pub(crate) customs: &'static dyn Customs,
    anchors: Vec<memmem::Finder<'static>>,
}

impl Query {
    /// Reads `pattern` as a match of `rule`, or if that is `None` of the first rule of `grammar` that it fits.
    pub fn new(grammar: &Grammar, pattern: &str, rule: Option<&str>) -> Result<Self, RewriteError> {
        Self::with_customs(grammar, pattern, rule, &AnyGrammar)
    }

    /// Like [`new`](Self::new), for a grammar of Java or an extension of one. It needs the feature `java`.
    ///
    /// The pieces of code are then those of the language specification: a call is found wherever it stands, and a
    /// variable before a dot takes any receiver. Without `rule`, the pattern is tried as an expression, a statement,
    /// a member of a class, and then as smaller things such as an import, an annotation or a type.
    ///
    /// ```
    /// use peg_rewrite::Query;
    /// use peg_rewrite::java_grammar::{JavaParser, Release};
    ///
    /// let query = Query::java(&Release::NEWEST.grammar(), "$LIST.size() == 0", None)?;
    /// let tree = JavaParser::new(Release::NEWEST).parse("class A { boolean b = shop.items().size() == 0; }")?;
    /// assert_eq!(query.find(&tree)?[0].capture("LIST"), Some("shop.items()"));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    #[cfg(feature = "java")]
    pub fn java(grammar: &Grammar, pattern: &str, rule: Option<&str>) -> Result<Self, RewriteError> {
        Self::with_customs(grammar, pattern, rule, &crate::java::JavaCustoms)
    }

    fn with_customs(
        grammar: &Grammar,
        pattern: &str,
        rule: Option<&str>,
        customs: &'static dyn Customs,
    ) -> Result<Self, RewriteError> {
        let pattern = CodePattern::new(grammar, pattern, rule, customs)?;
        // A comma may be missing, beside an empty list.
        let mut texts: Vec<&String> = Vec::new();
        for element in &pattern.elements {
            texts.extend(if let Element::Atom(text) = element {
                Some(text).filter(|it| *it != ",")
            } else {
                None
            });
        }
        texts.sort_by_key(|&text| (std::cmp::Reverse(text.len()), text));
        texts.dedup();
        let anchors =
            texts.into_iter().take(ANCHORS).map(|text| memmem::Finder::new(text).into_owned()).collect();
        Ok(Self { pattern, customs, anchors })
    }

    /// The matches in `tree`, in order, with those inside another after it. The tree must be as it was parsed, and not
    /// the result of an edit.
    ///
    /// It fails if the pattern has so many ways to match some code that trying them would take too long.
    pub fn find<'t>(&self, tree: &'t Tree<'_>) -> Result<Vec<Hit<'t>>, RewriteError> {
        let mut hits = Vec::new();
        self.search(tree, |outline, found| {
            for Occurrence { piece, captures } in found {
                let mut named: Vec<(String, Range<usize>)> = Vec::new();
                for (variable, atoms) in self.pattern.variables().zip(captures) {
                    if variable.binds() && named.iter().all(|(name, _)| *name != variable.name) {
                        named.push((variable.name.clone(), outline.span(atoms)));
                    }
                }
                hits.push(Hit { code: outline.text, span: outline.span(piece.atoms), captures: named });
            }
            Ok(())
        })?;
        Ok(hits)
    }

    /// Gives `take` the occurrences in each of the outermost nodes that could be one, in order.
    pub(crate) fn search<'t>(
        &self,
        tree: &'t Tree<'_>,
        mut take: impl FnMut(&CodeOutline<'t>, Vec<Occurrence<'t>>) -> Result<(), RewriteError>,
    ) -> Result<(), RewriteError> {
        let text = tree.text().as_bytes();
        // Nodes come in the order of their starts, so each anchor is looked for only once in each stretch of the text.
        let mut places: Vec<Option<usize>> = self.anchors.iter().map(|anchor| anchor.find(text)).collect();
        let mut work = vec![tree.root()];
        while let Some(node) = work.pop().filter(|_| places.iter().all(Option::is_some)) {
            let span = node.span();
            let holds_anchors = self.anchors.iter().zip(&mut places).all(|(anchor, place)| {
                if place.is_some_and(|place| place < span.start) {
                    *place = anchor.find(&text[span.start..]).map(|found| span.start + found);
                }
                place.is_some_and(|place| place < span.end)
            });
            if !holds_anchors {
            } else if self.pattern.sort.takes(node.name(), self.customs) {
                let outline = CodeOutline::of(node, self.customs);
                let found = occurrences(&self.pattern, &outline, self.customs).map_err(|atoms| {
                    let message = "the pattern can match this code in too many ways to try them all";
                    RewriteError::new(RewriteErrorKind::Code, message, outline.text, outline.span(atoms))
                })?;
                take(&outline, found)?;
            } else if !node.is_token() {
                self.customs.push_children(node, &mut work);
            }
        }
        Ok(())
    }
}

impl fmt::Debug for Query {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Query").finish_non_exhaustive()
    }
}

/// One match of a [`Query`], which has an example.
#[derive(Clone, PartialEq, Eq)]
pub struct Hit<'t> {
    code: &'t str,
    span: Range<usize>,
    captures: Vec<(String, Range<usize>)>,
}

impl<'t> Hit<'t> {
    /// Its bytes in the text of the tree, without the spacing after it.
    pub fn span(&self) -> Range<usize> {
        self.span.clone()
    }

    /// Its code.
    pub fn text(&self) -> &'t str {
        &self.code[self.span()]
    }

    /// The code that the variable `name` matched. For a list, that is all its items with what stands between them.
    pub fn capture(&self, name: &str) -> Option<&'t str> {
        self.captures().find(|(own, _)| *own == name).map(|(_, span)| &self.code[span])
    }

    /// The name and the bytes of each variable, in the order of the pattern.
    pub fn captures(&self) -> impl Iterator<Item = (&str, Range<usize>)> {
        self.captures.iter().map(|(name, span)| (name.as_str(), span.clone()))
    }
}

impl fmt::Debug for Hit<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Hit").field("span", &self.span).field("captures", &self.captures).finish()
    }
}
