//! How `prstv prove` treats Coq, its cache and its kept folder. A script stands in for Coq.

use crate::{Finished, Folder, PRSTV};
use std::fs;
use std::os::unix::process::ExitStatusExt;
use std::path::PathBuf;
use std::process::Command;
use std::time::{Duration, Instant};

/// It compiles a file to its own version, and refuses a theory that holds anything else.
const STAND_IN: &str = r#"#!/bin/sh
PATH=/usr/bin:/bin
case $0 in *rocq) [ "$1" = compile ] || exit 1; shift;; esac
version="9.2 ${OCAML:-5.4}"
[ "$1" = --print-version ] && { echo "$version"; exit; }
eval "$BEFORE"
while [ "$1" != -Q ]; do shift; done
case $4 in
  *Subject.v | proof_of_*)
    [ -z "$(grep -Lx "$version" "$2"/*/*.vo)" ] || { echo "Error: bad magic number"; exit 1; }
    eval "$ON_PROOF"
    echo "Closed under the global context";;
  *) echo "$version" > "$4o";;
esac
"#;

/// The work is done by a child, as it is where `coqc` is a wrapper.
const HANG: &str = r#"sleep 60 & echo $! > "$XDG_CACHE_HOME/../pid"; wait"#;

fn with_coq(name: &str) -> Folder {
    let folder = Folder::new();
    // Another process writes the script, since a file that a thread has open cannot be run.
    folder.write("script", STAND_IN);
    let install = format!("mkdir bin tmp && install script bin/{name}");
    assert_eq!(folder.shell(&install).status, 0);
    folder
}

