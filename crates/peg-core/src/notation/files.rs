//! Reads a grammar and the files that it imports, and finds what each name in them means.
//!
//! Until an error is [located](Files::locate), its span counts as if the files were joined.

use std::io;
use std::ops::Range;
use std::path::{Component, Path, PathBuf};

use hashbrown::HashSet;

use super::cursor::{ReadResult, syntax_error};
use super::standard::white_space;
use super::statements::{NotationReader, Statement, qualified};
use crate::definition::{Expr, ExprKind, GrammarDraft, GrammarError, GrammarErrorKind, Rule, abbreviates};

/// Files that each import the next into two namespaces would double the grammar each time.
const MOST_FILES: usize = 1000;
const MOST_NESTED: usize = 64;

type ReadFile<'a> = &'a mut dyn FnMut(&Path) -> io::Result<String>;

/// What the text of an extension needs to know of the grammar that it extends, to resolve its names.
pub(crate) trait BaseNames {
    /// Whether a rule, with or without parameters, has this full name.
    fn defines(&self, name: &str) -> bool;
    fn tree_types(&self) -> Vec<String>;
}

/// The files of one grammar, kept so that an error can be given its file and line.
pub(crate) struct Files<'a> {
    read: Option<ReadFile<'a>>,
    files: Vec<GrammarFile>,
    /// Each file that has been imported, with the namespace that it went into.
    seen: HashSet<(PathBuf, String)>,
    /// Those that are being read.
    open: Vec<PathBuf>,
    /// An import's statements stand in its place, so that what extends its rules comes after them.
    statements: Vec<Statement>,
    has_caseless_classes: bool,
}

struct GrammarFile {
    path: Option<PathBuf>,
    text: String,
    offset: usize,
}

impl<'a> Files<'a> {
    pub(crate) fn new(read: Option<ReadFile<'a>>) -> Self {
        let (files, seen, open, statements) = Default::default();
        Self { read, files, seen, open, statements, has_caseless_classes: false }
    }

    pub(crate) fn load(&mut self, path: &Path) -> ReadResult<GrammarDraft> {
        self.draft(None, |this| this.import(path, "", None))
    }

    pub(crate) fn read(&mut self, base: Option<&dyn BaseNames>, text: &str) -> ReadResult<GrammarDraft> {
        self.draft(base, |this| this.add(None, text.into(), ""))
    }

    /// `[a-z]i` is a class and a reference, if there is a rule `i`. That is known only once all is read, so a grammar
    /// that refers to `i` and does not define it is read again.
    fn draft(
        &mut self,
        base: Option<&dyn BaseNames>,
        add: impl Fn(&mut Self) -> ReadResult<()>,
    ) -> ReadResult<GrammarDraft> {
        add(self)?;
        let draft = self.resolved(base)?;
        if !self.files.iter().any(|file| file.text.contains("]i")) || !lacks_rule(&draft, base, "i") {
            return Ok(draft);
        }
        *self = Self { has_caseless_classes: true, ..Self::new(self.read.take()) };
        add(self)?;
        self.resolved(base)
    }

    /// The span of the file that was read first.
    pub(crate) fn first(&self) -> Range<usize> {
        0..self.files.first().map_or(0, |file| file.text.len())
    }

    /// The file that `offset` lies in, the offset in that file, and its text from there on.
    pub(super) fn text_at(&self, offset: usize) -> Option<(&Path, usize, &str)> {
        let file = self.files.iter().rfind(|file| file.offset <= offset)?;
        Some((file.path.as_deref()?, offset - file.offset, file.text.get(offset - file.offset..)?))
    }

    pub(crate) fn locate(&self, error: GrammarError) -> GrammarError {
        match error.span().and_then(|span| self.files.iter().rfind(|file| file.offset <= span.start)) {
            Some(file) => error.located_in(&file.text, file.offset, file.path.as_deref()),
            None => error,
        }
    }

