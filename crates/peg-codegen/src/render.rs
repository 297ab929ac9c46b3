//! Writes the views as Rust. All other names have their full paths, since a rule may be called `Option`.

use std::collections::{BTreeMap, HashMap};
use std::fmt::{self, Display, Formatter, Write};

use peg_core::{Grammar, Rule};

use crate::children::{Child, Children, Count, Inference, ViewType};
use crate::names::{NamePool, lower, plural, unqualified, upper};

const ALLOW: &str = "#[allow(dead_code, non_camel_case_types, non_snake_case, unreachable_pub, unused_variables, clippy::all)]";
const DERIVE: &str = "#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]";
const NODE: &str = "::peg_core::Node<'t>";
const OPTION: &str = "::core::option::Option";

pub(crate) fn grammar_function(grammar: &Grammar) -> String {
    let lines: String =
        grammar.to_string().lines().map(|line| format!("        {:?},\n", format!("{line}\n"))).collect();
    format!(
        "// Made by peg-codegen. Change the grammar, and not this file.

/// The grammar that these views are for.
{ALLOW}
pub fn grammar() -> ::peg_core::Grammar {{
    static GRAMMAR: ::std::sync::OnceLock<::peg_core::Grammar> = ::std::sync::OnceLock::new();
    let text = concat!(
{lines}    );
    GRAMMAR.get_or_init(|| ::peg_core::Grammar::new(text).expect(\"the grammar was read before\")).clone()
}}
"
    )
}

pub(crate) struct Views {
    /// The rules that make nodes.
    rules: Vec<Rule>,
    /// Each with the indices of its rules.
    tree_types: BTreeMap<String, Vec<usize>>,
    inference: Inference,
    /// The name of each type, and the same in snake case.
    names: HashMap<ViewType, (String, String)>,
}

impl Views {
    /// The numbers of the hooks are those that `peg_core::HookWalk` gives.
    fn visitor(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let mut rules: Vec<&Rule> = self.rules.iter().collect();
        rules.sort_by_key(|rule| rule.node_name());
        let (mut names, mut hooks, mut arms) = (String::new(), String::new(), String::new());
        for (index, rule) in rules.into_iter().enumerate() {
            let ((name, lower), enter, leave) = (self.name_of(rule), 2 * index, 2 * index + 1);
            writeln!(names, "            {:?},", rule.node_name())?;
            writeln!(
                hooks,
                "    /// Is called before the children of `view`, which are visited if it returns `true`.
    fn enter_{lower}(&mut self, view: {name}<'t>) -> bool {{
        ::peg_core::IdleHooks::note::<Self>(&IDLE_HOOKS_OF_VISITORS, {enter});
        true
    }}

    /// Is called after the children of `view`.
    fn leave_{lower}(&mut self, view: {name}<'t>) {{
        ::peg_core::IdleHooks::note::<Self>(&IDLE_HOOKS_OF_VISITORS, {leave});
    }}
"
            )?;
            writeln!(
                arms,
                "                {enter} => walk.go_inside(self.enter_{lower}({name} {{ node }})),"
            )?;
            writeln!(arms, "                {leave} => self.leave_{lower}({name} {{ node }}),")?;
        }
        write!(
            f,
            "
::std::thread_local! {{
    static IDLE_HOOKS_OF_VISITORS: ::peg_core::IdleHooks = ::core::default::Default::default();
}}

/// Is told of each node of a tree, in order. A walk spends time only on the rules whose hooks are overridden.
{ALLOW}
pub trait Visitor<'t> {{
{hooks}    /// Visits `root` and all that is in it, without recursion.
    fn walk(&mut self, root: impl ::peg_core::View<'t>) where Self: ::core::marker::Sized {{
        static RULES: &[&::core::primitive::str] = &[
{names}        ];
        let mut walk = ::peg_core::HookWalk::new::<Self>(root.node(), RULES, &IDLE_HOOKS_OF_VISITORS);
        while let ::core::option::Option::Some((hook, node)) = walk.next() {{
            match hook {{
{arms}                _ => {{}}
            }}
        }}
    }}
}}
"
        )
    }

    pub(crate) fn of(grammar: &Grammar) -> Self {
        let inference = Inference::of(grammar);
        let rules = grammar.rule_names().filter_map(|name| grammar.rule(name));
        let rules: Vec<Rule> =
            rules.filter(|rule| inference.viewed(rule).is_some_and(|it| it.name() == rule.name())).collect();
        let mut tree_types = BTreeMap::<String, Vec<usize>>::new();
        for (index, name) in
            rules.iter().enumerate().filter_map(|(index, rule)| Some((index, rule.tree_type()?)))
        {
            tree_types.entry(name.into()).or_default().push(index);
        }

        let trees = tree_types.keys().map(|name| (ViewType::Tree(name.clone()), &**name));
        let all: Vec<(ViewType, &str)> = trees
            .chain(rules.iter().map(|it| (ViewType::Rule(it.node_name().into()), it.node_name())))
            .collect();
        let mut uses = HashMap::<String, usize>::new();
        all.iter().for_each(|(_, name)| *uses.entry(upper(&unqualified(name))).or_default() += 1);
        let (mut types, mut functions, mut names) =
            (NamePool::besides(&["Visitor"]), NamePool::besides(&[]), HashMap::new());
        for (key, name) in all {
            let short =
                Some(unqualified(name)).filter(|short| uses[&upper(short)] == 1).unwrap_or(name.into());
            let type_name = types.claim(upper(&short));
            if let ViewType::Tree(_) = key {
                types.claim(format!("{type_name}Evaluator"));
                functions.claim(format!("evaluate_{}", lower(&short)));
            }
            names.insert(key, (type_name, functions.claim(lower(&short))));
        }
        Self { rules, tree_types, inference, names }
    }

    fn name_of(&self, rule: &Rule) -> &(String, String) {
        &self.names[&ViewType::Rule(rule.node_name().into())]
    }

    fn rule(&self, f: &mut Formatter<'_>, rule: &Rule) -> fmt::Result {
        let (name, text) = (&self.name_of(rule).0, rule.node_name());
        writeln!(
            f,
            "
#[doc = {:?}]
{ALLOW}
{DERIVE}
#[repr(transparent)]
pub struct {name}<'t> {{
    node: {NODE},
}}

