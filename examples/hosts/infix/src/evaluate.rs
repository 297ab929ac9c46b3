//! Evaluates a program that has no macros left.

use std::cell::OnceCell;
use std::rc::Rc;

use peg_core::{LineColumn, Node};

/// It recurses over the tree, and so must stop before the stack ends.
const MAX_DEPTH: usize = 400;

#[derive(Clone)]
enum Value<'t> {
    Number(f64),
    Text(&'t str),
    /// A match of `function` or `lambda`, with the names that it sees.
    Function(Node<'t>, Names<'t>),
    BuiltIn(&'t str),
}

/// The innermost name first. A function is given its value after its name, so that it can call itself.
#[derive(Clone, Default)]
struct Names<'t>(Option<Rc<(&'t str, OnceCell<Value<'t>>, Names<'t>)>>);

impl<'t> Names<'t> {
    fn bind(&mut self, name: Node<'t>, value: impl FnOnce(&Self) -> Value<'t>) {
        let entry = Rc::new((text(name), OnceCell::new(), self.clone()));
        self.0 = Some(entry.clone());
        entry.1.get_or_init(|| value(self));
    }

    fn get(&self, name: &str) -> Option<Value<'t>> {
        let mut entries = std::iter::successors(self.0.as_ref(), |entry| entry.2.0.as_ref());
        entries.find(|entry| entry.0 == name)?.1.get().cloned()
    }
}

fn text(token: Node<'_>) -> &str {
    token.without_trailing("spacing").0
}

pub(crate) fn program(root: Node<'_>) -> Result<String, String> {
    let mut printed = String::new();
    evaluate(root, &mut Names::default(), &mut printed, 0).map(|_| printed)
}

fn evaluate<'t>(
    node: Node<'t>,
    names: &mut Names<'t>,
    printed: &mut String,
    depth: usize,
) -> Result<Value<'t>, String> {
    let node = node.innermost();
    let fail =
        |why: &str| format!("line {}: {why}", LineColumn::of(node.tree().text(), node.span().start).line);
    if depth > MAX_DEPTH {
        return Err(fail("this is nested too deeply"));
    }
    let number = |value: Value<'t>| {
        if let Value::Number(it) = value { Ok(it) } else { Err(fail("this needs a number")) }
    };
    let parts: Vec<Node<'t>> = node.children().collect();
    let mut inner = |part: Node<'t>, names: &mut Names<'t>| evaluate(part, names, printed, depth + 1);
    Ok(match (node.name(), &parts[..]) {
        ("number", _) => Value::Number(text(node).parse().map_err(|_| fail("this is no number"))?),
        ("string", _) => Value::Text(text(node).trim_matches('"')),
        ("identifier", _) => match (names.get(text(node)), text(node)) {
            (Some(value), _) => value,
            (None, name @ ("print" | "pow" | "log")) => Value::BuiltIn(name),
            (None, name) => return Err(fail(&format!("`{name}` is not defined"))),
        },
        ("program" | "block", _) => {
            let (mut names, mut items) = (
                names.clone(),
                parts.iter().filter(|part| part.name() == "item" && part.innermost().name() != "semi"),
            );
            items.try_fold(Value::Text(""), |_, &item| inner(item, &mut names))?
        }
        ("variable", &[_, name, _, value]) => {
            let value = inner(value, names)?;
            names.bind(name, |_| value);
            Value::Text("")
        }
        ("function", &[_, name, ..]) => {
            names.bind(name, |names| Value::Function(node, names.clone()));
            Value::Text("")
        }
        ("lambda", _) => Value::Function(node, names.clone()),
        ("group", &[_, value, _]) => inner(value, names)?,
        ("conditional", &[_, test, then, ref otherwise @ ..]) => {
            match (number(inner(test, names)?)? != 0.0, otherwise) {
                (true, _) => inner(then, names)?,
                (false, &[_, otherwise]) => inner(otherwise, names)?,
                _ => Value::Text(""),
            }
        }
        ("unary", &[_, operand]) => Value::Number(-number(inner(operand, names)?)?),
        ("call", &[callee, arguments]) => {
            let callee = inner(callee, names)?;
            let values = arguments.children().filter(|part| !part.is_token()).map(|part| inner(part, names));
            match (callee, &values.collect::<Result<Vec<_>, _>>()?[..]) {
                (Value::BuiltIn("pow"), [Value::Number(base), Value::Number(power)]) => {
                    Value::Number(base.powf(*power))
                }
                (Value::BuiltIn("log"), [Value::Number(value)]) => Value::Number(value.ln()),
                (Value::BuiltIn("print"), values) => {
                    *printed += &(values.iter().map(show).collect::<Vec<_>>().join(" ") + "\n");
                    Value::Text("")
                }
                (Value::Function(function, mut names), values)
                    if let [.., parameters, body] = function.children().collect::<Vec<_>>()[..] =>
                {
                    let parameters = parameters.children().filter(|part| part.name() == "identifier");
                    parameters.zip(values).for_each(|(name, value)| names.bind(name, |_| value.clone()));
                    inner(body, &mut names)?
                }
                _ => return Err(fail("this cannot be called with these arguments")),
            }
        }
        (_, &[left, operator, right]) => {
            let (left, right) = (number(inner(left, names)?)?, number(inner(right, names)?)?);
            Value::Number(match text(operator) {
                "+" => left + right,
                "-" => left - right,
                "*" => left * right,
                "/" => left / right,
                "<" => (left < right).into(),
                ">" => (left > right).into(),
                _ => (left == right).into(),
            })
        }
        _ => Value::Text(""),
    })
}

fn show(value: &Value<'_>) -> String {
    match value {
        Value::Number(number) => ((number * 1000.0).round() / 1000.0).to_string(),
        Value::Text(text) => (*text).into(),
        Value::Function(..) | Value::BuiltIn(_) => "a function".into(),
    }
}