    fn import(&mut self, path: &Path, namespace: &str, span: Option<Range<usize>>) -> ReadResult<()> {
        let refuse =
            |message: String| Err(GrammarError::new(GrammarErrorKind::Import, message, span.clone()));
        let (key, shown) = (normalised(path), path.display());
        if !self.seen.insert((key.clone(), namespace.into())) {
            return Ok(());
        } else if self.open.contains(&key) {
            return refuse(format!("{shown} would be imported into its own namespace without end"));
        } else if self.files.len() == MOST_FILES || self.open.len() == MOST_NESTED {
            return refuse(format!(
                "a grammar has at most {MOST_FILES} files, which nest at most {MOST_NESTED} deep"
            ));
        }
        let text = match self.read.as_mut().map(|read| read(path)) {
            Some(Ok(text)) => text,
            Some(Err(error)) => return refuse(format!("cannot read {shown}: {error}")),
            None => return refuse("only a grammar that is loaded from a file can import another".into()),
        };
        self.open.push(key);
        self.add(Some(path), text, namespace).inspect(|()| _ = self.open.pop())
    }

    fn add(&mut self, path: Option<&Path>, text: String, namespace: &str) -> ReadResult<()> {
        let offset = self.files.last().map_or(0, |last| last.offset + last.text.len() + 1);
        let mut reader = NotationReader::new(&text, namespace);
        reader.cursor.has_caseless_classes = self.has_caseless_classes;
        let statements = reader.file();
        self.files.push(GrammarFile { path: path.map(Path::to_owned), text, offset });
        let shift = |span: Range<usize>| span.start + offset..span.end + offset;
        for mut statement in statements.map_err(|error| error.shifted(offset))? {
            if let Statement::Import { path: imported, namespace, span } = statement {
                let folder = path.and_then(Path::parent).unwrap_or(Path::new(""));
                self.import(&folder.join(imported), &namespace, Some(shift(span)))?;
                continue;
            }
            if offset > 0 {
                statement.rewrite(&mut |part| part.span().map(shift).into_iter().fold(part, Expr::with_span));
                if let Statement::Define { rule, .. } = &mut statement {
                    rule.span = rule.span.take().map(shift);
                }
            }
            self.statements.push(statement);
        }
        Ok(())
    }

    fn resolved(&mut self, base: Option<&dyn BaseNames>) -> ReadResult<GrammarDraft> {
        let (mut statements, mut draft) = (std::mem::take(&mut self.statements), GrammarDraft::default());
        self.put_start_first(&mut statements);
        let (mut rules, mut types) = (HashSet::new(), HashSet::new());
        if statements.iter().any(Statement::needs_names) {
            for statement in &statements {
                match statement {
                    Statement::Define { rule, .. } => _ = rules.insert(rule.name.clone()),
                    Statement::TreeType(name) => _ = types.insert(name.clone()),
                    _ => {}
                }
            }
            types.extend(base.into_iter().flat_map(BaseNames::tree_types));
        }
        let is_rule = |name: &str| rules.contains(name) || base.is_some_and(|base| base.defines(name));
        for mut statement in statements {
            if statement.needs_names() {
                statement.resolve(&is_rule, &|name| types.contains(name))?;
            }
            match statement {
                Statement::Define { rule, .. } => draft.define(rule),
                Statement::Extend { target, change, .. } => draft.changes.push((target, change)),
                Statement::TreeType(_) | Statement::Import { .. } => {}
            }
        }
        Ok(draft)
    }

    /// The start rule is the first of the first file, or in the standard notation one that is called `Start`.
    fn put_start_first(&self, statements: &mut [Statement]) {
        let own = || {
            statements.iter().enumerate().filter_map(|(index, statement)| match statement {
                Statement::Define { rule, is_standard, .. }
                    if rule.parameters.is_empty()
                        && rule.span.as_ref().is_some_and(|it| self.first().contains(&it.start)) =>
                {
                    Some((index, *is_standard && abbreviates("Start", &rule.name)))
                }
                _ => None,
            })
        };
        if let Some((start, _)) = own().find(|(_, is_named)| *is_named).or_else(|| own().next()) {
            statements[..=start].rotate_right(1);
        }
    }
}

