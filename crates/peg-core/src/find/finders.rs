//! The finders' interface. [`Syntax`], [`Spec`] and [`Region`] name each other in their signatures, so they share
//! this file.

use std::fmt;
use std::sync::Arc;

use super::sought::{SoughtName, SoughtNames};
use super::walk::{FlatTree, search};
use crate::definition::{GrammarError, GrammarErrorKind, abbreviates};
use crate::grammar::Grammar;

/// A node that can be searched. A search starts with the node itself, goes left to right, and does not
/// look inside a node that fits.
///
/// ```
/// use peg_core::{Grammar, Parser, Region, Spec, Syntax};
///
/// let grammar = Grammar::new(r#"pair ::= name equals name  name ::= [a-z]+  equals ::= "=""#)?;
/// let tree = Parser::new(&grammar).parse("key=value")?;
/// let value = tree.root().first_in(&Spec::rule("name"), &Region::after_first([Spec::rule("equals")]));
/// assert_eq!(value.map(|node| node.text()), Some("value"));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub trait Syntax: Clone {
    /// The rule that it is a match of.
    fn rule_name(&self) -> Option<&str>;

    /// Its name, if it is a capture.
    fn capture_name(&self) -> Option<&str>;

    /// Whether its text, without the white space around it, is `text`.
    fn has_text(&self, text: &str) -> bool;

    /// The nodes directly inside it.
    fn child_nodes(&self) -> impl DoubleEndedIterator<Item = Self>;

    /// The nodes that fit `spec`.
    ///
    /// ```
    /// use peg_core::{Grammar, Parser, Spec, Syntax};
    ///
    /// let grammar = Grammar::new(r#"list ::= "(" (list | name)* ")"  name ::= [a-z]"#)?;
    /// let tree = Parser::new(&grammar).parse("(a(b)c)")?;
    /// let names = tree.root().all(&Spec::rule("name"));
    /// assert_eq!(names.iter().map(|name| name.text()).collect::<String>(), "abc");
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    fn all(&self, spec: &Spec<'_, Self>) -> Vec<Self> {
        search(vec![self.clone()], |node| spec.matches(node), descend).collect()
    }

    /// The nodes that fit `spec`, also those inside another that fits. An outer node comes before those inside it.
    ///
    /// ```
    /// use peg_core::{Grammar, Parser, Spec, Syntax};
    ///
    /// let tree = Parser::new(&Grammar::new(r#"list ::= "(" list* ")""#)?).parse("(()())")?;
    /// assert_eq!(tree.root().all(&Spec::rule("list")).len(), 1);
    /// assert_eq!(tree.root().all_nested(&Spec::rule("list")).len(), 3);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    fn all_nested(&self, spec: &Spec<'_, Self>) -> Vec<Self> {
        let mut work = vec![self.clone()];
        let every = std::iter::from_fn(|| work.pop().inspect(|node| descend(node, &mut work)));
        every.filter(|node| spec.matches(node)).collect()
    }

    /// The first of [`all`](Self::all).
    ///
    /// ```
    /// use peg_core::{Grammar, Parser, Spec, Syntax};
    ///
    /// let grammar = Grammar::new("code ::= (letter | digit)*  letter ::= [a-z]  digit ::= [0-9]")?;
    /// let tree = Parser::new(&grammar).parse("ab12")?;
    /// assert_eq!(tree.root().first(&Spec::rule("digit")).map(|digit| digit.span()), Some(2..3));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    fn first(&self, spec: &Spec<'_, Self>) -> Option<Self> {
        search(vec![self.clone()], |node| spec.matches(node), descend).next()
    }

    /// The last of [`all`](Self::all).
    fn last(&self, spec: &Spec<'_, Self>) -> Option<Self> {
        search(vec![self.clone()], |node| spec.matches(node), |node, work| work.extend(node.child_nodes()))
            .next()
    }

    /// Whether any node fits `spec`.
    fn has(&self, spec: &Spec<'_, Self>) -> bool {
        self.first(spec).is_some()
    }

    /// The nodes in `region` that fit `spec`.
    fn all_in(&self, spec: &Spec<'_, Self>, region: &Region<'_, Self>) -> Vec<Self> {
        region.search(self, spec).unwrap_or_default()
    }

    /// The first of [`all_in`](Self::all_in).
    fn first_in(&self, spec: &Spec<'_, Self>, region: &Region<'_, Self>) -> Option<Self> {
        self.all_in(spec, region).into_iter().next()
    }

    /// The last of [`all_in`](Self::all_in).
    fn last_in(&self, spec: &Spec<'_, Self>, region: &Region<'_, Self>) -> Option<Self> {
        self.all_in(spec, region).pop()
    }

    /// The captures called `name` inside this node, leaving out those of the other rules that it holds.
    ///
    /// ```
    /// use peg_core::{Grammar, Parser, Syntax};
    ///
    /// let grammar = Grammar::new(r#"range ::= low:[0-9]+ ".." high:[0-9]+"#)?;
    /// let tree = Parser::new(&grammar).parse("3..14")?;
    /// assert_eq!(tree.root().captures("high")[0].text(), "14");
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    fn captures(&self, name: &str) -> Vec<Self> {
        let children = self.child_nodes().rev().collect();
        let descend_captures = |node: &Self, work: &mut Vec<Self>| {
            if node.rule_name().is_none() {
                descend(node, work);
            }
        };
        search(children, |node| node.capture_name() == Some(name), descend_captures).collect()
    }
}

