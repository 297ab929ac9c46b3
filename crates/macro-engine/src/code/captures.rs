//! Finds the captures of a match.

use std::borrow::Cow;

use smallvec::SmallVec;

use super::matches::{Match, Repr};

impl Match {
    /// The matches that the captures called `name` hold, in order. Captures inside another rule belong to that rule,
    /// and are left out.
    ///
    /// ```
    /// # use macro_engine::toy;
    /// let document = toy::parse(r#"macro All as atom : "@all" (x:number)+ { `atom[ 0 ]` } @all 1 2;"#)?;
    /// let (call, _) = document.calls().next().unwrap();
    /// assert_eq!(call.captured("x").iter().map(|x| x.text()).collect::<Vec<_>>(), ["1", "2"]);
    /// # Ok::<(), macro_engine::Diagnostic>(())
    /// ```
    pub fn captured(&self, name: &str) -> Vec<Match> {
        let mut found = Vec::new();
        self.each_capture(&mut |capture| {
            if capture.capture_name() == Some(name) {
                found.push(held_by(capture));
            }
        });
        found
    }

    /// Visits the captures of this match in order, outer before inner, without entering another rule.
    pub(crate) fn each_capture(&self, visit: &mut dyn FnMut(&Match)) {
        let (mut work, mut next) = (SmallVec::<[Cow<'_, Match>; 4]>::new(), Some(Cow::Borrowed(self)));
        while let Some(holder) = next {
            let first = work.len();
            match &holder {
                Cow::Borrowed(holder) if let Repr::Built(built) = &holder.bare().0 => built
                    .parts
                    .iter()
                    .filter(|part| part.is_any_capture())
                    .for_each(|part| work.push(Cow::Borrowed(part))),
                _ if let Repr::Node(unit, id) = &holder.bare().0 => {
                    let captures = unit.parsed.tree.node(*id).children().filter(|child| child.is_capture());
                    captures.for_each(|capture| {
                        work.push(Cow::Owned(Self(Repr::Node(unit.clone(), capture.id()))))
                    });
                }
                _ => holder
                    .bare()
                    .each_raw_part(|part| work.extend(part.is_any_capture().then_some(Cow::Owned(part)))),
            }
            work[first..].reverse();
            next = work.pop().inspect(|capture| visit(capture));
        }
    }
}

/// The one match that `capture` holds.
pub(crate) fn held_by(capture: &Match) -> Match {
    capture.unwrapped().unwrap_or_else(|| capture.clone())
}
