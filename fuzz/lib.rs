//! What the fuzzer does with an input. It must be read or refused without a panic, every message
//! must render, and what is accepted must survive printing and translation.

mod grammar;

use prstv_algebra::{Form, Listing};
use prstv_driver::{
    Arguments, Memory, Method, Project, Purpose, RunSettings, Value, Workspace, run_on_structure,
    run_on_terms,
};
use prstv_eval::{Budget, Counting, Evaluator, NoExterns, Stop};
use prstv_expand::{Definitions, Query};
use prstv_read::{File, SyntaxKind};
use prstv_stv::{
    Bound, Limits, Notation, Printer, Program, Structure, Vocabulary, parse, read_structure,
};
use prstv_syntax::{Diagnostic, Diagnostics, Sources, decode};
use prstv_translate::{Options, Style, TuringOptions, turing};
use prstv_verify::{Engine, Interpreter};

const LIMITS: Limits = Limits { steps: 20_000, nodes: 2_000 };

/// `format` is the extension of a file, or `term` for one on the command line, or `grammar` for
/// bytes that choose the rules by which a `.pr` file is written.
pub fn exercise(format: &str, bytes: &[u8]) {
    if format == "grammar" {
        return exercise("pr", grammar::definitions(bytes).as_bytes());
    }
    let Some(text) = decode(bytes) else { return };
    let mut sources = Sources::default();
    let faults = match format {
        "stv" => program(&text, &mut sources).err(),
        "json" => structure(&text, &mut sources).err().map(Diagnostics::from),
        "tm" => turing(sources.add("input.tm", &text), &text, TuringOptions::default())
            .map(|(p, _)| reads_back(&p.program))
            .err(),
        "term" => Some(term(&text, &mut sources)),
        _ => Some(definitions(format, &text, &mut sources)),
    };
    faults.inspect(|faults| _ = faults.render(&sources, true));
}

fn load(
    format: &str,
    text: &str,
    query: Option<&str>,
    sources: &mut Sources,
) -> (Project, Diagnostics) {
    let (file, mut faults) = (File::new(&format!("input.{format}"), text), Diagnostics::default());
    (Project::load(file, query, &Memory::default(), sources, &mut faults), faults)
}

fn definitions(format: &str, text: &str, sources: &mut Sources) -> Diagnostics {
    let tidy = |text: &str| prstv_read::format(Sources::default().add("", text), text).ok();
    let (mut project, mut faults) = load(format, text, None, sources);
    if let Some(formatted) = tidy(text)
        && format == "pr"
    {
        assert_eq!(tidy(&formatted).as_ref(), Some(&formatted));
        let (again, _) = load(format, &formatted, None, &mut Sources::default());
        assert_eq!(shape(&again), shape(&project), "{text}\n{formatted}");
    }
    if !faults.has_errors() {
        agree(&mut project);
        if format != "pr" {
            let (exported, _) = project.import(sources);
            assert!(
                !load("pr", &exported, None, &mut Sources::default()).1.has_errors(),
                "{exported}"
            );
        }
    }
    project
        .analysis
        .components
        .iter()
        .filter_map(|c| c.refusal().cloned())
        .for_each(|r| faults.push(r));
    faults
}

/// The kind of each node of the syntax trees, and how many children it has.
fn shape(project: &Project) -> Vec<(SyntaxKind, usize)> {
    let nodes = project.modules.trees().flat_map(|tree| tree.root().descendants());
    nodes.map(|node| (node.kind(), node.children().count())).collect()
}

/// Runs the last function on its smallest inputs, both ways.
fn agree(project: &mut Project) {
    let Some(&id) = project.definitions.own_functions().last() else { return };
    let Definitions { algebra, functions, terms, .. } = &mut project.definitions;
    let inputs = Listing::smallest(algebra, terms, &functions[id.index()].parameters, 4);
    let (sort, span) = (project.definitions[id].result, project.definitions[id].span);
    for style in [Style::Shared, Style::Machine] {
        let Ok(translation) = project.translate(id, Options::in_style(style)) else {
            continue;
        };
        reads_back(&translation.program);
        for input in &inputs {
            let query = Query {
                definition: id.index(),
                function: Some(id),
                arguments: input.clone(),
                sort,
                span,
            };
            let Definitions { tree, sorts, terms, .. } = &project.definitions;
            let (mut terms, brief) = (terms.clone(), Budget { steps: 500, nodes: LIMITS.nodes });
            let mut evaluator = Evaluator::new(tree, sorts, &NoExterns, Counting::Unary);
            let expected =
                match evaluator.call(&mut terms, project.definitions[id].source(), input, brief) {
                    Ok(value) => Some(value),
                    Err(Stop::Undefined(_)) => None,
                    Err(_) => continue,
                };
            let arguments = Arguments { terms, values: input.clone() };
            let Ok(answer) =
                run_on_terms(&translation.program, arguments, RunSettings::within(LIMITS))
            else {
                continue;
            };
            let found = match &answer.values[..] {
                [Value::Term(_, term)] => Some(*term),
                [Value::Undefined(_)] => None,
                other => panic!("{other:?}"),
            };
            assert_eq!((found, answer.leftover_nodes), (expected, 0));
            let nodes = answer.cost.expect("a program was run").peak_nodes;
            let enough = Limits { nodes, ..Limits::default() };
            assert!(project.check_room(&query, Method::Translation, enough, None).is_ok());
        }
    }
}