fn settings(folder: &Folder) -> [(&'static str, PathBuf); 3] {
    [("PATH", "bin"), ("XDG_CACHE_HOME", "cache"), ("TMPDIR", "tmp")]
        .map(|(variable, name)| (variable, folder.path(name)))
}

fn prove(folder: &Folder, arguments: &str, extra: &[(&str, &str)]) -> Finished {
    let mut command = folder.command(&format!("prove {arguments}"));
    let output = command.envs(settings(folder)).envs(extra.iter().copied()).output().unwrap();
    let [out, err] = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
    Finished { status: output.status.code().unwrap(), out, err }
}

/// Whether a proof, which must succeed, had to compile the theory.
fn compiles(folder: &Folder, extra: &[(&str, &str)]) -> bool {
    let finished = prove(folder, "nat pred", extra);
    assert_eq!(finished.status, 0, "{finished:?}");
    finished.err.contains("compiling the theory")
}

fn leftovers(folder: &Folder) -> String {
    folder.shell("find cache -name 'draft-*'; ls -A tmp").out
}

fn wait_until(what: &str, holds: impl Fn() -> bool) {
    let start = Instant::now();
    while !holds() {
        assert!(start.elapsed() < Duration::from_secs(30), "never true: {what}");
        std::thread::sleep(Duration::from_millis(20));
    }
}

fn await_hanging_coq(folder: &Folder) {
    let has_started = || fs::read(folder.path("pid")).is_ok_and(|pid| pid.ends_with(b"\n"));
    wait_until("Coq has started", has_started);
}

fn await_end_of_coq(folder: &Folder) {
    let state = format!("/proc/{}/stat", folder.read("pid").trim());
    let has_ended = || fs::read_to_string(&state).map_or(true, |state| state.contains(") Z"));
    wait_until("Coq has ended", has_ended);
}

#[test]
fn either_name_of_the_compiler_is_enough() {
    for name in ["rocq", "coqc"] {
        let folder = with_coq(name);
        assert!(prove(&folder, "nat pred -o kept", &[]).out.contains("Coq 9.2 has checked"));
        let again = folder.shell(
            "ln -s $(command -v grep) $(command -v dirname) bin; PATH=$PWD/bin /bin/sh kept/check.sh",
        );
        assert!(again.out.contains("Coq accepts every file."), "{again:?}");
    }
}

#[test]
fn the_report_says_what_a_proof_within_the_clock_leaves_open() {
    let folder = with_coq("coqc");
    folder.write("a.pr", "f(x) = S(x)\nh(i, n) = if i < n then h(i + 1, n) else i");
    let Finished { status, out, .. } = prove(&folder, "a.pr", &[]);
    assert_eq!(status, 0);
    let rows = "proved               f\nproved-within-clock  h: the recursion of `h` is ranked\n";
    assert!(out.starts_with(rows), "{out}");
    let (in_full, within_clock) = out.split_once("`h` from `translate --style machine`").unwrap();
    assert!(in_full.contains("`f` from `translate --style shared`") && !in_full.contains("2^1000"));
    assert!(within_clock.contains("nest at most 2^1000 deep"), "{out}");
}

#[test]
fn a_damaged_cache_is_compiled_again() {
    let folder = with_coq("coqc");
    assert!(compiles(&folder, &[]));
    for damage in
        [": > Logic/Code.vo", "echo other > Logic/Code.vo", "rm -r Logic", "rm -r $PWD; : > $PWD"]
    {
        assert_eq!(folder.shell(&format!("cd cache/prstv/theory-* && {{ {damage}; }}")).status, 0);
        assert!(compiles(&folder, &[]), "{damage}");
        assert!(!compiles(&folder, &[]), "{damage}");
    }
}

#[test]
fn each_build_of_coq_keeps_its_own_theory() {
    let folder = with_coq("coqc");
    let builds = ["4.14", "5.4", "4.14"].map(|ocaml| compiles(&folder, &[("OCAML", ocaml)]));
    assert_eq!(builds, [true, true, false]);
}

#[test]
fn a_failed_proof_does_not_cost_a_sound_cache() {
    let folder = with_coq("coqc");
    assert!(compiles(&folder, &[]));
    let refuse = r#"grep -q Theorem "$4" && { echo "Error: no"; exit 1; }"#;
    let finished = prove(&folder, "nat pred", &[("ON_PROOF", refuse)]);
    assert_eq!((finished.status, finished.err.as_str()), (1, ""));
}

#[test]
fn a_signal_leaves_no_draft_and_no_coq() {
    for (stage, signal) in [("BEFORE", 2), ("BEFORE", 15), ("BEFORE", 1), ("ON_PROOF", 15)] {
        let folder = with_coq("coqc");
        // Whatever started the tests may ignore some signals.
        let mut command = Command::new("/usr/bin/env");
        command.args(["--default-signal", PRSTV, "prove", "nat", "pred"]);
        command.envs(settings(&folder)).env(stage, HANG).stderr(std::process::Stdio::null());
        let mut child = command.spawn().unwrap();
        await_hanging_coq(&folder);
        folder.shell(&format!("kill -{signal} {}", child.id()));
        assert_eq!(child.wait().unwrap().signal(), Some(signal));
        await_end_of_coq(&folder);
        assert_eq!(leftovers(&folder), "");
    }
}

#[test]
fn an_ignored_signal_stays_ignored() {
    let folder = with_coq("coqc");
    let mut command = Command::new("/usr/bin/env");
    command.args(["--ignore-signal=HUP", PRSTV, "prove", "nat", "pred"]).envs(settings(&folder));
    assert!(command.env("ON_PROOF", "kill -HUP $PPID").output().unwrap().status.success());
}

#[test]
fn a_draft_is_removed_once_no_run_can_be_using_it() {
    let folder = with_coq("coqc");
    folder.write("cache/prstv/draft-old/Terms.v", "");
    let other_run = fs::File::create(folder.path("cache/prstv/lock")).unwrap();
    other_run.lock_shared().unwrap();
    compiles(&folder, &[]);
    assert_eq!(leftovers(&folder), "cache/prstv/draft-old\n");
    other_run.unlock().unwrap();
    compiles(&folder, &[]);
    assert_eq!(leftovers(&folder), "");
}

#[test]
fn a_full_disk_is_named() {
    let full = r#"echo 'Error: System error: "No space left on device"'; exit 1"#;
    for (stage, place) in [("BEFORE", "cache/prstv"), ("ON_PROOF", "tmp")] {
        let folder = with_coq("coqc");
        let Finished { status, err, .. } = prove(&folder, "nat pred", &[(stage, full)]);
        assert!(status == 2 && err.contains(&format!("{place}`: the disk is full")), "{err}");
        assert_eq!(leftovers(&folder), "");
    }
}

#[test]
fn no_certificate_replaces_another() {
    let folder = with_coq("coqc");
    folder.write("a.pr", "α(x) = S(x)\nβ(x) = x\nf(x) = 0\nF(x) = 1").write("b.pr", "f(x) = 2");
    let claims = ["a.pr α", "a.pr β", "a.pr f", "a.pr F", "b.pr f"];
    // The last two runs give only certificates that are there already.
    for claim in claims.iter().chain(&["a.pr", "a.pr F"]) {
        assert_eq!(prove(&folder, &format!("{claim} -o kept"), &[]).status, 0);
    }
    let project = folder.read("kept/_CoqProject");
    assert_eq!(project.matches("proof_of_").count(), claims.len(), "{project}");
    let listings = folder.shell("cat kept/*.stv").out;
    for claim in claims {
        assert!(listings.contains(&folder.ok(&format!("translate {claim} --style shared"))));
    }
}
