use crate::Playground;
use serde_json::{Value, json};

const DOUBLE: &str = "# ⇓\ndouble(0) = 0\ndouble(n + 1) = S(S(double(n)))";

/// The reply to a job, on work that has these fields changed.
fn ask(job: &str, changes: Value) -> Value {
    let mut work = json!({
        "mode": "translate", "function": "", "term": "", "arguments": [], "style": "",
        "inverses": false,
        "definitions": { "name": "main.pr", "text": DOUBLE },
        "program": { "name": "mine.stv", "text": "" },
    });
    work.as_object_mut().unwrap().extend(changes.as_object().unwrap().clone());
    let request = json!({ "job": job, "work": work, "pane": "definitions" }).to_string();
    let reply =
        prstv_syntax::with_deep_stack(|| Playground::default().answer(request.as_bytes(), &|_| ()));
    serde_json::from_str(&reply.unwrap()).unwrap()
}

#[test]
fn a_fault_is_placed_in_code_units() {
    let text = "# ⇓\nf(x) = g(x)";
    let reply = ask("analyse", json!({ "definitions": { "name": "main.pr", "text": text } }));
    assert_eq!(reply["answer"]["problems"][0]["range"], json!([11, 12]));
    assert_eq!(reply["answer"]["choices"], Value::Null);
}

#[test]
fn each_equation_is_linked_to_its_code() {
    let listing = &ask("translate", json!({}))["answer"];
    let lines: Vec<&str> = listing["text"].as_str().unwrap().lines().collect();
    let second = &listing["links"][1];
    assert_eq!(second["equation"], json!([3]));
    assert!(lines[second["code"][0].as_u64().unwrap() as usize - 1].contains("% double(n + 1)"));
}

#[test]
fn a_long_result_is_cut_with_a_note() {
    let text = "zeros(0) = []\nzeros(n + 1) = 0 :: zeros(n)";
    let changes =
        json!({ "definitions": { "name": "z.pr", "text": text }, "term": "zeros(40000)" });
    let run = &ask("run", changes)["answer"];
    assert_eq!(run["values"][0].as_str().unwrap().len(), 100_000);
    assert!(run["notices"].as_str().unwrap().contains("only the first"));
}

#[test]
fn the_starter_is_a_program_that_marking_fails() {
    let text = ask("starter", json!({}))["answer"].clone();
    let changes = json!({ "mode": "exercise", "program": { "name": "mine.stv", "text": text } });
    let marking = &ask("verify", changes)["answer"];
    assert_eq!(marking["verdict"], "failed");
    assert_eq!(marking["failingArguments"], json!(["0"]));
}

#[test]
fn a_missing_term_or_an_unknown_job_is_a_failure() {
    assert!(ask("run", json!({}))["failure"].as_str().unwrap().contains("no term"));
    assert!(ask("dance", json!({}))["failure"].as_str().unwrap().contains("reload"));
}

#[test]
fn the_sample_is_a_call_that_runs() {
    assert_eq!(ask("sample", json!({}))["answer"], "double(2)");
    for text in [
        "f(xs, (a, b)) = a + 1 :: if b then xs else []",
        "data T = e | t(T, T)\n`a b`(t(x, _)) = x\n`a b`(e) = e",
        "c = 1",
    ] {
        let definitions = json!({ "name": "main.pr", "text": text });
        let term = &ask("sample", json!({ "definitions": definitions }))["answer"];
        let run = ask("run", json!({ "definitions": definitions, "term": term }));
        assert_eq!(run["failure"], Value::Null, "{term}");
    }
}

#[test]
fn an_empty_box_is_named_with_a_value_for_it() {
    let text = "data Nat = z | s(Nat)\ninput x : Nat\noutput x : Nat";
    let changes = json!({ "mode": "exercise", "program": { "name": "mine.stv", "text": text } });
    let failure = ask("run", changes)["failure"].to_string();
    assert!(failure.contains("box `x : Nat` is empty") && failure.contains("`2`"), "{failure}");
}

#[test]
fn a_fraction_is_told_that_numbers_are_whole() {
    let failure = ask("run", json!({ "term": "double(1.5)" }))["failure"].to_string();
    assert!(failure.contains("numbers are whole"), "{failure}");
}

#[test]
fn a_remedy_names_a_control_of_the_page_or_else_the_command() {
    let text = "f(0, a) = a\nf(n + 1, a) = f(n, S(a))";
    let changes = json!({ "definitions": { "name": "main.pr", "text": text }, "style": "shared" });
    let refusal = ask("translate", changes)["failure"].to_string();
    assert!(refusal.contains("menu of styles") && !refusal.contains("--style"), "{refusal}");
    let definitions = json!({ "name": "main.pr", "text": "use nat" });
    let run = ask("run", json!({ "definitions": definitions, "term": "pow(10, 100)" }));
    assert!(run["failure"].to_string().contains("the command `prstv` with `--max-nodes`"), "{run}");
}