fn term(text: &str, sources: &mut Sources) -> Diagnostics {
    let data = "data Nat = z | s(Nat)\ndata List = nil | cons(Nat, List)\ndata Word = e | 0(Word) | 1(Word)\n";
    let (program, _) =
        parse(sources.add("", ""), &format!("{data}input x : List")).expect("it is a header");
    if let Err(faults) = Arguments::read(&program, &[text], sources) {
        faults.render(sources, false);
    }
    let source =
        format!("{data}data Bool = true | false\nf(z, x) = x\nf(s(n), x) = cons(n, f(n, x))\n");
    let (_, faults) = load("pr", &source, Some(text), sources);
    let asked = Workspace::open(File::new("input.pr", &source), &Memory::default()).with_term(text);
    assert_eq!(asked.diagnostics.render(&asked.sources, false), faults.render(sources, false));
    if !faults.has_errors() {
        let query = &asked.project.definitions.queries[0];
        let settings = RunSettings { form: Form::Constructors, ..RunSettings::within(LIMITS) };
        let _ = asked.project.evaluate(query, settings);
        asked.project.prepare(query, Options::default(), Purpose::Result).expect("f is plain");
    }
    faults
}

fn reads_back(program: &Program) {
    let printed = Printer::new(program, Notation::Paper).listing().text;
    assert!(parse(Sources::default().add("", &printed), &printed).is_ok(), "{printed}");
}

fn program(text: &str, sources: &mut Sources) -> Result<(), Diagnostics> {
    let format =
        |(program, notation): &(Program, Notation)| Printer::new(program, *notation).listing().text;
    let read = parse(sources.add("input.stv", text), text)?;
    let formatted = format(&read);
    assert_eq!(
        format(&parse(sources.add("", &formatted), &formatted).expect("it reads back")),
        formatted
    );
    let (program, faults) = (&read.0, prstv_stv::check_variants(&read.0));
    if faults.has_errors() {
        return Err(faults);
    }
    let _ = Bound::of(program).map(|bound| bound.to_string());
    let switch = Engine::SwitchingAfter(text.bytes().map(u32::from).sum::<u32>() % 100);
    let ending = |interpreter| {
        let settings =
            RunSettings { interpreter, ..RunSettings::within(Limits { steps: 500, ..LIMITS }) };
        let run = run_on_structure(program, Structure::empty(&program.vocabulary), settings);
        run.map(|(end, cost)| (end.sorted(&program.vocabulary), cost)).map_err(|stop| stop.message)
    };
    let plain = ending(Interpreter::Plain);
    for engine in [Engine::Interpreter, Engine::Native, switch] {
        assert_eq!(ending(Interpreter::Forced(engine)), plain, "{engine:?}");
    }
    Ok(())
}

fn structure(text: &str, sources: &mut Sources) -> Result<(), Diagnostic> {
    let mut vocabulary = Vocabulary::default();
    let named = read_structure("input.json", text, sources, &mut vocabulary)?;
    let written = prstv_stv::write_structure(&named.structure, &vocabulary, &named.names);
    let again = read_structure("", &written, sources, &mut vocabulary).expect("it reads back");
    assert_eq!(again.structure, named.structure.sorted(&vocabulary));
    Ok(())
}

#[test]
fn each_finding_stays_mended() {
    let findings = std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/findings")).unwrap();
    let paths: Vec<_> = findings.map(|entry| entry.unwrap().path()).collect();
    assert!(!paths.is_empty());
    for path in paths {
        println!("{}", path.display());
        exercise(path.extension().unwrap().to_str().unwrap(), &std::fs::read(&path).unwrap());
    }
}