/// Pushes the children of `node` so that the leftmost is popped first.
fn descend<N: Syntax>(node: &N, work: &mut Vec<N>) {
    work.extend(node.child_nodes().rev());
}

/// Says which nodes a finder is after. `!spec` is its opposite.
///
/// A search of a [`Node`](crate::Node) is fastest if the spec names its rules or captures: then it reads the stored
/// tree in a row, and looks only at the nodes of those names. So write `Spec::rule("call").and(Spec::new(…))`, and
/// not one closure that also tests the name.
///
/// ```
/// use peg_core::{Grammar, Parser, Spec, Syntax};
///
/// let tree = Parser::new(&Grammar::new("number ::= digit+  digit ::= [0-9]")?).parse("1020")?;
/// let not_zero = Spec::rule("digit").and(!Spec::text("0"));
/// assert_eq!(tree.root().all(&not_zero).len(), 2);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct Spec<'a, N> {
    test: Arc<dyn Fn(&N) -> bool + Send + Sync + 'a>,
    /// `None` if a node of any name may fit.
    names: Option<SoughtNames<'a>>,
}

impl<'a, N: Syntax + 'a> Spec<'a, N> {
    /// The nodes for which `test` holds.
    ///
    /// ```
    /// use peg_core::{Grammar, Node, Parser, Spec, Syntax};
    ///
    /// let tree = Parser::new(&Grammar::new(r#"list ::= name +/ ","  name ::= [a-z]+"#)?).parse("one,b,two")?;
    /// let short = Spec::new(|node: &Node<'_>| node.text().len() == 1);
    /// assert_eq!(tree.root().first(&short).map(|name| name.text()), Some("b"));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn new(test: impl Fn(&N) -> bool + Send + Sync + 'a) -> Self {
        Self { test: Arc::new(test), names: None }
    }

    /// Every node.
    pub fn any() -> Self {
        Self::new(|_| true)
    }

    /// The matches of the rule `name`, in any namespace unless it names one. If the grammar has no such rule, nothing
    /// fits; [`checked_rule`](Self::checked_rule) tells.
    pub fn rule(name: &'a str) -> Self {
        let test = move |node: &N| node.rule_name().is_some_and(|own| abbreviates(name, own));
        Self { names: SoughtName::only(name, false), ..Self::new(test) }
    }

    /// Like [`rule`](Self::rule), but a name that `grammar` lacks is an error, which suggests the nearest name.
    ///
    /// ```
    /// use peg_core::{Grammar, Node, Spec};
    ///
    /// let grammar = Grammar::new(r#"list ::= number +/ ","  number ::= [0-9]+"#)?;
    /// let error = Spec::<Node<'_>>::checked_rule(&grammar, "nubmer").unwrap_err();
    /// assert_eq!(error.to_string(), "`nubmer` is not a rule; did you mean `number`?");
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn checked_rule(grammar: &Grammar, name: &'a str) -> Result<Self, GrammarError> {
        if grammar.rule_names().any(|own| abbreviates(name, own)) {
            return Ok(Self::rule(name));
        }
        Err(GrammarError::new(
            GrammarErrorKind::UnknownRule(name.into()),
            grammar.rules().unknown(name),
            None,
        ))
    }

    /// The captures called `name`.
    pub fn capture(name: &'a str) -> Self {
        Self {
            names: SoughtName::only(name, true),
            ..Self::new(move |node: &N| node.capture_name() == Some(name))
        }
    }

    /// The nodes whose text, without the white space around it, is `text`.
    pub fn text(text: &'a str) -> Self {
        Self::new(move |node| node.has_text(text))
    }

    /// The matches of the same rule, or the captures of the same name, as `model`.
    pub fn like(model: &N) -> Self {
        let (rule, capture) = (model.rule_name().map(String::from), model.capture_name().map(String::from));
        let names = rule.clone().or(capture.clone()).and_then(|name| SoughtName::only(name, rule.is_none()));
        let test =
            move |node: &N| node.rule_name() == rule.as_deref() && node.capture_name() == capture.as_deref();
        Self { names, ..Self::new(test) }
    }

    /// The nodes that fit `inner` or hold one that does.
    ///
    /// ```
    /// use peg_core::{Grammar, Parser, Spec, Syntax};
    ///
    /// let grammar = Grammar::new(r#"list ::= item +/ ","  item ::= [a-z] star?  star ::= "*""#)?;
    /// let tree = Parser::new(&grammar).parse("a,b*,c")?;
    /// let starred = Spec::rule("item").and(Spec::has(Spec::rule("star")));
    /// assert_eq!(tree.root().first(&starred).map(|item| item.text()), Some("b*"));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn has(inner: Self) -> Self {
        Self::new(move |node| node.has(&inner))
    }

    /// The nodes that fit either spec.
    #[must_use]
    pub fn or(self, other: Self) -> Self {
        let names = self.names.zip(other.names).map(|(own, others)| own.into_iter().chain(others).collect());
        Self { names, ..Self::new(move |node| (self.test)(node) || (other.test)(node)) }
    }

    /// The nodes that fit both specs.
    #[must_use]
    pub fn and(self, other: Self) -> Self {
        Self {
            names: self.names.or(other.names),
            ..Self::new(move |node| (self.test)(node) && (other.test)(node))
        }
    }
}

