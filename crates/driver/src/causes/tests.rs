//! Typical mistakes, each made by one edit of a correct program, with the cause to be named first.

use super::CauseKind::{self, *};
use crate::{Cause, Memory, Workspace, check_program};
use prstv_read::File;
use prstv_stv::Limits;
use prstv_syntax::with_deep_stack;
use prstv_verify::{Author, Settings, Verdict};

/// A function of the library's module, and a correct program for it.
struct Solution {
    module: &'static str,
    function: &'static str,
    text: &'static str,
}

const ADD: Solution = Solution {
    module: "nat",
    function: "add",
    text: "data Nat = z | s(Nat)
        input x : Nat
        input y : Nat
        output y : Nat
        token a, b, c
        a := x.z;
        do [!x.s(a)] [x.s] {
          b := x.s(a);
          drop x.s(a);
          a := b;
          new c;
          y.s(y) <- c;
          y := c;
          drop c
        }",
};

const DOUBLE: Solution = Solution {
    module: "nat",
    function: "double",
    text: "data Nat = z | s(Nat)
        input x : Nat
        output r : Nat
        token a, b
        new r.z;
        r := r.z;
        a := x.z;
        do [not a = x] [x.s] {
          b := a; a := x.s(a); drop x.s(b);
          new r.s(r); r := r.s(r);
          new r.s(r); r := r.s(r)
        }",
};

const MUL: Solution = Solution {
    module: "nat",
    function: "mul",
    text: "data Nat = z | s(Nat)
        input x : Nat
        input y : Nat
        output r : Nat
        token i, j, k
        pointer kept
        new r.z; r := r.z; i := x.z;
        do [!x.s(i)] [x.s] {
          k := i; i := x.s(i); drop x.s(k);
          j := y.z;
          do [!y.s(j)] [y.s] {
            kept(j) <- y.s(j);
            drop y.s(j); j := kept(j);
            new r.s(r); r := r.s(r)
          };
          j := y.z; % again
          do [!kept(j)] [kept] {
            y.s(j) <- kept(j);
            drop kept(j); j := y.s(j)
          }
        }",
};

const REVERSE: Solution = Solution {
    module: "list",
    function: "reverse",
    text: "data Nat = z | s(Nat)
        data List = nil | cons(Nat, List)
        input l : List with inverses
        output l : List
        token rest, item, old
        rest := l;
        l := l.nil;
        do [!l.cons.inv2(rest)] [l.cons.inv2] {
          item := l.cons.inv1(rest);
          new l.cons(item, l);
          l := l.cons(item, l);
          old := rest;
          rest := l.cons.inv2(rest);
          drop l.cons.inv2(old)
        }",
};

/// In each pass, one extension and one contraction do nothing, and rightly so.
const COMPLEMENT: Solution = Solution {
    module: "word",
    function: "complement",
    text: "data Word = e | 0(Word) | 1(Word)
        input w : Word
        output r : Word
        token a, b, c
        new r.e; r := r.e; a := w.e;
        do [!w.0(a) or !w.1(a)] [w.0, w.1] {
          drop b; b <- w.0(a); b <- w.1(a);
          new c;
          if [!w.0(a)] { r.1(r) <- c } else { r.0(r) <- c };
          r := c; drop c;
          drop w.0(a); drop w.1(a);
          a := b
        }",
};

const PRED: Solution = Solution {
    module: "nat",
    function: "pred",
    text: "data Nat = z | s(Nat)
        input x : Nat with inverses
        output x : Nat
        if [!x.s.inv1(x)] {
          x := x.s.inv1(x)
        }",
};

