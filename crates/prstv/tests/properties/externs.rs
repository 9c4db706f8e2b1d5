//! An `extern` may leave any structure. A translation must read it as direct evaluation does.

use crate::choices::Choices;
use crate::property::{Skip, check};
use itertools::Itertools;
use prstv_driver::{Memory, Project};
use prstv_syntax::{Diagnostics, Sources};
use prstv_translate::{InputForm, Options, Style};
use prstv_verify::{Author, Settings, Verdict};
use std::fmt::{self, Display};

const UNDEFINED: Skip = Skip { what: "externs whose result was never defined", most_percent: 60 };

/// Sorts that hold others, and two that hold each other.
const DATA: &str = "data Nat = z | s(Nat)\ndata List = nil | cons(Nat, List)\n\
                    data Tree = leaf | node(List, Forest)\ndata Forest = none | more(Tree, Forest)\n";
const SORTS: [&str; 4] = ["Nat", "List", "Tree", "Forest"];
/// Each with its sort and those of its arguments. A sort's constant comes first.
const CONSTRUCTORS: [(&str, usize, &[usize]); 8] = [
    ("z", 0, &[]),
    ("s", 0, &[0]),
    ("nil", 1, &[]),
    ("cons", 1, &[0, 1]),
    ("leaf", 2, &[]),
    ("node", 2, &[1, 3]),
    ("none", 3, &[]),
    ("more", 3, &[2, 3]),
];

pub struct RandomExtern {
    definitions: String,
    pub program: String,
}

impl Display for RandomExtern {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let RandomExtern { definitions, program } = self;
        writeln!(out, "--- g.stv\n{program}\n--- case.pr\n{definitions}$ verify case.pr")
    }
}

/// The program builds well-sorted terms, and then damages them at random.
pub fn random_extern(mut choices: Choices) -> RandomExtern {
    let result = choices.below(SORTS.len());
    let constructors = &CONSTRUCTORS[..if result < 2 { 2 * result + 2 } else { 8 }];
    // The output may be the input's own structure, and so start with some entries.
    let output = choices.one_of(["r", "x"]);
    let inverses = choices.one_of(["", " with inverses"]);
    let entry = |name: &str, arguments: &[String]| match arguments {
        [] => format!("{output}.{name}"),
        _ => format!("{output}.{name}({})", arguments.join(", ")),
    };
    let (mut statements, mut nodes) = (Vec::new(), Vec::<(String, usize)>::new());
    let constants = constructors.iter().filter(|(.., fields)| fields.is_empty());
    let others = choices
        .parts(0..=5)
        .into_iter()
        .map(|mut part| (*part.pick(constructors).unwrap(), Some(part)));
    for ((name, sort, fields), mut part) in constants.map(|&c| (c, None)).chain(others) {
        let mut argument = |&field: &usize| {
            let fitting = nodes.iter().filter(|node| node.1 == field).collect_vec();
            part.as_mut().unwrap().pick(&fitting).unwrap().0.clone()
        };
        let built = entry(name, &fields.iter().map(&mut argument).collect_vec());
        let token = format!("n{}", nodes.len());
        statements.push(format!("new {built};  {token} := {built}"));
        nodes.push((token, sort));
    }
    let root = nodes.iter().rfind(|node| node.1 == result).unwrap().0.clone();
    let mut tokens = nodes.into_iter().map(|node| node.0).collect_vec();
    tokens.extend(["u".into(), "v".into()]);
    statements.push(format!("new u;  new v;  {output} := {root}"));
    for mut part in choices.parts(0..=4) {
        let (name, _, fields) = *part.pick(constructors).unwrap();
        let mut token = || {
            let token = part.pick(&tokens).unwrap().clone();
            // A revision may change what such an argument denotes.
            if part.below(6) == 5 { entry("s", &[token]) } else { token }
        };
        let (target, value) = (entry(name, &fields.iter().map(|_| token()).collect_vec()), token());
        statements.push(match part.below(10) {
            0..=3 => format!("{target} <- {value}"),
            4 => format!("{target} := {value}"),
            5 => format!("drop {target}"),
            6 => format!("delete {value}"),
            7 => format!("new {target}"),
            8 => format!("drop {target};  {target} <- {value}"),
            _ => format!("{output} := {value}"),
        });
    }
    let sort = SORTS[result];
    let program = format!(
        "{DATA}input x : {sort}{inverses}\noutput {output} : {sort}\ntoken {}\n{}",
        tokens.join(", "),
        statements.join(";\n")
    );
    let definitions = format!(
        "{DATA}extern g : {sort} -> {sort} = \"g.stv\"\n\
         again(z, x) = g(x)\nagain(s(n), x) = g(again(n, x))\n"
    );
    RandomExtern { definitions, program }
}

#[test]
fn every_style_reads_what_an_extern_leaves_as_direct_evaluation_does() {
    check(300, random_extern, |case, tally| {
        let mut files = Memory::default();
        files.insert("case.pr", &case.definitions);
        files.insert("g.stv", &case.program);
        let (mut sources, mut faults) = (Sources::default(), Diagnostics::default());
        let main = files.open("case.pr").unwrap();
        let project = Project::load(main, None, &files, &mut sources, &mut faults);
        assert!(!faults.has_errors(), "{}", faults.render(&sources, false));
        let function = project.definitions.function_named("again").unwrap();
        let settings = Settings { smallest: Some(6), random: 0, ..Settings::default() };
        let oracle = project.oracle(function, settings).unwrap();
        let forms = [InputForm::Bare, InputForm::WithInverses];
        for (style, form) in Style::ALL.into_iter().cartesian_product(forms) {
            let options = Options { inputs: Some(form), ..Options::in_style(style) };
            let program = project.translate(function, options).unwrap().program;
            let report = oracle.compare(&program, Author::of(style));
            assert_eq!((report.verdict(), report.stopped()), (Verdict::Passed, 0), "{options:?}");
            tally.skips(UNDEFINED, report.undefined == report.agreed);
        }
    });
}