impl<N> Spec<'_, N> {
    /// Whether `node` fits.
    pub fn matches(&self, node: &N) -> bool {
        (self.test)(node)
    }

    pub(crate) fn names(&self) -> Option<&[SoughtName<'_>]> {
        self.names.as_deref()
    }
}

impl<'a, N: Syntax + 'a> std::ops::Not for Spec<'a, N> {
    type Output = Self;

    fn not(self) -> Self {
        Self::new(move |node| !self.matches(node))
    }
}

impl<N> Clone for Spec<'_, N> {
    fn clone(&self) -> Self {
        Self { test: self.test.clone(), names: self.names.clone() }
    }
}

impl<N> fmt::Debug for Spec<'_, N> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Spec").finish_non_exhaustive()
    }
}

/// The part of a tree to search, given by landmarks.
///
/// Left specs are looked for one after the other from the left, right specs last to first from the right;
/// what lies inside a landmark is passed over. If one is missing, or the two sides cross, the region is
/// empty. A node that holds a landmark is never in the region.
///
/// ```
/// use peg_core::{Grammar, Parser, Region, Spec, Syntax};
///
/// let tree = Parser::new(&Grammar::new("word ::= letter+  letter ::= [a-z]")?).parse("abcde")?;
/// let inside = Region::between([Spec::text("a")], [Spec::text("d")]);
/// let letters = tree.root().all_in(&Spec::rule("letter"), &inside);
/// assert_eq!(letters.iter().map(|letter| letter.text()).collect::<String>(), "bc");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct Region<'a, N> {
    left: Vec<Spec<'a, N>>,
    right: Vec<Spec<'a, N>>,
    between: bool,
}

impl<'a, N: Syntax> Region<'a, N> {
    /// After the last left landmark and before the first right one.
    pub fn between(left: impl Into<Vec<Spec<'a, N>>>, right: impl Into<Vec<Spec<'a, N>>>) -> Self {
        Self { left: left.into(), right: right.into(), between: true }
    }

    /// Before the first left landmark and after the last right one.
    pub fn outside(left: impl Into<Vec<Spec<'a, N>>>, right: impl Into<Vec<Spec<'a, N>>>) -> Self {
        Self { between: false, ..Self::between(left, right) }
    }

    /// After the first occurrence of `landmarks`.
    pub fn after_first(landmarks: impl Into<Vec<Spec<'a, N>>>) -> Self {
        Self::between(landmarks, [])
    }

    /// Before the last occurrence of `landmarks`.
    pub fn before_last(landmarks: impl Into<Vec<Spec<'a, N>>>) -> Self {
        Self::between([], landmarks)
    }

    /// Before the first occurrence of `landmarks`.
    pub fn before_first(landmarks: impl Into<Vec<Spec<'a, N>>>) -> Self {
        Self::outside(landmarks, [])
    }

    /// After the last occurrence of `landmarks`.
    pub fn after_last(landmarks: impl Into<Vec<Spec<'a, N>>>) -> Self {
        Self::outside([], landmarks)
    }

    fn search(&self, root: &N, spec: &Spec<'_, N>) -> Option<Vec<N>> {
        let flat = FlatTree::of(root, descend);
        let left = flat.landmarks(self.left.iter().map(|spec| &*spec.test), false)?;
        let right = flat.landmarks(self.right.iter().rev().map(|spec| &*spec.test), true)?;
        let (start, end) =
            (left.last().map_or(0, |node| node.end), right.last().map_or(flat.len(), |node| node.start));
        let ranges = match (start <= end).then_some(self.between)? {
            true => [start..end, 0..0],
            false => [
                0..left.first().map_or(0, |node| node.start),
                right.first().map_or(0..0, |node| node.end..flat.len()),
            ],
        };
        Some(flat.within(ranges, |node| spec.matches(node)))
    }
}
