//! How time and memory grow with the size of a grammar, and with the number of its extensions.

use std::path::Path;
use std::process::Command;

use anyhow::Result;
use peg_core::{Expr, Grammar, Node, ParseOptions, Parser};
use sakhar_benches::{consume, in_turns, run, time, write};

use crate::bench::Bench;
use crate::row::Row;

/// What is measured at two sizes.
struct Workload {
    what: &'static str,
    sizes: [usize; 2],
    /// The arguments of the command.
    arguments: &'static str,
    /// Writes the files for one size.
    prepare: fn(&Path, usize) -> Result<()>,
}

/// Each of these takes time for all the others of its level, so only their memory has a bound.
const OPERATORS: &str = "operators in one file";

const EXPAND: &str = "expand --jobs 1 --cache false";
const CHECK: &str = "check in.txt --grammar g.peg";

const WORKLOADS: [Workload; 5] = [
    Workload { what: "macros in one file", sizes: [1000, 10_000], arguments: EXPAND, prepare: macros },
    Workload { what: OPERATORS, sizes: [50, 500], arguments: EXPAND, prepare: operators },
    Workload { what: "words in one token", sizes: [4000, 40_000], arguments: CHECK, prepare: words },
    Workload { what: "rules in one choice", sizes: [3000, 30_000], arguments: CHECK, prepare: choice },
    Workload {
        what: "rules for `grammar gen`",
        sizes: [3000, 30_000],
        arguments: "grammar gen g.peg",
        prepare: choice,
    },
];

fn lines(count: usize, line: impl FnMut(usize) -> String) -> String {
    (0..count).map(line).collect::<Vec<_>>().join("\n")
}

fn statement_macro(n: usize) -> String {
    format!("macro M{n} as statement : \"kw{n}\" e:expression \";\" {{ return `statement[ p({n}, #e); ]`; }}")
}

fn macros(folder: &Path, count: usize) -> Result<()> {
    write(&folder.join("src/app/M.javam"), &format!("package app;\n{}", lines(count, statement_macro)))?;
    let calls = lines(count, |n| format!("kw{n} 1;"));
    write(
        &folder.join("src/app/Main.java"),
        &format!("package app; require macro app.M:*; class Main {{ void f() {{ {calls} }} }}"),
    )
}

fn operators(folder: &Path, count: usize) -> Result<()> {
    let operator = |n| {
        format!(
            "operator O{n} infix left \"op{n}\" like \"*\" {{ return `expression[ f{n}(#left, #right) ]`; }}"
        )
    };
    write(&folder.join("src/app/M.javam"), &format!("package app;\n{}", lines(count, operator)))?;
    write(
        &folder.join("src/app/Main.java"),
        "package app; require macro app.M:*; class Main { void f() { x = a op1 b; } }",
    )
}

fn words(folder: &Path, count: usize) -> Result<()> {
    let mut random = fastrand::Rng::with_seed(1);
    let words = lines(count, |_| std::iter::repeat_with(|| random.lowercase()).take(8).collect());
    let listed = words.replace('\n', "\", \"");
    write(
        &folder.join("g.peg"),
        &format!("s ::= k*\n@token k ::= {{\"{listed}\"}}\n@spacing space ::= [ \\n]"),
    )?;
    write(&folder.join("in.txt"), &words)
}

fn choice(folder: &Path, count: usize) -> Result<()> {
    let (names, rules) = (
        lines(count, |n| format!("r{n}")).replace('\n', " | "),
        lines(count, |n| format!("r{n} ::= \"k{n}\" number \";\"")),
    );
    let tokens = "@token number ::= [0-9]+\n@spacing space ::= [ \\n]\n@word letter ::= [a-z0-9]";
    write(&folder.join("g.peg"), &format!("s ::= ({names})*\n{rules}\n{tokens}"))?;
    write(&folder.join("in.txt"), &lines(count, |n| format!("k{n} 1;")))
}