/// The solution, a text in it, what replaces that, and the first cause with its line.
const MISTAKES: &[(Solution, &str, &str, CauseKind, usize)] = &[
    (ADD, "drop x.s(a);", "", LoopStalled, 7),
    (ADD, "drop x.s(a);", "delete a;", LoopStalled, 7),
    (ADD, "drop x.s(a);", "drop x.s(b);", UndefinedTerm, 7),
    (ADD, "a := b;", "", UndefinedTerm, 7),
    (ADD, "a := b;", "a := x.s(a);", UndefinedTerm, 10),
    (ADD, "a := b;", "a <- b;", IdleExtension, 10),
    (ADD, "a := x.z;", "", UndefinedTerm, 7),
    (ADD, "a := x.z;", "a := x;", LoopNeverEntered, 7),
    (ADD, "drop c", "", IdleInception, 11),
    (ADD, "drop c", "delete c", DeletedInUse, 14),
    (ADD, "new c;", "", UndefinedTerm, 12),
    (ADD, "y := c;", "", OutputNotMoved, 12),
    (ADD, "y := c;", "y <- c;", IdleExtension, 13),
    (ADD, "y.s(y) <- c;", "", ForeignNode, 13),
    (ADD, "y.s(y) <- c;", "y.s(c) <- y;", ForeignNode, 13),
    (ADD, "new c;", "c := y;", NodeReused, 12),
    (DOUBLE, "new r.z;", "", UndefinedTerm, 6),
    (DOUBLE, "r := r.z;", "", OutputNeverSet, 10),
    (DOUBLE, "r := r.z;", "r := x.z;", ForeignNode, 6),
    (DOUBLE, "new r.s(r); r := r.s(r);", "r := r.s(r);", UndefinedTerm, 10),
    (DOUBLE, "new r.s(r); r := r.s(r);", "", Unexplained, 11),
    (DOUBLE, "b := a; a := x.s(a); drop x.s(b);", "a := x.s(a); drop x.s(a);", UndefinedTerm, 9),
    (MUL, "y.s(j) <- kept(j);", "", UndefinedTerm, 11),
    (MUL, "j := y.z; % again", "", UndefinedTerm, 11),
    (MUL, "drop kept(j); j := y.s(j)", "j := y.s(j)", LoopStalled, 17),
    (MUL, "drop x.s(k);", "", LoopStalled, 8),
    (MUL, "kept(j) <- y.s(j);", "", UndefinedTerm, 13),
    (REVERSE, "new l.cons(item, l);", "", UndefinedTerm, 11),
    (REVERSE, "drop l.cons.inv2(old)", "drop l.cons.inv1(old)", LoopStalled, 8),
    (REVERSE, "item := l.cons.inv1(rest);", "item <- l.cons.inv1(rest);", IdleExtension, 9),
    (REVERSE, "old := rest;", "", LoopStalled, 8),
    (COMPLEMENT, "drop w.1(a);", "", LoopStalled, 6),
    (COMPLEMENT, "[w.0, w.1]", "[w.0]", LoopStalled, 6),
    (COMPLEMENT, "drop b;", "", IdleExtension, 7),
    (COMPLEMENT, "drop c;", "", IdleInception, 8),
    (COMPLEMENT, "r.1(r) <- c", "r.0(r) <- c", FailingBranch, 9),
    (COMPLEMENT, "r := c;", "", OutputNotMoved, 9),
    (COMPLEMENT, "if [!w.0(a)]", "if [!b]", OneSidedBranch, 9),
    (PRED, "if [!x.s.inv1(x)]", "if [!x]", UndefinedTerm, 5),
    (PRED, "x := x.s.inv1(x)", "drop x.s(x.s.inv1(x))", ResultConsumed, 5),
    (PRED, "x := x.s.inv1(x)", "drop x", OutputRemoved, 5),
    (ADD, "output y", "output r", OutputNeverSet, 4),
];

