//! Reads a file into statements: rules with their attributes, extensions, tree types and imports.

use std::ops::Range;

use super::cursor::{NotationCursor, ReadResult, syntax_error};
use super::keywords::{FIXITIES, SHAPES, starts_expression};
use crate::definition::{Expr, ExprKind, Fixity, MAX_EXPR_DEPTH, Rule, RuleChange, Shape, Traits};

pub(super) enum Statement {
    /// With the namespace, or the rule, from which its names are looked up.
    Define {
        rule: Rule,
        scope: String,
        is_standard: bool,
    },
    Extend {
        target: Expr,
        change: RuleChange,
        scope: String,
    },
    TreeType(String),
    Import {
        path: String,
        namespace: String,
        span: Range<usize>,
    },
}

pub(super) struct NotationReader<'t> {
    pub(super) cursor: NotationCursor<'t>,
    pub(super) depth: usize,
    /// How deeply binary operators nest in the operands read since it was last reset.
    pub(super) binary_depth: usize,
    /// The namespaces that are open, innermost last. The first is the one that the file is imported into.
    namespaces: Vec<String>,
    /// The name and the parameters of the rule that is being read.
    owner: Option<(String, Vec<String>)>,
    /// The inline rules in that rule.
    inline: Vec<Statement>,
}

pub(super) fn qualified(namespace: &str, name: &str) -> String {
    if namespace.is_empty() { name.into() } else { format!("{namespace}.{name}") }
}

const STANDARD_SIGNS: [(&str, Shape); 4] =
    [("<-", Shape::Node), ("←", Shape::Node), ("==", Shape::Pass), ("=", Shape::Pass)];

impl<'t> NotationReader<'t> {
    pub(super) fn new(text: &'t str, namespace: &str) -> Self {
        let (cursor, namespaces) = (NotationCursor::new(text), vec![namespace.into()]);
        Self { cursor, depth: 0, binary_depth: 0, namespaces, owner: None, inline: Vec::new() }
    }

    pub(super) fn file(mut self) -> ReadResult<Vec<Statement>> {
        let mut statements = Vec::new();
        loop {
            self.cursor.is_standard = false;
            self.cursor.skip_spacing()?;
            match self.cursor.peek() {
                None if self.namespaces.len() == 1 => return Ok(statements),
                None => return Err(self.cursor.expected("`}`")),
                Some('}') if self.namespaces.len() > 1 => {
                    self.namespaces.pop();
                    self.cursor.at += 1;
                }
                _ if self.at_declaration() => statements.extend(self.declaration()?),
                _ => {
                    statements.push(self.rule()?);
                    statements.append(&mut self.inline);
                }
            }
            self.cursor.eat_spaced(";");
        }
    }

    fn namespace(&self) -> &str {
        self.namespaces.last().map_or("", String::as_str)
    }

    /// Whether `namespace`, `tree` or `import` starts a declaration here, and is not the name of a rule.
    fn at_declaration(&self) -> bool {
        let mut ahead = self.cursor.clone();
        match ahead.name() {
            Some("import") => ahead.eat_spaced("\"") || ahead.eat("'"),
            Some("namespace" | "tree") => ahead.skip_spacing().is_ok() && ahead.name().is_some(),
            _ => false,
        }
    }

    fn declaration(&mut self) -> ReadResult<Option<Statement>> {
        let (start, keyword) = (self.cursor.at, self.cursor.name());
        self.cursor.is_standard = true;
        if keyword == Some("import") {
            let (path, span, mut ahead) = (self.cursor.string()?, start..self.cursor.at, self.cursor.clone());
            let mut namespace = self.namespace().to_owned();
            if ahead.skip_spacing().is_ok()
                && ahead.name() == Some("as")
                && ahead.skip_spacing().is_ok()
                && let Some(name) = ahead.name()
            {
                (namespace, self.cursor) = (qualified(&namespace, name), ahead);
            }
            return Ok(Some(Statement::Import { path, namespace, span }));
        }
        let name = self.name()?.0;
        let name = qualified(self.namespace(), &name);
        if keyword == Some("tree") {
            return Ok(Some(Statement::TreeType(name)));
        } else if self.namespaces.len() > MAX_EXPR_DEPTH {
            return Err(syntax_error("this namespace is nested too deeply", start..self.cursor.at));
        }
        self.cursor.expect("{")?;
        self.namespaces.push(name);
        Ok(None)
    }

