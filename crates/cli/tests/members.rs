//! Macros that wrap code in classes of their own, or move it, never change what a program prints.
//!
//! Each random program is written twice: with such calls, and with only their arguments. All its names are those of members
//! that the macros' classes declare or inherit. javac and the JVM are the judges.

mod support;

use fastrand::Rng;
use support::Folder;

const PROGRAMS: u64 = 60;

const MACROS: &str = r#"package m;
import compiler.util.Expansion;
macro Declaring as statement : "declaring" "!" b:block {
    return `statement[ new Object() { int count, size, value; int size() { return -1; } class Node { int id; } void go() #b }.go(); ]`;
}
macro Inheriting as statement : "inheriting" "!" b:block {
    return `statement[ new java.io.ByteArrayOutputStream() { void go() #b }.go(); ]`;
}
macro Named as statement : "named" "!" b:block {
    return `statement[ { int value = 0; class Node extends Trap { void go() { if (value + count == -1) #b } } new Node().go(); } ]`;
}
macro Lifted as primaryExpression : "<lifted" e:parExpression ">" {
    Expansion.before(`blockStatement[ int count = #e; ]`);
    return `expression[ count ]`;
}
macro InPlace as primaryExpression : "<inPlace" e:parExpression ">" {
    Expansion.inPlace(`blockStatement[ int size = #e; ]`);
    return `expression[ size ]`;
}
macro Added as primaryExpression : "<added" e:parExpression ">" {
    Expansion.addMember(`classMemberDeclaration[ private static final int value = Integer.parseInt("7"); ]`);
    Expansion.addMember(`classMemberDeclaration[ private int size(int count) { return count + value - 7; } ]`);
    return `expression[ size(#e) ]`;
}
"#;

const TRAP: &str = "package m; public class Trap { protected int count = -1, size, count1, id; public int value() { return -1; } }";

const NAMES: [&str; 4] = ["count", "size", "value", "count1"];

/// Writes one program in both forms at once.
struct Writer {
    random: Rng,
    /// Every declaration has a value of its own.
    values: u32,
}

/// With macros, and without.
type Both = [String; 2];

fn both(form: &str, plain: &str, parts: &[Both]) -> Both {
    [0, 1].map(|side| {
        let mut parts = parts.iter().map(|part| &*part[side]);
        [form, plain][side].split('$').flat_map(|text| [text, parts.next().unwrap_or("")]).collect()
    })
}

fn same(form: &str, parts: &[Both]) -> Both {
    both(form, form, parts)
}

impl Writer {
    fn value(&mut self) -> u32 {
        self.values += 1;
        self.values
    }

    fn name(&mut self) -> &'static str {
        NAMES[self.random.usize(..NAMES.len())]
    }

    /// Each possible member is there with the chance `1 / rarity`.
    fn members(&mut self, rarity: u32) -> String {
        let mut all = format!("int id = {};", self.value());
        for name in NAMES {
            let (kind, value) = (if self.random.u32(..4) == 0 { "static" } else { "" }, self.value());
            let choices =
                [format!(" {kind} int {name} = {value};"), format!(" int {name}() {{ return -{value}; }}")];
            all.extend(choices.into_iter().filter(|_| self.random.u32(..rarity) == 0));
        }
        if self.random.u32(..rarity) == 0 {
            all += &format!(" static class Node {{ int id = {}; }}", self.value());
        }
        all
    }

    fn expression(&mut self) -> Both {
        let name = self.name();
        match self.random.u32(..10) {
            0 => same("this.id", &[]),
            1 => same("new Node().id", &[]),
            2 | 3 => same(&format!("{name}()"), &[]),
            4 => both("<lifted ($)>", "$", &[self.expression()]),
            5 => both("<inPlace ($)>", "$", &[self.expression()]),
            6 => both("<added ($)>", "$", &[self.expression()]),
            _ => same(name, &[]),
        }
    }

    /// `locals` are the names that cannot be declared again here.
    fn block(&mut self, depth: u32, mut locals: Vec<&'static str>) -> Both {
        let mut statements = Vec::new();
        for _ in 0..3 {
            let (name, value) = (self.name(), self.value());
            let supertype = ["Object", "Some", "Other"][self.random.usize(..3)];
            statements.push(match self.random.u32(..if depth == 0 { 2 } else { 8 }) {
                0 if !locals.contains(&name) => {
                    locals.push(name);
                    same(&format!("int {name} = {value};"), &[])
                }
                0 | 1 => same("note($);", &[self.expression()]),
                2 => {
                    let class = format!("new {supertype}() {{ {} void run() $ }}.run();", self.members(3));
                    same(&class, &[self.block(depth - 1, Vec::new())])
                }
                3 => {
                    let class = format!(
                        "class L{value} extends {supertype} {{ {} void run() $ }} new L{value}().run();",
                        self.members(3)
                    );
                    same(&class, &[self.block(depth - 1, Vec::new())])
                }
                choice => {
                    let call = ["declaring! $", "inheriting! $", "named! $"][choice as usize % 3];
                    both(call, "$", &[self.block(depth - 1, locals.clone())])
                }
            });
        }
        statements.push(same("note($);", &[self.expression()]));
        same("{ $ $ $ $ }", &statements)
    }

    fn class(&mut self, number: u64) -> Both {
        let (outer, inner) = (self.members(3), self.members(3));
        let class = format!(
            "class P{number} extends All {{ {outer} class Inner extends Some {{ {inner} void run() $ }}
            void run() {{ $ new Inner().run(); System.out.println(); }} }}\n"
        );
        same(&class, &[self.block(2, Vec::new()), self.block(3, Vec::new())])
    }
}

#[test]
fn the_classes_and_the_additions_of_macros_do_not_matter() {
    let mut writer = Writer { random: Rng::with_seed(1), values: 0 };
    let bases = format!(
        "package app; class All {{ {} static void note(int n) {{ System.out.print(n + \" \"); }} }} class Some {{ {} }} class Other extends Some {{ {} }}",
        writer.members(1),
        writer.members(2),
        writer.members(3),
    );
    let classes: Vec<Both> = (0..PROGRAMS).map(|number| writer.class(number)).collect();
    let calls: String = (0..PROGRAMS).map(|number| format!("new P{number}().run(); ")).collect();
    let [with_macros, plain] = [0, 1].map(|side| {
        let main = format!(
            "package app; require macro m.M:*;\n{}public class Main {{ public static void main(String[] args) {{ {calls} }} }}",
            classes.iter().map(|class| &*class[side]).collect::<String>()
        );
        let files = [("src/m/M.javam", MACROS), ("src/m/Trap.java", TRAP), ("src/app/All.java", &bases), ("src/app/Main.java", &main)];
        let folder = Folder::new(files);
        let ran = folder.expand("");
        assert!(!ran.stderr.contains("warning"), "{}", ran.stderr);
        ran.succeeds();
        (folder.run_main("UTF-8"), folder.read("generated/app/Main.java"))
    });
    assert_eq!(plain.0.lines().count() as u64, PROGRAMS);
    assert!([".this.id", "Inner.this.", "self_", "value1"].iter().all(|sign| with_macros.1.contains(sign)));
    for (number, (found, expected)) in with_macros.0.lines().zip(plain.0.lines()).enumerate() {
        assert_eq!(
            found,
            expected,
            "in {}",
            with_macros.1.lines().skip(1 + 2 * number).take(2).collect::<String>()
        );
    }
}
