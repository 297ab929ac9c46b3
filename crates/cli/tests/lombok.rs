//! Builds the same classes with Lombok and with `sakhar --lombok`, and compares their members and what those do.
//!
//! It needs Debian's `liblombok-java`. `CLASSES` and `SEED` in the environment choose a longer or another run.

mod support;

use std::fmt::Write;

use fastrand::Rng;
use support::{Folder, Ran, files_under};

const LOMBOK: &str = "/usr/share/java/lombok.jar";

/// Each with an initial value.
const TYPES: [(&str, &str); 20] = [
    ("int", "1"),
    ("long", "2L"),
    ("boolean", "true"),
    ("boolean", "false"),
    ("double", "0.5"),
    ("float", "1f"),
    ("char", "'c'"),
    ("byte", "3"),
    ("Boolean", "true"),
    ("Integer", "4"),
    ("String", "\"s\""),
    ("Object", "\"o\""),
    ("int[]", "{ 1 }"),
    ("String[][]", "new String[1][]"),
    ("List<String>", "List.of(\"x\")"),
    ("Set<? extends CharSequence>", "Set.of()"),
    ("Map<String, ? super String>", "Map.of()"),
    ("SortedSet<String>", "new TreeSet<>()"),
    ("NavigableMap<String, String>", "new TreeMap<>()"),
    ("T", "null"),
];
const NAMES: [&str; 14] = [
    "a", "name", "isOpen", "island", "uRL", "_x", "$skip", "other", "result", "items", "entries", "boxes",
    "children", "is9",
];
const LEVELS: [&str; 5] = ["PUBLIC", "PROTECTED", "PACKAGE", "PRIVATE", "NONE"];

fn chance(random: &mut Rng, percent: u8) -> bool {
    random.u8(..100) < percent
}

/// `@name` with some of `options`.
fn annotation(random: &mut Rng, name: &str, options: &[String]) -> String {
    let chosen: Vec<&str> = options.iter().filter(|_| chance(random, 25)).map(String::as_str).collect();
    if chosen.is_empty() { format!("@{name}") } else { format!("@{name}({})", chosen.join(", ")) }
}

fn level(random: &mut Rng, option: &str, count: usize) -> String {
    format!("{option} = AccessLevel.{}", LEVELS[random.usize(..count)])
}

/// Which annotations a class has. Only combinations that compile are made.
struct Plan {
    is_value: bool,
    is_generic: bool,
    has_builder: bool,
    has_with: bool,
    marks: Vec<&'static str>,
}

fn field(random: &mut Rng, name: &str, plan: &Plan) -> String {
    let (kind, value) = TYPES[random.usize(..TYPES.len() - usize::from(!plan.is_generic))];
    let (is_static, mut words) = (kind != "T" && chance(random, 8), Vec::new());
    let (is_written_final, is_odd) = (chance(random, 25), is_static || name.starts_with('$'));
    let is_final = is_written_final || plan.is_value && !is_static;
    let has_value = chance(random, 25) || is_odd;
    let is_singular = plan.has_builder
        && !has_value
        && kind.contains('<')
        && name.len() > 4
        && name.ends_with(['s', 'n'])
        && name != "isOpen"
        && chance(random, 80);
    words.extend(is_singular.then(|| {
        annotation(
            random,
            "Singular",
            &["value = \"one_\"".replace('_', name), "ignoreNullCollections = true".into()],
        )
    }));
    words.extend(
        (plan.has_builder && has_value && !is_odd && chance(random, 70)).then(|| "@Builder.Default".into()),
    );
    words.extend((kind.starts_with(char::is_uppercase) && chance(random, 20)).then(|| "@NonNull".into()));
    for (name, is_possible) in [
        ("Getter", true),
        ("Setter", !is_final),
        ("With", plan.has_with && !is_odd && !(is_final && has_value)),
    ] {
        let options = [level(random, "value", 5)];
        words.extend((is_possible && chance(random, 15)).then(|| annotation(random, name, &options)));
    }
    for owner in &plan.marks {
        let mut options = vec![format!("rank = {}", random.i32(-1..3) * 500)];
        options.extend((*owner == "ToString").then(|| "name = \"shown\"".into()));
        match random.u8(..10) {
            0 => words.push(format!("@{owner}.Exclude")),
            1 | 2 if !is_static => words.push(annotation(random, &format!("{owner}.Include"), &options)),
            _ => {}
        }
    }
    let access = ["private", "private", "", "protected", "public"][random.usize(..5)];
    let modifiers = [
        (true, access),
        (is_static, "static"),
        (is_written_final, "final"),
        (chance(random, 10), "transient"),
    ];
    words.extend(modifiers.into_iter().filter(|(has, _)| *has).map(|(_, word)| word.into()));
    random.shuffle(&mut words);
    format!(
        "  {} {kind} {name}{};\n",
        words.join(" "),
        if has_value { format!(" = {value}") } else { String::new() }
    )
}