/// The verdict on the solution after an edit, with its causes and the number of its warnings.
fn mark(solution: &Solution, from: &str, to: &str) -> (Verdict, Vec<Cause>, usize) {
    assert!(solution.text.contains(from), "{from}");
    let mut files = Memory::default();
    files.insert("answer.stv", &solution.text.replacen(from, to, 1));
    let marking = || {
        let task = File::new("task.pr", &format!("use {}", solution.module));
        let workspace = Workspace::open(task, &files);
        let (project, mut sources) = (&workspace.loaded.project, workspace.loaded.sources.clone());
        let function = project.definitions.function_named(solution.function).unwrap();
        let (program, warnings) =
            check_program(&files.open("answer.stv").unwrap(), &mut sources).unwrap();
        let program = project.fit(function, &program).unwrap();
        let limits = Limits { steps: 20_000, nodes: 20_000 };
        let settings = Settings { smallest: Some(40), random: 0, limits, ..Settings::default() };
        let examiner = project.examiner(function, settings).unwrap();
        let report = examiner.compare(&program, Author::User, &|_| {});
        (report.verdict(), examiner.causes(&program, &report, &sources), warnings.iter().count())
    };
    with_deep_stack(marking).unwrap()
}

fn blamed(cause: &Cause) -> (CauseKind, usize) {
    (cause.kind, cause.place.unwrap().line)
}

#[test]
fn the_first_cause_of_each_typical_mistake_is_the_pinned_one() {
    let wrong = MISTAKES.iter().filter_map(|&(ref solution, from, to, kind, line)| {
        let causes = mark(solution, from, to).1;
        let is_right = causes.first().map(blamed) == Some((kind, line));
        let found: Vec<_> = causes.iter().map(|cause| (blamed(cause), &cause.message)).collect();
        (!is_right).then(|| format!("{}: `{from}` as `{to}`: {found:?}", solution.function))
    });
    let wrong: Vec<String> = wrong.collect();
    assert!(wrong.is_empty(), "{}", wrong.join("\n"));
}

#[test]
fn a_correct_program_has_no_cause_and_no_warning() {
    for solution in [ADD, DOUBLE, MUL, REVERSE, COMPLEMENT, PRED] {
        let (verdict, causes, warnings) = mark(&solution, "", "");
        assert_eq!(
            (verdict, causes.len(), warnings),
            (Verdict::Passed, 0, 0),
            "{}",
            solution.function
        );
    }
}

#[test]
fn harmless_idle_steps_are_not_blamed() {
    let idle = "new b; new b; y <- b; drop b; delete b; c <- x.s(x); drop x.s(x); a := x.z;";
    let text = ADD.text.replacen("a := x.z;", idle, 1).leak();
    let causes = mark(&Solution { text, ..ADD }, "y := c;", "").1;
    assert_eq!(causes.iter().map(blamed).collect::<Vec<_>>(), [(OutputNotMoved, 12)]);
}

#[test]
fn a_cause_has_its_step_and_the_statement_that_led_to_it() {
    let cause = mark(&ADD, "drop c", "").1.remove(0);
    assert_eq!(
        cause.message,
        "this inception did nothing, because `c` was already defined, by line 11"
    );
    assert_eq!((cause.step, cause.related.unwrap().line), (13, 11));
}

#[test]
fn the_innermost_undefined_term_is_named() {
    let cause = mark(&DOUBLE, "r := r.z;", "r := r.s(r.s(b));").1.remove(0);
    assert_eq!(cause.message, "`b` was undefined, so this assignment left `r` undefined");
}

#[test]
fn a_program_that_does_not_halt_is_told_which_loop_was_running() {
    let (verdict, causes, _) = mark(&MUL, "j := y.z; % again", "do [!j] { k := j };");
    assert_eq!((verdict, blamed(&causes[0])), (Verdict::Inconclusive, (LoopUnfinished, 16)));
}

#[test]
fn a_read_past_the_end_is_blamed_if_no_case_that_passes_makes_it() {
    const HALF: Solution = Solution {
        module: "nat",
        function: "half",
        text: "data Nat = z | s(Nat)
            input x : Nat
            output r : Nat
            token a, b
            new r.z; r := r.z; a := x.z;
            do [!x.s(x.s(a))] [x.s] {
              b := x.s(x.s(a));
              drop x.s(a); a := b;
              new r.s(r); r := r.s(r)
            }",
    };
    let (_, causes, _) = mark(&HALF, "[!x.s(x.s(a))]", "[!x.s(a)]");
    assert_eq!(blamed(&causes[0]), (CauseKind::UndefinedTerm, 7));
}
