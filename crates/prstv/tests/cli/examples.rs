//! The paper's examples, and the programs that are generated from them.

use crate::{Folder, repository};
use serde_json::{Value, json};

#[test]
fn each_example_agrees_with_a_definition() {
    let folder = Folder::with_examples();
    let examples = [
        ("splice", "concat-splice concat-splice-st concat-copy concat-copy-st"),
        ("multiply", "multiply multiply-st"),
        ("exponential", "exponential"),
    ];
    for (function, programs) in examples {
        for program in programs.split(' ') {
            let path = format!("examples/paper/{program}.stv");
            folder.ok(&format!("verify examples/paper/functions.pr {function} --against {path}"));
            assert_eq!(
                folder.ok(&format!("check {path}")).contains("only ST"),
                program.ends_with("-st")
            );
        }
    }
}

#[test]
fn duplication_copies_each_entry_and_restores_the_original() {
    let folder = Folder::with_examples();
    for length in 0..6 {
        for bits in 0..1 << length {
            let rows = |letter| {
                (0..length)
                    .filter(|at| bits >> at & 1 == letter)
                    .map(|at| [at, at + 1])
                    .collect::<Vec<_>>()
            };
            let word = json!({"v": [[length]], "v.e": [[0]], "v.0": rows(0), "v.1": rows(1)});
            folder.write(
                "word.json",
                json!({"nodes": (0..=length).collect::<Vec<_>>(), "functions": word}).to_string(),
            );
            let after: Value = serde_json::from_str(
                &folder.ok("run examples/paper/duplicate.stv --structure word.json"),
            )
            .unwrap();
            assert_eq!(after["nodes"].as_array().unwrap().len(), length + 1);
            for (name, entries) in word.as_object().unwrap() {
                assert_eq!(&after["functions"][name], entries);
                assert_eq!(&after["functions"][name.replacen('v', "copy", 1)], entries);
            }
        }
    }
}

#[test]
fn busy_beavers_leave_their_known_ones() {
    let folder = Folder::with_examples();
    for (states, ones) in [(3, 6), (4, 13)] {
        folder.ok(&format!("generate turing examples/paper/busy-beaver-{states}.tm -o beaver.stv"));
        assert!(folder.ok("check beaver.stv").contains("only ST"));
        assert_eq!(folder.ok("run beaver.stv '\"\"'").matches('1').count(), ones);
    }
}

#[test]
fn the_turing_machine_is_as_generated_and_increments_with_and_without_its_clock() {
    let folder = Folder::with_examples();
    let path = |name: &str| format!("examples/paper/{name}");
    let simulation = folder.ok(&format!("generate turing {}", path("increment.tm")));
    assert_eq!(simulation, folder.read(&path("increment.stv")).trim_end());
    let clocked =
        folder.ok(&format!("clock {} --time {}:time", path("increment.stv"), path("functions.pr")));
    assert_eq!(clocked, folder.read(&path("increment-clocked.stv")).trim_end());
    assert!(folder.ok(&format!("check {}", path("increment-clocked.stv"))).contains("is STV"));
    let programs = format!("{} {}", path("increment.stv"), path("increment-clocked.stv"));
    folder.ok(&format!("verify {} increment --against {programs}", path("increment.pr")));
}

#[test]
fn a_clock_that_is_too_short_gives_undefined_and_never_a_wrong_result() {
    let folder = Folder::with_examples();
    let mut results = Vec::new();
    for time in 0..16 {
        folder.write("time.pr", format!("use nat\ntime : Nat -> Nat\ntime(n) = {time}\n"));
        folder.ok("clock examples/paper/multiply-st.stv --time time.pr:time -o clocked.stv");
        results.push(folder.run("run clocked.stv 3 '\"01\"'").out.trim_end().to_owned());
    }
    // Nine passes: three of the outer loop, and two of the inner one in each.
    assert_eq!(results[..8], ["undefined"; 8]);
    assert_eq!(results[9..], ["\"010101\""; 7]);
}

#[test]
fn the_time_function_is_given_the_number_of_nodes() {
    let folder = Folder::with_examples();
    folder.write("time.pr", "use nat\npartial time : Nat -> Nat\ntime(7) = 100\n");
    folder.ok("clock examples/paper/multiply-st.stv --time time.pr:time -o clocked.stv");
    assert_eq!(folder.ok("run clocked.stv 3 '\"01\"'"), "\"010101\"");
    assert_eq!(folder.run("run clocked.stv 4 '\"01\"'").out, "undefined\n");
}

#[test]
fn a_saved_translation_runs_alone_on_both_interpreters() {
    let folder = Folder::new();
    for options in
        ["--style literal", "--style shared --ascii", "--style machine", "--optimise --ascii"]
    {
        folder.ok(&format!("translate list sort {options} -o sort.stv"));
        assert_eq!(folder.read("sort.stv").is_ascii(), options.contains("ascii"));
        let runs = ["fast", "plain"]
            .map(|name| folder.run(&format!("run sort.stv [3,1,2] --stats --interpreter {name}")));
        assert_eq!(runs[0].out, "[1, 2, 3]\n");
        assert_eq!((&runs[0].out, &runs[0].err), (&runs[1].out, &runs[1].err));
    }
}

#[test]
fn an_extern_can_be_called_many_times_in_every_style_however_untidy_it_is() {
    let folder = Folder::with_examples();
    folder.write(
        "untidy.pr",
        "use word\n\
         extern glue : Word, Word -> Word = \"examples/paper/concat-copy.stv\"\n\
         extern power : Nat -> Nat = \"examples/paper/exponential.stv\"\n\
         f(z, v) = v\n\
         f(s(n), v) = glue(f(n, v), glue(v, times(power(1), \"1\")))\n",
    );
    for style in ["literal", "shared", "machine"] {
        assert_eq!(
            folder.ok(&format!("run untidy.pr 'f(2, \"0\")' --style {style}")),
            "\"0011011\""
        );
        folder.ok(&format!("verify untidy.pr --style {style} --cases 12 --random 0"));
        folder.ok(&format!("verify examples/lemma.pr --style {style} --cases 30 --random 0"));
    }
}

#[test]
fn an_extern_that_leaves_no_term_is_undefined() {
    let folder = Folder::new();
    let header = "data Nat = z | s(Nat)\ninput n : Nat\noutput n : Nat\n";
    folder.write("f.pr", "use nat\nextern g : Nat -> Nat = \"g.stv\"\nf(n) = s(g(n))\n");
    for body in ["n ↑", "n.s(n) ↓ n.z", "n.s(n) ↓ n", "n ↑; n ⇓", "n.z ⇑"] {
        folder.write("g.stv", format!("{header}{body}"));
        for command in ["eval", "run --style shared", "run --style machine"] {
            assert_eq!(
                folder.run(&format!("{command} f.pr f(2)")).out,
                "undefined\n",
                "{command}: {body}"
            );
        }
        folder.ok("verify f.pr --cases 5 --random 0");
    }
}

#[test]
fn the_guide_quotes_its_programs_as_they_are() {
    let folder = Folder::with_examples();
    let guide = std::fs::read_to_string(repository().join("docs/writing-stv.md")).unwrap();
    let programs = ["double", "mul", "reverse", "raise"]
        .map(|name| folder.read(&format!("examples/by-hand/{name}.stv")));
    let quoted = guide.split("```stv\n").skip(1).filter_map(|rest| rest.split("```").next());
    let is_in_a_program = |code: &str| programs.iter().any(|program| program.contains(code));
    assert_eq!(quoted.map(is_in_a_program).collect::<Vec<_>>(), [true; 4]);
}
