//! Renaming a caller's variables, labels and classes to a macro's own names never changes what it prints.

mod support;

use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::strategy::ValueTree;
use proptest::test_runner::TestRunner;
use support::Folder;

const PROGRAMS: usize = 150;

const MACROS: &str = r#"package m;
import java.util.*;
import java.util.function.IntUnaryOperator;
import static java.lang.Math.*;
macro Keep as statement : "keep" "!" e:parExpression s:statement {
    return `statement[ { int tmp = #e; #s Log.add(tmp); } ]`;
}
macro Twice as statement : "twice" "!" s:statement {
    return `statement[ out: for (int i = 0; i < 2; i++) for (int x : List.of(i)) { #s Log.add(x); continue out; } ]`;
}
macro Guarded as statement : "guarded" "!" s:statement {
    return `statement[ try (Log x = new Log()) { #s throw new Error("" + x.id); } catch (Error i) { #s Log.add(i.getMessage().length()); } ]`;
}
macro Test as statement : "test" "!" e:parExpression s:statement {
    return `statement[ if ((Object) #e instanceof Integer tmp && tmp % 2 == 0) { #s Log.add(tmp); } else #s ]`;
}
macro Boxed as statement : "boxed" "!" e:parExpression s:statement {
    Match declaration = `blockStatement[ class T { int x = 3; <U> int of(U i, int tmp) { return x + tmp + #e; } } ]`;
    return `statement[ { #declaration keep! (new T().of("", 1)) #s } ]`;
}
macro Apply as primaryExpression : "<apply" a:unaryExpression "," b:unaryExpression ">" {
    return `expression[ ((IntUnaryOperator) x -> max(x, #a) + (int) PI + java.lang.Integer.signum(x)).applyAsInt(#b) ]`;
}
"#;

const LOG: &str = "package m;
public class Log implements AutoCloseable {
    public static long sum;
    public int id = 7;
    public static void add(int n) { sum = sum * 31 + n; }
    public void close() { add(id); }
}";

/// Every name in `MACROS`, and the packages that qualify them.
const VARIABLES: [&str; 12] = ["tmp", "i", "x", "PI", "Log", "List", "java", "m", "T", "tmp1", "max", "out"];
const CLASSES: [&str; 7] = ["T", "U", "Log", "List", "Error", "Object", "IntUnaryOperator"];
const LABELS: [&str; 2] = ["out", "out1"];