fn class(random: &mut Rng, name: &str) -> String {
    let (stereotype, mut words, mut names) = (["Data", "Value", ""][random.usize(..3)], Vec::new(), NAMES);
    random.shuffle(&mut names);
    let names = &names[..random.usize(..7)];
    let (has_builder, is_generic, has_all) = (chance(random, 40), chance(random, 30), chance(random, 50));
    let has_with = has_all || has_builder || stereotype == "Value";
    let mut plan =
        Plan { is_value: stereotype == "Value", is_generic, has_builder, has_with, marks: Vec::new() };
    let mut add = |random: &mut Rng, percent: u8, name: &str, options: &[String]| {
        chance(random, percent).then(|| words.push(annotation(random, name, options))).is_some()
    };
    let some: Vec<String> =
        names.iter().filter(|_| chance(random, 50)).map(|name| format!("{name:?}")).collect();
    for owner in ["ToString", "EqualsAndHashCode"] {
        let is_old_style = chance(random, 30);
        let mut options = vec!["doNotUseGetters = true".into()];
        options.push(if is_old_style {
            format!("{} = {{{}}}", ["of", "exclude"][random.usize(..2)], some.join(", "))
        } else {
            "onlyExplicitlyIncluded = true".into()
        });
        options.extend((owner == "ToString").then(|| "includeFieldNames = false".into()));
        if (add(random, 50, owner, &options) || !stereotype.is_empty()) && !is_old_style {
            plan.marks.push(owner);
        }
    }
    let [getter, setter, with, access, builder] =
        [("value", 5), ("value", 5), ("value", 5), ("access", 4), ("access", 4)]
            .map(|(name, count)| level(random, name, count));
    add(random, 30, "Getter", &[getter]);
    add(random, 30, "Setter", &[setter]);
    add(random, if has_with { 30 } else { 0 }, "With", &[with]);
    add(
        random,
        if stereotype.is_empty() { 0 } else { 100 },
        stereotype,
        &["staticConstructor = \"of\"".into()],
    );
    add(
        random,
        if has_all { 100 } else { 0 },
        "AllArgsConstructor",
        &[access.clone(), "staticName = \"all\"".into()],
    );
    add(
        random,
        if !has_with && stereotype.is_empty() { 100 } else { 0 },
        "RequiredArgsConstructor",
        &[access, "staticName = \"required\"".into()],
    );
    let options = [
        "toBuilder = true",
        "setterPrefix = \"set\"",
        "builderMethodName = \"start\"",
        "buildMethodName = \"end\"",
        "builderClassName = \"Maker\"",
    ];
    add(
        random,
        if has_builder { 100 } else { 0 },
        "Builder",
        &[&options.map(String::from)[..], &[builder]].concat(),
    );
    let mut members: String = names.iter().map(|name| field(random, name, &plan)).collect();
    if has_all && chance(random, 40) {
        members += "  int last;\n";
        words.push("@NoArgsConstructor(force = true)".into());
    }
    for own in [
        "public String getname() { return \"mine\"; }",
        "public void setA(int a, int... more) { }",
        "public String toString() { return \"mine\"; }",
    ] {
        members.extend(chance(random, 8).then(|| format!("  {own}\n")));
    }
    for owner in plan.marks.iter().filter(|_| chance(random, 15)) {
        _ = writeln!(members, "  @{owner}.Include long computed{owner}() {{ return 9; }}");
    }
    random.shuffle(&mut words);
    let parameters = if is_generic { "<T extends CharSequence>" } else { "" };
    format!(
        "import java.util.*;\nimport lombok.*;\npublic class {name} {{\n{}\npublic static class It{parameters} {{\n{members}}} }}\n",
        words.join("\n")
    )
}

#[test]
fn classes_have_the_same_members_and_behave_alike() {
    let setting = |name: &str, default: u64| std::env::var(name).map_or(default, |it| it.parse().unwrap());
    let (mut random, count) = (Rng::with_seed(setting("SEED", 1)), setting("CLASSES", 150));
    let folder = Folder::new([
        ("Probe.java", include_str!("lombok/Probe.java")),
        ("src/fixed/Kinds.java", include_str!("lombok/fixed/Kinds.java")),
    ]);
    let fixed =
        ["Color", "Bare", "Pair", "Inner", "Own", "Factory", "Written", "Logged", "Plain", "Bag", "Child"];
    let mut names = fixed.map(|name| format!("fixed.Kinds${name}")).to_vec();
    for name in (0..count).map(|number| format!("C{number}")) {
        folder.write(&format!("src/{name}.java"), class(&mut random, &name));
        names.push(name + "$It");
    }
    let mut javac = folder.jdk("javac");
    Ran::of(javac.args(["-nowarn", "-cp", LOMBOK, "-d", "theirs"]).args(files_under(&folder.path("src"))))
        .succeeds();
    folder.without_jdk("expand --lombok --release 17").succeeds();
    folder.compile("generated", "UTF-8");
    let [theirs, ours] = ["theirs", "classes"].map(|classes| {
        Ran::of(folder.jdk("java").args(["-cp", classes, "Probe.java"]).args(&names)).succeeds()
    });
    assert_eq!(theirs.matches("== ").count(), names.len());
    let mut differences = Vec::new();
    for (name, (theirs, ours)) in names.iter().zip(theirs.split("== ").zip(ours.split("== ")).skip(1)) {
        if let Some((theirs, ours)) =
            theirs.lines().chain([""]).zip(ours.lines().chain([""])).find(|(theirs, ours)| theirs != ours)
        {
            let source = name
                .strip_suffix("$It")
                .map(|name| folder.read(&format!("src/{name}.java")))
                .unwrap_or_default();
            differences.push(format!("{name}\nLombok: {theirs}\nsakhar: {ours}\n{source}"));
        }
    }
    assert!(
        differences.is_empty(),
        "{} classes differ:\n{}",
        differences.len(),
        differences[..differences.len().min(8)].join("\n")
    );
}
