//! Doubtful REC and ARI files.

use crate::{Finished, Folder};

fn check(name: &str, text: &str) -> Finished {
    Folder::new().write(name, text).run(&format!("check {name}"))
}

#[test]
fn a_rule_that_its_variables_make_ill_sorted_gets_a_warning() {
    let specification = |rule: &str| {
        "REC-SPEC A\nSORTS N B\nCONS\no : -> N\ns : N -> N\nt : -> B\nOPNS\nf : N -> N\n\
         VARS\nX : N\nP : B\nRULES\n"
            .to_owned()
            + rule
    };
    for rule in ["f(P) -> o", "f(s(P)) -> s(P)\nf(o) -> o"] {
        let checked = check("a.rec", &specification(rule));
        assert_eq!(checked.status, 0, "{checked:?}");
        assert_eq!(checked.err.matches("`P` has the sort `B` in VARS").count(), 1, "{checked:?}");
    }
    assert_eq!(check("a.rec", &specification("f(X) -> s(X)")).err, "");
}

#[test]
fn the_dialect_with_ops_is_named() {
    for before in ["", "VARS\nX : N\n", "CONS\nu : -> N\n"] {
        let text =
            format!("REC-SPEC A\nSORTS N\n{before}OPS\no : -> N\nf : N -> N\nRULES\nf(X) -> o");
        let checked = check("a.rec", &text);
        assert!(checked.err.contains("dialect of REC that has an `OPS` section"), "{checked:?}");
        assert_eq!(checked.err.matches("error:").count(), 1, "{checked:?}");
    }
    assert_eq!(check("a.rec", "REC-SPEC A\nSORTS\nOPS\nCONS\no : -> OPS\nu : -> OPS").status, 0);
}

#[test]
fn odd_ari_rules_are_explained() {
    let system = |rule| format!("(format TRS) (fun o 0) (fun f 1) (rule (f x) o{rule})");
    assert!(check("a.ari", &system(") (rule y o")).err.contains("would rewrite every term"));
    let costly = check("a.ari", &system(" :cost many"));
    assert!(costly.status == 0 && costly.err.contains("`many` is no natural number"), "{costly:?}");
    assert!(!check("a.ari", &system(" :cost 0")).err.contains("cost"));
}