    /// Whether another statement starts here, which ends the one before it.
    pub(super) fn at_statement(&self) -> bool {
        let mut ahead = self.cursor.clone();
        if ahead.eat("@") {
            return !ahead.name().is_some_and(starts_expression);
        }
        let Ok(Some(name)) = ahead.any_name() else { return false };
        if matches!(&*name, "import" | "namespace" | "tree")
            && self.cursor.starts_line()
            && self.at_declaration()
        {
            // These are no reserved words, so what follows decides.
            let is_read = if name == "import" {
                ahead.string().is_ok()
            } else {
                ahead.eat_spaced("") && ahead.name().is_some()
            };
            let rest = ahead.rest().trim_start_matches([' ', '\t']);
            return is_read
                && match &*name {
                    "import" => {
                        rest.is_empty() || rest.starts_with(['\r', '\n', ';']) || rest.starts_with("as ")
                    }
                    "tree" => self.cursor.is_standard && rest.starts_with(';'),
                    _ => {
                        ahead.eat_spaced("{")
                            && !ahead.eat_spaced("\"")
                            && !matches!(ahead.number(), Ok(Some(_)))
                    }
                };
        }
        if parameters(&mut ahead).is_err() || ahead.skip_spacing().is_err() {
            return false;
        }
        let rest = ahead.rest();
        let has_tree_type = |mut ahead: NotationCursor<'_>| {
            ahead.eat("?");
            ahead.eat_spaced(":") && ahead.eat_spaced("") && ahead.name().is_some() && ahead.eat_spaced("<-")
        };
        rest.starts_with([':', '|', '^', '-', '<', '←', '=', '?'])
            && (["::=", "|=", "^=", "-=", "<-", "←", "="].iter().any(|sign| rest.starts_with(sign))
                || has_tree_type(ahead))
    }

    fn rule(&mut self) -> ReadResult<Statement> {
        self.owner = None;
        let (mut rule, has_attributes) = self.header()?;
        let mut scope = self.namespace().to_owned();
        let written = std::mem::take(&mut rule.name);
        rule.name = qualified(&scope, &written);
        self.owner = Some((rule.name.clone(), rule.parameters.clone()));
        type Make = fn(Expr) -> RuleChange;
        let changes: [(&str, Make); 3] =
            [("|=", RuleChange::Last), ("^=", RuleChange::First), ("-=", RuleChange::Exclude)];
        if !has_attributes
            && rule.parameters.is_empty()
            && let Some((_, make)) = changes.into_iter().find(|(sign, _)| self.cursor.eat(sign))
        {
            let (target, change) =
                (Expr::rule(written).with_span(rule.span.unwrap_or_default()), make(self.choice()?));
            return Ok(Statement::Extend { target, change, scope });
        }
        let rule = self.body(rule)?;
        if !self.inline.is_empty() {
            scope = rule.name.clone();
        }
        Ok(Statement::Define { rule, scope, is_standard: self.cursor.is_standard })
    }

    /// Reads the rule inside `(name ::= …)`, and gives a reference to it. It is named after the rule around it.
    pub(super) fn inline_rule(&mut self) -> ReadResult<Expr> {
        let (start, was_standard) = (self.cursor.at, self.cursor.is_standard);
        let Some((scope, parameters)) = self.owner.clone() else {
            return Err(syntax_error("only the body of a rule can hold an inline rule", start..start));
        };
        let (rule, _) = self.header()?;
        let (name, span) = (rule.name.clone(), rule.span.clone().unwrap_or_default());
        let rule = self.body(Rule { name: qualified(&scope, &name), parameters, ..rule })?;
        // A reference is looked up from the namespace that it stands in.
        let name =
            rule.name.strip_prefix(self.namespace()).map_or(name, |rest| rest.trim_start_matches('.').into());
        let reference = match &rule.parameters[..] {
            [] => Expr::rule(name),
            parameters => ExprKind::Instance(name, parameters.iter().map(Expr::rule).collect()).into(),
        };
        let is_standard = std::mem::replace(&mut self.cursor.is_standard, was_standard);
        self.inline.push(Statement::Define { rule, scope, is_standard });
        Ok(reference.with_span(span))
    }

    /// A rule up to its sign, and whether it has attributes.
    fn header(&mut self) -> ReadResult<(Rule, bool)> {
        let (start, mut rule) = (self.cursor.at, Rule::new("", Expr::choice([])));
        while self.cursor.eat("@") {
            rule = self.attribute(rule)?;
            self.cursor.skip_spacing()?;
        }
        let has_attributes = self.cursor.at > start;
        let (name, span) = self.name()?;
        let parameters = parameters(&mut self.cursor)?;
        self.cursor.skip_spacing()?;
        Ok((Rule { name, parameters, span: Some(span), ..rule }, has_attributes))
    }

    fn body(&mut self, mut rule: Rule) -> ReadResult<Rule> {
        self.cursor.is_standard = !self.cursor.eat("::=");
        if !self.cursor.is_standard {
            self.cursor.skip_spacing()?;
            rule.level = self.level()?;
            return Ok(Rule { body: self.choice()?, ..rule });
        }
        if self.cursor.eat("?") {
            rule.traits.shape = Shape::Collapse;
        }
        if self.cursor.eat_spaced(":") {
            rule = rule.with_tree_type(&self.name()?.0);
        }
        self.cursor.skip_spacing()?;
        let Some((_, shape)) = STANDARD_SIGNS.into_iter().find(|(sign, _)| self.cursor.eat(sign)) else {
            return Err(self.cursor.expected("`::=` or `<-`"));
        };
        if shape == Shape::Pass {
            rule.traits.shape = shape;
        }
        rule.body = self.standard_choice()?;
        let is_choice = |expr: &Expr| matches!(expr.kind(), ExprKind::Choice(_));
        let is_row = matches!(rule.body.kind(), ExprKind::Sequence(parts) if parts.iter().any(is_choice));
        rule.traits.numbered |=
            shape == Shape::Node && !rule.traits.token && (is_row || is_choice(&rule.body));
        Ok(rule)
    }

    fn attribute(&mut self, rule: Rule) -> ReadResult<Rule> {
        let (start, word) = (self.cursor.at - 1, self.cursor.name().unwrap_or_default());
        let rule = match word {
            "token" => return Ok(rule.token()),
            "indexed" => return Ok(rule.indexed()),
            "memo" | "nomemo" => return Ok(rule.memoised(word == "memo")),
            "hook" => return Ok(rule.hook()),
            "scope" => return Ok(rule.scope()),
            "spacing" => return Ok(rule.spacing()),
            "word" => return Ok(rule.word()),
            "numbered" => return Ok(rule.numbered()),
            _ if let Some(&(_, shape)) = SHAPES.iter().find(|(name, _)| *name == word) => {
                return Ok(rule.with_shape(shape));
            }
            "label" => self.cursor.expect("(").and_then(|()| Ok(rule.label(&self.cursor.string()?)))?,
            "tree" => {
                self.cursor.expect("(")?;
                let name = self.name()?.0;
                rule.with_tree_type(&qualified(&self.namespaces[0], &name))
            }
            "as" => {
                self.cursor.expect("(")?;
                let name = self.name()?.0;
                let node_name = Some(qualified(self.namespace(), &name).into());
                Rule { traits: Traits { node_name, ..rule.traits }, ..rule }
            }
            "recover" => {
                self.cursor.expect("(")?;
                let end = self.choice()?;
                rule.with_recovery(end, if self.cursor.eat(",") { self.choice()? } else { Expr::any() })
            }
            _ => {
                let message = "expected `@token`, `@label`, `@spacing`, `@word`, `@recover`, `@pass`, `@hide`, `@cull`, \
                               `@collapse`, `@tree`, `@as`, `@numbered`, `@indexed`, `@memo`, `@nomemo`, `@hook` or `@scope`";
                return Err(syntax_error(message, start..self.cursor.at));
            }
        };
        self.cursor.expect(")").map(|()| rule)
    }

    /// The `@left(operand)` of a precedence level.
    fn level(&mut self) -> ReadResult<Option<(Fixity, Expr)>> {
        let start = self.cursor.at;
        if self.cursor.rest().starts_with("@never") || !self.at_statement() || !self.cursor.eat("@") {
            return Ok(None);
        }
        let name = self.cursor.name();
        let Some(&(_, fixity)) = FIXITIES.iter().find(|(word, _)| Some(*word) == name) else {
            let message = "expected `@left`, `@right`, `@none`, `@prefix`, `@postfix` or `@never`";
            return Err(syntax_error(message, start..self.cursor.at));
        };
        self.cursor.expect("(")?;
        let operand = self.reference()?;
        self.cursor.expect(")")?;
        Ok(Some((fixity, operand)))
    }

    pub(super) fn name(&mut self) -> ReadResult<(String, Range<usize>)> {
        self.cursor.skip_spacing()?;
        let start = self.cursor.at;
        let name = self.cursor.any_name()?.ok_or_else(|| self.cursor.expected("a rule name"))?;
        Ok((name.into(), start..self.cursor.at))
    }
}

/// Whether `<` opens parameters or arguments here.
pub(super) fn opens_list(cursor: &mut NotationCursor<'_>) -> bool {
    !cursor.rest().starts_with("<-") && cursor.eat("<")
}

fn parameters(cursor: &mut NotationCursor<'_>) -> ReadResult<Vec<String>> {
    let mut names = Vec::new();
    if opens_list(cursor) {
        while names.is_empty() || cursor.eat_spaced(",") {
            cursor.skip_spacing()?;
            names.push(cursor.any_name()?.ok_or_else(|| cursor.expected("a parameter"))?.into());
        }
        cursor.expect(">")?;
    }
    Ok(names)
}
