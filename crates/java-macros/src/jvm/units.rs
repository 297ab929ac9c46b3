//! The Java that runs at expansion time, and how far each piece has got towards running.

use std::collections::BTreeSet;
use std::ops::{Index, IndexMut};
use std::sync::OnceLock;

use cafebabe::FieldAccessFlags;
use macro_engine::{Diagnostic, Place, Source};

use super::cache::ClassFile;

/// Names one of the [`JavaUnits`] of a build. Ids are ordered as their units were added.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct JavaUnitId(usize);

/// One compilation unit: a helper file, a class of a macro file, or a macro's body.
pub(crate) struct JavaUnit {
    /// What the user wrote. Its lines are those of `text`.
    pub(crate) source: Source,
    pub(crate) text: String,
    /// The units that it may refer to.
    pub(crate) needs: Vec<JavaUnitId>,
    /// The name of the macro, if it is a body.
    pub(crate) body_of: Option<String>,
    pub(crate) state: UnitState,
    pub(crate) has_state: OnceLock<bool>,
}

pub(crate) enum UnitState {
    Written,
    Compiled(Vec<ClassFile>),
    /// With whether a call has already reported it.
    Failed(Diagnostic, bool),
}

/// The units of one build. None is ever removed, so an id stays valid.
#[derive(Default)]
pub(crate) struct JavaUnits(Vec<JavaUnit>);

impl Index<JavaUnitId> for JavaUnits {
    type Output = JavaUnit;

    fn index(&self, unit: JavaUnitId) -> &JavaUnit {
        &self.0[unit.0]
    }
}

impl IndexMut<JavaUnitId> for JavaUnits {
    fn index_mut(&mut self, unit: JavaUnitId) -> &mut JavaUnit {
        &mut self.0[unit.0]
    }
}

impl JavaUnits {
    pub(crate) fn add(&mut self, unit: JavaUnit) -> JavaUnitId {
        self.0.push(unit);
        JavaUnitId(self.0.len() - 1)
    }

    pub(crate) fn ids(&self) -> impl Iterator<Item = JavaUnitId> + use<> {
        (0..self.0.len()).map(JavaUnitId)
    }

    pub(crate) fn iter(&self) -> impl Iterator<Item = &JavaUnit> {
        self.0.iter()
    }

    /// `roots` and all that they need.
    pub(crate) fn closure(&self, roots: impl IntoIterator<Item = JavaUnitId>) -> BTreeSet<JavaUnitId> {
        let (mut found, mut work) = (BTreeSet::new(), Vec::from_iter(roots));
        while let Some(unit) = work.pop() {
            if found.insert(unit) {
                work.extend(&self[unit].needs);
            }
        }
        found
    }

    pub(crate) fn bodies(&self) -> impl Iterator<Item = JavaUnitId> {
        self.ids().filter(|&unit| self[unit].body_of.is_some())
    }

    /// Whether `unit`, or one that it needs, may handle the failure of a quotation, or read the position of its result.
    pub(crate) fn must_wait(&self, unit: JavaUnitId) -> bool {
        let signs =
            ["catch", "finally", "concurrent", "\\u00", ".end", ".begin", "AtPos", "at(", "PositionSpec"];
        self.closure([unit]).into_iter().any(|unit| signs.iter().any(|sign| self[unit].text.contains(sign)))
    }

    /// The first of `unit` and what it needs that did not compile.
    pub(crate) fn failed_for(&self, unit: JavaUnitId) -> Option<JavaUnitId> {
        self.closure([unit]).into_iter().find(|&needed| matches!(self[needed].state, UnitState::Failed(..)))
    }

    /// The units that bodies need, that are not compiled yet, and that still can be.
    pub(crate) fn to_compile(&self) -> Vec<JavaUnitId> {
        let wanted = |&unit: &JavaUnitId| {
            matches!(self[unit].state, UnitState::Written) && self.failed_for(unit).is_none()
        };
        self.closure(self.bodies()).into_iter().filter(wanted).collect()
    }

    /// The hash of `unit`, of all that it needs, and of `setting`.
    pub(crate) fn key(&self, unit: JavaUnitId, setting: blake3::Hash) -> blake3::Hash {
        let hash = |unit: JavaUnitId| *blake3::hash(self[unit].text.as_bytes()).as_bytes();
        let mut needed: Vec<[u8; 32]> = self.closure([unit]).into_iter().map(hash).collect();
        needed.sort_unstable();
        blake3::Hasher::new_keyed(setting.as_bytes())
            .update(&hash(unit))
            .update(needed.as_flattened())
            .finalize()
    }

    /// Where the user wrote `line` of `class`, if it is one of these.
    pub(crate) fn place_of(&self, class: &str, line: usize) -> Option<Place> {
        let defines = |unit: &&JavaUnit| matches!(&unit.state, UnitState::Compiled(classes) if classes.iter().any(|(name, _)| name == class));
        self.0.iter().find(defines).map(|unit| unit.place(line, ""))
    }
}

/// What a final field of one of these types holds cannot change.
const IMMUTABLE: [&str; 3] = ["Ljava/lang/String;", "Lparser/Match;", "Ljava/util/regex/Pattern;"];

impl JavaUnit {
    /// Whether it is compiled, and has a static field in which one call can leave something for the next.
    pub(crate) fn has_state(&self) -> bool {
        let UnitState::Compiled(classes) = &self.state else { return false };
        let can_change = |field: &cafebabe::FieldInfo<'_>| {
            let (has, kind) = (|flag| field.access_flags.contains(flag), field.descriptor.to_string());
            let is_constant =
                has(FieldAccessFlags::FINAL) && (kind.len() == 1 || IMMUTABLE.contains(&&*kind));
            has(FieldAccessFlags::STATIC) && !has(FieldAccessFlags::SYNTHETIC) && !is_constant
        };
        let has_state = |(_, bytes): &ClassFile| {
            cafebabe::parse_class(bytes).map_or(true, |class| class.fields.iter().any(can_change))
        };
        *self.has_state.get_or_init(|| classes.iter().any(has_state))
    }

    /// The place of `word` on `line` if it stands there once, or else of all that line.
    pub(crate) fn place(&self, line: usize, word: &str) -> Place {
        let span = self.source.line_span(line);
        let text = &self.source.text()[span.clone()];
        let mut found = text.match_indices(word).map(|(at, _)| span.start + at).filter(|_| !word.is_empty());
        match (found.next(), found.next()) {
            (Some(at), None) => self.source.place(at..at + word.len()),
            _ => self.source.place(span.end - text.trim_start().len()..span.end),
        }
    }
}