#[derive(Clone, Debug)]
enum Code {
    /// One of the variables and classes in scope.
    Use(Index),
    /// Text in which each `$` stands for the next of the parts.
    Form(&'static str, Vec<Code>),
    /// The same, with `@` for a new name of this kind, which is in scope in the last part.
    Binds(Kind, Index, &'static str, Vec<Code>),
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Kind {
    Variable,
    Class,
    Label,
}

fn expression() -> BoxedStrategy<Code> {
    let recurse = |inner: BoxedStrategy<Code>| {
        let form = select(&["($ + 2 * $)", "(<apply ($), ($)>)"][..]);
        let two = || prop::collection::vec(inner.clone(), 2);
        prop_oneof![
            3 => (form, two()).prop_map(|(form, parts)| Code::Form(form, parts)),
            1 => (any::<Index>(), two()).prop_map(|(name, parts)| Code::Binds(Kind::Variable, name, "call($, @ -> $)", parts)),
        ]
    };
    any::<Index>().prop_map(Code::Use).prop_recursive(2, 6, 2, recurse).boxed()
}

fn statement() -> BoxedStrategy<Code> {
    let leaf = expression().prop_map(|value| Code::Form("note($);", vec![value]));
    let recurse = |inner: BoxedStrategy<Code>| {
        let calls = [
            "keep! ($) $",
            "test! ($) $",
            "boxed! ($) $",
            "{ note($); twice! $ }",
            "{ note($); guarded! $ }",
        ];
        let binders = [
            (Kind::Variable, "{ int @ = 1 + $; $ }"),
            (Kind::Variable, "for (int @ : new int[] { $ }) $"),
            (Kind::Variable, "if (box($) instanceof Integer @) $"),
            (Kind::Class, "{ note($); class @ { int n = 5; } $ }"),
            (Kind::Label, "@: { note($); $ if (yes()) break @; note(0); }"),
        ];
        let parts = || (expression(), inner.clone()).prop_map(|(value, body)| vec![value, body]);
        prop_oneof![
            4 => (select(calls.to_vec()), parts()).prop_map(|(form, parts)| Code::Form(form, parts)),
            4 => (select(binders.to_vec()), any::<Index>(), parts()).prop_map(|((kind, form), name, parts)| Code::Binds(kind, name, form, parts)),
            1 => prop::collection::vec(inner.clone(), 2).prop_map(|parts| Code::Form("{ $ $ }", parts)),
        ]
    };
    leaf.prop_recursive(7, 200, 1, recurse).boxed()
}

/// With `clashing`, each name is one of the macros' that the caller has not taken yet.
fn write(code: &Code, scope: &[(Kind, String)], clashing: bool) -> String {
    let fill = |form: &str, parts: &[Code], inner: &[(Kind, String)]| {
        let scopes = (1..=parts.len()).map(|count| if count == parts.len() { inner } else { scope });
        let parts = parts.iter().zip(scopes).map(|(part, scope)| write(part, scope, clashing));
        form.split('$')
            .zip(parts.chain([String::new()]))
            .map(|(text, part)| text.to_owned() + &part)
            .collect::<String>()
    };
    match code {
        Code::Use(index) => {
            match index.get(&scope.iter().filter(|(kind, _)| *kind != Kind::Label).collect::<Vec<_>>()) {
                (Kind::Class, name) => format!("new {name}().n"),
                (_, name) => name.clone(),
            }
        }
        Code::Form(form, parts) => fill(form, parts, scope),
        Code::Binds(kind, index, form, parts) => {
            let pool = [&VARIABLES[..], &CLASSES, &LABELS][*kind as usize];
            let is_free = |name: &&&str| !scope.contains(&(*kind, name.to_string()));
            let free: Vec<&&str> = pool.iter().filter(is_free).filter(|_| clashing).collect();
            // The first part may lie in the scope of the name too, and then must not bind it again.
            let name = match free.is_empty() || binds(&parts[0]) {
                true => format!("own{}_{}", scope.len(), index.index(1 << 20)),
                false => index.get(&free).to_string(),
            };
            fill(&form.replace('@', &name), parts, &[scope, &[(*kind, name)]].concat())
        }
    }
}

fn binds(code: &Code) -> bool {
    match code {
        Code::Use(_) => false,
        Code::Form(_, parts) => parts.iter().any(binds),
        Code::Binds(..) => true,
    }
}

fn program(statements: &[Code], clashing: bool) -> String {
    let (field, parameter) = if clashing { ("PI", "x") } else { ("field", "parameter") };
    let scope = [field, parameter].map(|name| (Kind::Variable, name.to_owned()));
    let methods = statements.iter().enumerate().map(|(index, code)| {
        format!("static void f{index}(int {parameter}) {{ {} }}\n", write(code, &scope, clashing))
    });
    let calls =
        (0..statements.len()).map(|index| format!("f{index}({index}); System.out.println(m.Log.sum);\n"));
    format!(
        "package app; require macro m.M:*; public class Main {{ static int {field} = 40;
        static void note(int n) {{ m.Log.add(n); }} static boolean yes() {{ return true; }}
        static Object box(int n) {{ return n; }}
        static int call(int n, java.util.function.IntUnaryOperator f) {{ return f.applyAsInt(n); }}
        {} public static void main(String[] args) {{ {} }} }}",
        methods.collect::<String>(),
        calls.collect::<String>(),
    )
}

#[test]
fn the_names_of_a_caller_do_not_matter() {
    let (mut runner, strategy) = (TestRunner::deterministic(), statement());
    let statements: Vec<Code> =
        (0..PROGRAMS).map(|_| strategy.new_tree(&mut runner).unwrap().current()).collect();
    let [plain, clashing] = [false, true].map(|clashing| {
        let main = program(&statements, clashing);
        let folder =
            Folder::new([("src/m/M.javam", MACROS), ("src/m/Log.java", LOG), ("src/app/Main.java", &main)]);
        folder.expand("").succeeds();
        (folder.run_main("UTF-8"), folder.read("generated/app/Main.java"))
    });
    assert_eq!(plain.0.lines().count(), PROGRAMS);
    assert!(
        ["tmp2", "out1", "java1", "java.lang.Error"].iter().all(|sign| clashing.1.contains(sign)),
        "{}",
        clashing.1
    );
    for (index, (one, other)) in plain.0.lines().zip(clashing.0.lines()).enumerate() {
        assert_eq!(
            one,
            other,
            "in {}",
            clashing.1.lines().find(|line| line.contains(&format!("f{index}("))).unwrap()
        );
    }
}

#[test]
fn imports_on_demand_are_looked_up_on_the_class_path() {
    let folder = Folder::new([
        ("lib/lib/Base.java", "package lib; public class Base { public static int ONE; public int other; }"),
        (
            "lib/lib/Tools.java",
            "package lib; public class Tools extends Base { public static void go(Object... o) {} public enum Kind { A } }",
        ),
        (
            "src/M.javam",
            "import lib.*; import static lib.Tools.*;\nmacro M as statement : \"m\" \"!\" { return `statement[go(ONE, other, Kind.A, Base.class);]`; }",
        ),
        ("src/A.java", "require macro M; class A { class Base {} { m! } }"),
    ]);
    folder.compile("lib", "UTF-8");
    support::Ran::of(folder.jdk("jar").args(["cf", "lib.jar", "-C", "classes", "."])).succeeds();
    for entry in ["classes", "lib.jar"] {
        folder.without_jdk(&format!("expand --classpath {entry}")).succeeds();
        assert_eq!(
            folder.read("generated/A.java"),
            " class A { class Base {} { lib.Tools.go(lib.Tools.ONE, other, lib.Tools.Kind.A, lib.Base.class); } }"
        );
    }
}

#[test]
fn inherited_members_are_looked_up_on_the_class_path() {
    let folder = Folder::new([
        (
            "lib/lib/Root.java",
            "package lib; public class Root { protected int size; protected void show(int n) {} }",
        ),
        ("lib/lib/Base.java", "package lib; public class Base extends Root { private int own; }"),
        (
            "src/M.javam",
            "import lib.Base;\nmacro M as statement : \"m\" \"!\" s:statement { return `statement[new Base() {{ #s }};]`; }",
        ),
        (
            "src/A.java",
            "require macro M; class A { int size, own; void show(int n) { m! show(size + own); } }",
        ),
    ]);
    folder.compile("lib", "UTF-8");
    folder.without_jdk("expand --classpath classes").succeeds();
    let output = folder.read("generated/A.java");
    assert!(output.contains("A.this.show(A.this.size + own);"), "{output}");
}