/// Five hundred files that each require ten or so of twenty macros.
fn requires(folder: &Path, are_alike: bool) -> Result<()> {
    let mut random = fastrand::Rng::with_seed(1);
    (0..20).try_for_each(|n| {
        write(&folder.join(format!("src/m/M{n}.javam")), &format!("package m; {}", statement_macro(n)))
    })?;
    (0..500).try_for_each(|file| {
        let used = (0..20).filter(|&n| if are_alike { n < 10 } else { random.bool() });
        let (head, calls): (String, String) =
            used.map(|n| (format!("require macro m.M{n};\n"), format!("kw{n} 1; "))).unzip();
        write(
            &folder.join(format!("src/app/C{file}.java")),
            &format!("package app;\n{head}class C{file} {{ void f() {{ {calls}}} }}"),
        )
    })
}

/// Parses `count` typedefs, each of which extends the grammar, and a declaration that uses each.
pub(crate) fn parse_typedefs(count: usize) -> Result<()> {
    let grammar = Grammar::new(
        r#"
        file ::= (typedef | declaration)*
        @hook typedef ::= "typedef" type name ";"
        declaration ::= type "*"* name ";"
        type ::= "int" | typeName
        typeName ::= @never
        @token name ::= [a-z] letter*
        @word letter ::= [a-z0-9]
        @spacing space ::= [ \n]
        "#,
    )?;
    let text = lines(count, |n| format!("typedef int t{n}; t{} *x;", n / 2));
    let mut hook = |grammar: &Grammar, node: Node<'_>, _: usize| {
        grammar
            .to_builder()
            .append("typeName", Expr::literal(node.children().next_back()?.text()))
            .build()
            .ok()
    };
    consume(Parser::new(&grammar).parse_with(&text, ParseOptions::new().hook(&mut hook))?)
}

/// Ten times the work should cost about ten times as much. A wide choice is a tree of groups, so the time has a
/// logarithmic factor too. Quadratic growth would give 100.
fn tenfold(what: &str, [small, large]: [usize; 2], seconds: [f64; 2], megabytes: [f64; 2]) -> [Row; 2] {
    let time = Row::times(&format!("{large} {what}, against {small}"), seconds[1], seconds[0]);
    [
        if what == OPERATORS { time } else { time.at_most(25.0, 10.0) },
        Row::new("the peak memory of those", megabytes[1], megabytes[0], "MB").at_most(15.0, 10.0),
    ]
}

impl Bench {
    pub(crate) fn growing(&self) -> Result<Vec<Row>> {
        let (this, sizes) = (std::env::current_exe()?, [1600, 16_000]);
        let typedefs =
            |count: usize| time(|| run(Command::new(&this).args(["--typedefs", &count.to_string()])));
        let peak = |count: usize| -> Result<f64> {
            let output = Command::new(&this)
                .arg("--peak-of")
                .arg(&this)
                .args(["--typedefs", &count.to_string()])
                .output()?;
            Ok(String::from_utf8(output.stdout)?.trim().parse::<f64>()? / 1e6)
        };
        let seconds = in_turns(3, [&mut || typedefs(sizes[0]), &mut || typedefs(sizes[1])])?;
        let mut rows =
            Vec::from(tenfold("typedefs through a hook", sizes, seconds, [peak(sizes[0])?, peak(sizes[1])?]));
        for (index, Workload { what, sizes, arguments, prepare }) in WORKLOADS.into_iter().enumerate() {
            let [small, large] =
                [self.folder(&format!("small{index}"))?, self.folder(&format!("large{index}"))?];
            prepare(&small, sizes[0]).and_then(|()| prepare(&large, sizes[1]))?;
            let seconds = in_turns(
                3,
                [&mut || time(|| self.sakhar(&small, arguments)), &mut || {
                    time(|| self.sakhar(&large, arguments))
                }],
            )?;
            rows.extend(tenfold(
                what,
                sizes,
                seconds,
                [self.peak(&small, arguments)?, self.peak(&large, arguments)?],
            ));
        }
        let [own, alike] = [self.folder("own")?, self.folder("alike")?];
        requires(&own, false).and_then(|()| requires(&alike, true))?;
        let what = "peak memory of 500 files that each `require` their own set of macros, against one set";
        rows.push(
            Row::new(what, self.peak(&own, EXPAND)?, self.peak(&alike, EXPAND)?, "MB").at_most(3.0, 1.5),
        );
        Ok(rows)
    }
}
