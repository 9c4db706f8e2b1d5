//! What `verify` finds in a pile of written programs.

use crate::{Folder, NAT, PRSTV};
use serde_json::Value;

const SORTS: &str = "data Nat = z | s(Nat)\ndata List = nil | cons(Nat, List)\n\
    data Tree = leaf | node(Tree, Tree)\n";

fn result(folder: &Folder, arguments: &str) -> Value {
    let report = folder.run(&format!("verify {arguments} --json")).out;
    serde_json::from_str::<Value>(&report).unwrap()["results"][0].take()
}

/// The smallest mismatch between the identity and a program that is wrong where `guard` holds.
fn mismatch(sort: &str, helpers: &str, guard: &str, options: &str) -> Value {
    let folder = Folder::new();
    folder.write("id.pr", format!("{SORTS}id : {sort} -> {sort}\nid(x) = x\n"));
    let header = format!("{SORTS}input x : {sort}\noutput x : {sort}\ntoken t\n");
    folder.write("id.stv", format!("{header}{helpers} if [{guard}] {{ drop x }}"));
    result(&folder, &format!("id.pr --against id.stv {options}"))["mismatch"]["call"].take()
}

#[test]
fn random_cases_hold_large_items_deep_sharing_and_ever_larger_numbers() {
    let numeral = |n: usize| format!("!{}x.z", "x.s ".repeat(n));
    assert_eq!(mismatch("List", "", &numeral(30), ""), "id([30])");
    assert_eq!(mismatch("Nat", "", &numeral(130), ""), "id(130)");
    assert_eq!(mismatch("Nat", "", &numeral(1000), "--random 1000"), "id(1000)");
    let complete = format!("t := x.leaf; {}", "t := x.node(t, t); ".repeat(8));
    assert!(mismatch("Tree", &complete, "!t", "").is_string());
}

#[test]
fn a_program_that_does_not_halt_is_given_up_alike_on_any_number_of_cores() {
    let folder = Folder::new();
    let header = format!("{NAT}input x : Nat\noutput x : Nat\n");
    folder.write("spin.stv", format!("{header}do [!{}x.z] {{ x := x }}", "x.s ".repeat(24)));
    folder.write("id.pr", format!("{NAT}id : Nat -> Nat\nid(x) = x\n"));
    let cases = &result(&folder, "id.pr --against spin.stv")["cases"];
    assert_eq!([&cases["agreed"], &cases["program_stopped"]], [24, 3]);
    let all = cases["exhaustive"].as_u64().unwrap() + cases["random"].as_u64().unwrap();
    assert_eq!(cases["untried"], all - 27);
    let report = |cores: &str| {
        let mut command = folder.command("verify id.pr --against spin.stv --json");
        command.env("RAYON_NUM_THREADS", cores).output().unwrap()
    };
    assert_eq!(report("1"), report("7"));
}

#[test]
fn a_program_of_stv_may_be_too_slow_for_large_cases_but_not_for_the_smallest() {
    let folder = Folder::new();
    folder.ok("translate nat add -o add.stv");
    let verify =
        |steps: u32| result(&folder, &format!("nat add --against add.stv --max-steps {steps}"));
    let (slow, too_slow) = (verify(1500), verify(300));
    assert!(slow["verdict"] == "passed" && slow["cases"]["program_stopped"] != 0);
    assert!(too_slow["verdict"] == "inconclusive" && too_slow["limit"] == "steps");
}

#[test]
fn a_stopped_run_reaches_no_branch() {
    let unreached = |steps: u32| {
        let result = result(&Folder::new(), &format!("nat add --max-steps {steps}"));
        result["unreached_branches"].as_array().unwrap().len()
    };
    assert!(unreached(1) > 10 && unreached(1_000_000) < 2);
}

#[cfg(unix)]
#[test]
fn the_command_to_repeat_a_mismatch_works_whatever_the_file_is_called() {
    use std::os::unix::ffi::OsStrExt;
    let folder = Folder::with_examples();
    let mut names: Vec<&[u8]> = vec![b"it's mine.stv", b"add.stv.txt", b"homework", b"-a.stv"];
    // Other systems refuse a name that is not UTF-8.
    names.extend(cfg!(target_os = "linux").then_some(&b"caf\xe9.stv"[..]));
    for name in names.into_iter().map(std::ffi::OsStr::from_bytes) {
        folder.write(name, folder.read("examples/add-wrong.stv"));
        let mut option = std::ffi::OsString::from("--against=");
        option.push(name);
        let report = folder.command("verify nat add --json").arg(option).output().unwrap().stdout;
        let report: Value = serde_json::from_slice(&report).unwrap();
        let repeat = report["results"][0]["mismatch"]["repeat"].as_str().unwrap();
        let script = format!("prstv() {{ '{PRSTV}' \"$@\"; }}; {repeat}");
        let mut shell = std::process::Command::new("sh");
        let repeated = shell.args(["-c", &script]).current_dir(folder.path("")).output().unwrap();
        assert_eq!(repeated.stdout, b"0\n", "{repeat}");
    }
}

#[cfg(target_os = "linux")]
#[test]
fn the_command_to_explain_a_failure_works_and_its_step_is_the_blamed_statement() {
    let folder = Folder::new();
    let header = format!("{SORTS}input l : List\noutput l : List\n");
    folder.write("it's mine.stv", format!("{header}l := l;\nl <- l.nil"));
    folder.write("spin.stv", format!("{header}do [!l] {{ }}"));
    folder.write("empty.pr", format!("{SORTS}empty : List -> List\nempty(l) = nil\n"));
    for program in ["\"it's mine.stv\"", "spin.stv"] {
        let result = result(&folder, &format!("empty.pr --max-steps 500 --against {program}"));
        let (explain, cause) = (result["explain"].as_str().unwrap(), &result["causes"][0]);
        let (page, step) = cause["open"].as_str().unwrap().split_once("#step=").unwrap();
        let finished = folder.shell(explain);
        assert!(folder.path(page).is_file(), "{explain}: {}", finished.err);
        std::fs::remove_file(folder.path(page)).unwrap();
        let trace = format!("--trace=json --trace-only --trace-steps {step}");
        let run = explain.replacen("explain", "run", 1).replace(&format!("-o {page}"), &trace);
        let traced = folder.shell(&run);
        let lines = traced.out + &traced.err;
        let traced: Value = serde_json::from_str(lines.lines().next().unwrap()).unwrap();
        assert_eq!(traced["line"], cause["line"]);
    }
}

#[test]
fn check_has_no_doubts_about_generated_programs() {
    let folder = Folder::with_examples();
    for command in [
        "translate nat double --style literal",
        "translate nat double --style shared",
        "translate nat even --style machine",
        "generate turing examples/paper/increment.tm",
        "generate duplicate --vocabulary z/0,f/2",
    ] {
        folder.ok(&format!("{command} -o made.stv"));
        assert_eq!(folder.run("check made.stv").err, "", "{command}");
    }
}

#[test]
fn check_has_no_doubts_about_the_examples() {
    let folder = Folder::with_examples();
    for place in ["examples", "examples/paper"] {
        for entry in std::fs::read_dir(folder.path(place)).unwrap() {
            let name = entry.unwrap().file_name().into_string().unwrap();
            if name.ends_with(".stv") {
                assert_eq!(folder.run(&format!("check {place}/{name}")).err, "");
            }
        }
    }
}