impl<'t> ::peg_core::View<'t> for {name}<'t> {{
    fn cast(node: {NODE}) -> {OPTION}<Self> {{
        (node.name() == {text:?} && !node.is_capture() && !node.is_error()).then_some(Self {{ node }})
    }}

    fn node(self) -> {NODE} {{
        self.node
    }}
}}

{ALLOW}
impl<'t> {name}<'t> {{",
            format!("A match of this rule:\n\n~~~~text\n{rule}\n~~~~")
        )?;
        if rule.is_numbered() {
            writeln!(f, "    /// The index of the alternative that it took, from 0.")?;
            writeln!(
                f,
                "    pub fn alternative(self) -> usize {{\n        self.node.alternative().unwrap_or(0)\n    }}"
            )?;
        }
        let (children, mut names) = (
            self.inference.children(rule),
            NamePool::besides(&["alternative", "cast", "clone", "node", "text"]),
        );
        // A capture has the first claim to its name.
        for (child, &count) in children.iter().rev() {
            match child {
                Child::Capture(capture) => {
                    self.capture(f, &names.claim(lower(capture)), capture, &children)?
                }
                Child::Direct(held) if let Some((type_name, name)) = self.names.get(held) => {
                    let name = name.trim_end_matches('_');
                    let name = names.claim(if count.many { plural(name) } else { name.into() });
                    let item = format!("{type_name}<'t>");
                    accessor(f, &format!("Its `{type_name}`."), &name, &item, "self.node.children()", count)?;
                }
                _ => {}
            }
        }
        writeln!(f, "}}")
    }

    fn capture(&self, f: &mut Formatter<'_>, name: &str, capture: &str, children: &Children) -> fmt::Result {
        let captures = format!("::peg_core::Syntax::captures(&self.node, {capture:?}).into_iter()");
        let first = Child::Captured(capture.into(), ViewType::Rule(String::new()));
        let held = children.range(first..).map_while(|(child, count)| match child {
            Child::Captured(by, held) if by == capture => {
                Some(self.names.get(held).map(|names| (names, *count)))
            }
            _ => None,
        });
        let held = held.flatten();
        match held.collect::<Vec<_>>()[..] {
            [((type_name, _), count)] => {
                let (doc, nodes) = (
                    format!("The `{type_name}` that it captures."),
                    format!("{captures}.flat_map(|it| it.children())"),
                );
                accessor(f, &doc, name, &format!("{type_name}<'t>"), &nodes, count)
            }
            _ => {
                accessor(f, "Its capture.", name, NODE, &captures, children[&Child::Capture(capture.into())])
            }
        }
    }

    fn tree_type(&self, f: &mut Formatter<'_>, tree_type: &str) -> fmt::Result {
        let (name, lower) = &self.names[&ViewType::Tree(tree_type.into())];
        let each = |line: &dyn Fn(&str, &str) -> String| -> String {
            let members = self.tree_types[tree_type].iter().map(|&index| &self.rules[index]);
            members.map(|rule| self.name_of(rule)).map(|(member, lower)| line(member, lower) + "\n").collect()
        };
        write!(
            f,
            "
/// A match of any rule of this tree type.
{ALLOW}
{DERIVE}
pub enum {name}<'t> {{
{}}}

