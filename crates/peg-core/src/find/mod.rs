//! Finders: searches that need no knowledge of where in a tree a rule sits.

mod region;
mod spec;

pub use self::region::Region;
pub use self::spec::Spec;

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
    fn all(&self, spec: &Spec<'_, Self>) -> Vec<Self> {
        search(vec![self.clone()], |node| spec.matches(node), |_| true).collect()
    }

    /// The first of [`all`](Self::all).
    fn first(&self, spec: &Spec<'_, Self>) -> Option<Self> {
        search(vec![self.clone()], |node| spec.matches(node), |_| true).next()
    }

    /// The last of [`all`](Self::all).
    fn last(&self, spec: &Spec<'_, Self>) -> Option<Self> {
        let mut work = vec![self.clone()];
        while let Some(node) = work.pop() {
            if spec.matches(&node) {
                return Some(node);
            }
            work.extend(node.child_nodes());
        }
        None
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
    fn captures(&self, name: &str) -> Vec<Self> {
        let children = self.child_nodes().rev().collect();
        search(children, |node| node.capture_name() == Some(name), |node| node.rule_name().is_none())
            .collect()
    }
}

/// Walks from the end of `work`, and looks inside the nodes that do not fit and that `enters` allows.
fn search<N: Syntax>(
    mut work: Vec<N>,
    fits: impl Fn(&N) -> bool,
    enters: impl Fn(&N) -> bool,
) -> impl Iterator<Item = N> {
    std::iter::from_fn(move || {
        loop {
            let node = work.pop()?;
            if fits(&node) {
                return Some(node);
            }
            if enters(&node) {
                work.extend(node.child_nodes().rev());
            }
        }
    })
}
