//! Lists the matches of the `@indexed` rules by reading the records in a row, without walking the tree.
//!
//! The table of kinds knows which chains hold such a rule. A token with one inside is never scanned, so every
//! match has a record.

use super::kinds::{ABANDONED, KindId};
use super::node::Node;
use super::storage::Tree;

impl Tree<'_> {
    /// The matches of the rules marked `@indexed`, each after those inside it and those before it. This is
    /// much faster than a search, which also has to look inside every token.
    ///
    /// ```
    /// use peg_core::{Grammar, Parser};
    ///
    /// let tree = Parser::new(&Grammar::new(r#"@indexed list ::= "(" list* ")""#)?).parse("(()())")?;
    /// assert_eq!(tree.indexed().iter().map(|list| list.span()).collect::<Vec<_>>(), [1..3, 3..5, 0..6]);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn indexed(&self) -> Vec<Node<'_>> {
        let mut found = Vec::new();
        if self.edited.is_some() {
            let mut work = vec![self.stored_root()];
            while let Some(node) = work.pop() {
                found.extend(node.is_indexed().then_some(node));
                work.extend(node.stored_children());
            }
            found.reverse();
            return found;
        }
        if let Some(records) = self.records.if_plain() {
            for (index, record) in
                records.iter().enumerate().filter(|(_, record)| self.kinds.has_indexed(record.kind()))
            {
                let kept = found.len();
                self.add_indexed(index as u32, record.kind(), &mut found);
                found[kept..].reverse();
            }
            return found;
        }
        // Stretches of records still to read, backwards. A link starts a new one.
        let root = self.records.last_node();
        let mut stretches = vec![(self.records.first_descendant(root), root, self.records.get(root).kind())];
        while let Some((first, mut index, mut kind)) = stretches.pop() {
            loop {
                if self.kinds.has_indexed(kind) {
                    self.add_indexed(index, kind, &mut found);
                }
                let (before, link) = self.records.step_back(index, kind == ABANDONED);
                if let Some((target, target_kind)) = link {
                    stretches
                        .extend((before >= first).then(|| (first, before, self.records.get(before).kind())));
                    stretches.push((self.records.first_descendant(target), target, target_kind));
                    break;
                }
                if before < first {
                    break;
                }
                (index, kind) = (before, self.records.get(before).kind());
            }
        }
        found.reverse();
        found
    }

    /// Adds the indexed nodes of one record, outermost first.
    fn add_indexed<'t>(&'t self, index: u32, kind: KindId, found: &mut Vec<Node<'t>>) {
        self.kinds
            .indexed_in(kind)
            .filter_map(|kind| self.stored(index, kind))
            .for_each(|node| found.push(node));
    }
}