impl Statement {
    fn needs_names(&self) -> bool {
        match self {
            Self::Define { scope, is_standard, .. } => *is_standard || !scope.is_empty(),
            Self::Extend { scope, .. } => !scope.is_empty(),
            Self::TreeType(_) | Self::Import { .. } => false,
        }
    }

    fn rewrite(&mut self, change_part: &mut dyn FnMut(Expr) -> Expr) {
        match self {
            Self::Define { rule, .. } => rule.rewrite(change_part),
            Self::Extend { target, change, .. } => {
                for expr in [target].into_iter().chain(change.expr_mut()) {
                    *expr = expr.clone().rewrite(change_part);
                }
            }
            Self::TreeType(_) | Self::Import { .. } => {}
        }
    }

    fn resolve(&mut self, is_rule: &dyn Fn(&str) -> bool, is_type: &dyn Fn(&str) -> bool) -> ReadResult<()> {
        let (scope, parameters, is_standard) = match self {
            Self::Define { rule, scope, is_standard } => {
                if let Some(name) = rule.traits.tree_type.as_mut().filter(|_| *is_standard) {
                    let message = format!("`{name}` is not a tree type; declare it with `tree {name};`");
                    let unknown = || syntax_error(message, rule.span.clone().unwrap_or_default());
                    *name = look_up(scope, name, is_type).ok_or_else(unknown)?.into();
                }
                (scope.clone(), rule.parameters.clone(), *is_standard)
            }
            Self::Extend { scope, .. } => (scope.clone(), Vec::new(), false),
            Self::TreeType(_) | Self::Import { .. } => return Ok(()),
        };
        self.rewrite(&mut |mut part| {
            if let Some(name) = part.reference_mut().filter(|name| !parameters.contains(name)) {
                match look_up(&scope, name, is_rule) {
                    Some(found) => *name = found,
                    None if is_standard && name == "_" => {
                        return part.span().into_iter().fold(white_space(), Expr::with_span);
                    }
                    None => {}
                }
            }
            part
        });
        Ok(())
    }
}

/// Whether `draft` refers to `name`, and nothing has that name in any namespace.
fn lacks_rule(draft: &GrammarDraft, base: Option<&dyn BaseNames>, name: &str) -> bool {
    let exprs =
        draft.rules.iter().flat_map(Rule::exprs).chain(draft.changes.iter().filter_map(|(_, it)| it.expr()));
    let mut references = exprs
        .flat_map(Expr::descendants)
        .filter_map(|part| match part.kind() {
            ExprKind::Rule(rule) if abbreviates(name, rule) => Some(rule),
            _ => None,
        })
        .peekable();
    let has_it = |rule: &Rule| abbreviates(name, &rule.name) || rule.parameters.iter().any(|it| it == name);
    references.peek().is_some()
        && !references.any(|rule| base.is_some_and(|base| base.defines(rule)))
        && !draft.rules.iter().any(has_it)
}

/// What `name` means in `scope`: the innermost that exists.
fn look_up(scope: &str, name: &str, exists: &dyn Fn(&str) -> bool) -> Option<String> {
    let scopes = std::iter::successors(Some(scope), |scope| scope.rsplit_once('.').map(|(outer, _)| outer));
    scopes.chain([""]).map(|scope| qualified(scope, name)).find(|name| exists(name))
}

fn normalised(path: &Path) -> PathBuf {
    path.components().fold(PathBuf::new(), |mut path, part| {
        match part {
            Component::CurDir => {}
            Component::ParentDir if path.file_name().is_some() => _ = path.pop(),
            _ => path.push(part),
        }
        path
    })
}
