//! What a class has, with all that it inherits (JLS 8.2, 8.4.8, 9.2).

use std::sync::Arc;

use super::class::{Access, Answer, Class, Found, JavaNamespace, METHOD, Member, Supertype};

/// No more supertypes than this are looked at, so a cycle ends too.
const MOST_SUPERTYPES: usize = 512;

/// A class and all its supertypes.
pub(crate) struct Lineage {
    /// Each class is followed by its own supertypes.
    ancestors: Vec<Ancestor>,
}

struct Ancestor {
    /// Or the name of a class that is not known.
    class: Result<Arc<Class>, String>,
    depth: usize,
    /// It and all the classes on the way to it lie in one package.
    is_near: bool,
}

impl Lineage {
    /// `resolve` finds a supertype of a class.
    pub(super) fn of(
        class: Arc<Class>,
        object: Option<Arc<Class>>,
        mut resolve: impl FnMut(&Class, &Supertype) -> Result<Arc<Class>, String>,
    ) -> Self {
        let package = class.package.clone();
        let mut work = Vec::from_iter(object.map(|it| Ancestor { class: Ok(it), depth: 1, is_near: false }));
        work.push(Ancestor { class: Ok(class), depth: 0, is_near: true });
        let mut ancestors = Vec::new();
        while let Some(mut next) = work.pop() {
            if let Ok(class) = &next.class {
                if ancestors.len() + work.len() > MOST_SUPERTYPES {
                    next.class = Err(class.name.clone());
                } else {
                    work.extend(class.supertypes.iter().rev().map(|supertype| {
                        let class = resolve(class, supertype);
                        let is_near = next.is_near && class.as_ref().is_ok_and(|it| it.package == package);
                        Ancestor { class, depth: next.depth + 1, is_near }
                    }));
                }
            }
            ancestors.push(next);
        }
        Self { ancestors }
    }

    /// The members called `name` that code inside the class sees.
    pub(crate) fn find(&self, name: &str, space: JavaNamespace) -> Answer {
        self.search(name, space, 0, |_, _| true)
    }

    /// The same without those that the class declares itself.
    pub(crate) fn find_inherited(&self, name: &str, space: JavaNamespace) -> Answer {
        self.search(name, space, 1, |_, _| true)
    }

    /// The names of the members of all its supertypes.
    pub(crate) fn names(&self) -> impl Iterator<Item = &str> {
        let classes = self.ancestors[1..].iter().filter_map(|it| it.class.as_ref().ok());
        classes.flat_map(|class| &class.members).map(|member| &*member.name)
    }

    /// Those that a file of `package` can import (JLS 7.5).
    pub(super) fn find_importable(&self, name: &str, space: JavaNamespace, package: &str) -> Answer {
        self.search(name, space, 0, |class, member| {
            (member.is_static || space == super::class::TYPE)
                && (member.access == Access::Public
                    || member.access > Access::Private && class.package == package)
        })
    }

    fn search(
        &self,
        name: &str,
        space: JavaNamespace,
        first: usize,
        counts: impl Fn(&Class, &Member) -> bool,
    ) -> Answer {
        let (mut found, mut unknown, mut hidden_below) = (None::<Found>, None, usize::MAX);
        let in_interface = self.ancestors[0].class.as_ref().is_ok_and(|class| class.is_interface);
        for Ancestor { class, depth, is_near } in &self.ancestors[first..] {
            if *depth > hidden_below {
                continue;
            }
            hidden_below = usize::MAX;
            let class = match class {
                Ok(class) => class,
                Err(name) => {
                    unknown = unknown.or(Some(name));
                    continue;
                }
            };
            unknown = unknown.or(class.is_open.then_some(&class.name));
            for member in class.declared(name, space) {
                let is_inherited = match member.access {
                    Access::Private => false,
                    Access::Package => *is_near,
                    // An interface has only the public methods of `Object`.
                    Access::Protected => !in_interface,
                    Access::Public => !(space == METHOD && class.is_interface && member.is_static),
                };
                if (*depth == 0 || is_inherited) && counts(class, member) {
                    found
                        .get_or_insert_with(|| Found { owner: class.name.clone(), ..Found::default() })
                        .add(member);
                }
                // A field or a class hides those further up, even if it is private. Methods overload each other.
                hidden_below = if space == METHOD { usize::MAX } else { *depth };
            }
        }
        found.map(Answer::Yes).or_else(|| unknown.cloned().map(Answer::Unknown)).unwrap_or(Answer::No)
    }
}