{ALLOW}
impl<'t> ::peg_core::View<'t> for {name}<'t> {{
    fn cast(node: {NODE}) -> {OPTION}<Self> {{
        None
{}    }}

    fn node(self) -> {NODE} {{
        match self {{
{}        }}
    }}
}}

/// Gives a value for each kind of `{name}`.
{ALLOW}
pub trait {name}Evaluator<'t> {{
    /// What it gives.
    type Output;

{}    /// Calls the method for `view`.
    fn evaluate_{}(&mut self, view: {name}<'t>) -> Self::Output {{
        match view {{
{}        }}
    }}
}}
",
            each(&|it, _| format!("    /// One of those rules.\n    {it}({it}<'t>),")),
            each(&|it, _| format!("            .or_else(|| ::peg_core::View::cast(node).map(Self::{it}))")),
            each(&|it, _| format!("            Self::{it}(view) => view.node,")),
            each(&|it, lower| format!(
                "    /// The value of `view`.\n    fn {lower}(&mut self, view: {it}<'t>) -> Self::Output;\n"
            )),
            lower.trim_end_matches('_'),
            each(&|it, lower| format!("            {name}::{it}(view) => self.{lower}(view),")),
        )
    }
}

/// A method that gives those of `nodes` that are an `item`.
fn accessor(
    f: &mut Formatter<'_>,
    doc: &str,
    name: &str,
    item: &str,
    nodes: &str,
    count: Count,
) -> fmt::Result {
    let (result, end) = match count {
        Count { many: true, .. } => {
            (format!("impl ::core::iter::DoubleEndedIterator<Item = {item}> + use<'t>"), "")
        }
        Count { required: true, .. } => (item.into(), ".next().expect(\"the grammar requires this child\")"),
        _ => (format!("{OPTION}<{item}>"), ".next()"),
    };
    let body = format!("{nodes}.filter_map(::peg_core::View::cast){end}");
    writeln!(f, "    /// {doc}\n    pub fn {name}(self) -> {result} {{\n        {body}\n    }}")
}

impl Display for Views {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        self.rules.iter().try_for_each(|rule| self.rule(f, rule))?;
        self.tree_types.keys().try_for_each(|name| self.tree_type(f, name))?;
        self.visitor(f)
    }
}
