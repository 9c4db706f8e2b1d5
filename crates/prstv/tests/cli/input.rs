//! The same file, as different editors and people save it.

use crate::Folder;

const DEFINITIONS: &str = "# Café\ndata Nat = z | s(Nat)\ndata Word = e | 0(Word) | 1(Word)\n\
    égal : Nat, Nat -> Word\négal(x, y) = \"0\" when x != y\négal(x, y) =\n  \"01\"\n";
const PROGRAM: &str = "% Café\ndata Nat = z | s(Nat)\ninput é : Nat\noutput é : Nat\ntoken c\nnew c; é.s(é) <- c; é := c\n";
const REC: &str = "REC-SPEC Café\nSORTS\n Nat\nCONS\n z : -> Nat\n s : Nat -> Nat\nOPNS\n é : Nat -> Nat\n\
    VARS\n N : Nat\nRULES\n é(N) -> s(N) if N <> z\nEVAL\n é(s(z))\nEND-SPEC\n";
const ARI: &str = "; Café\n(format TRS)\n(fun z 0)\n(fun s 1)\n(fun é 1)\n(rule (é z) (s z))\n(rule (é (s x)) (s (s x)))\n";

fn savings(text: &str) -> Vec<(&'static str, Vec<u8>)> {
    let utf16 = |bytes: fn(u16) -> [u8; 2]| {
        format!("\u{feff}{text}").encode_utf16().flat_map(bytes).collect()
    };
    vec![
        ("a byte-order mark", format!("\u{feff}{text}").into()),
        ("UTF-16LE", utf16(u16::to_le_bytes)),
        ("UTF-16BE", utf16(u16::to_be_bytes)),
        ("Windows-1252", text.chars().map(|c| c as u8).collect()),
        ("CRLF", text.replace('\n', "\r\n").into()),
        ("tabs", text.replace(' ', "\t").into()),
        ("non-breaking spaces", text.replace(' ', "\u{a0}").into()),
        ("decomposed accents", text.replace('é', "e\u{301}").into()),
        ("no last newline", text.trim_end().into()),
        (
            "typeset signs",
            text.replace("->", "→").replace("<-", "←").replace("!=", "≠").replace("<>", "≠").into(),
        ),
        ("curly quotes", text.replace(" \"", " “").replace('"', "”").into()),
    ]
}

#[test]
fn every_saving_gives_the_result_of_the_clean_file() {
    let folder = Folder::new();
    let files = [
        ("a.pr", DEFINITIONS, "'égal(1, 1)'", "\"01\""),
        ("a.stv", PROGRAM, "1", "2"),
        ("a.rec", REC, "", "2"),
        ("a.ari", ARI, "é(s(z))", "2"),
    ];
    for (name, text, arguments, result) in files {
        folder.write(name.to_uppercase(), text);
        assert_eq!(folder.ok(&format!("run {} {arguments}", name.to_uppercase())), result);
        for (how, bytes) in savings(text) {
            let finished = folder.write(name, bytes).run(&format!("run {name} {arguments}"));
            assert_eq!(
                (finished.out.trim_end(), &finished.err[..]),
                (result, ""),
                "{name} with {how}"
            );
        }
    }
}

#[test]
fn a_structure_reads_alike_in_every_saving() {
    let folder = Folder::new();
    let structure = r#"{ "nodes": [ "é", "b" ], "functions": { "c": [[ "é" ]] } }"#;
    let run = |bytes| folder.write("s.json", bytes).ok("run p.stv --structure s.json");
    folder.write("p.stv", "token c, d\nd := c");
    let clean = run(structure.into());
    assert!(clean.contains(r#""d": [["é"]]"#));
    for (how, bytes) in savings(structure) {
        let name = if how == "decomposed accents" { "e\u{301}" } else { "é" };
        assert_eq!(run(bytes), clean.replace('é', name), "{how}");
    }
    assert!(run(r#"{"nodes": ["“a”"]}"#.into()).contains("“a”"));
}

#[test]
fn names_that_clash_with_keywords_and_helpers_still_translate() {
    let folder = Folder::new();
    folder.write(
        "clash.pr",
        "data `do` = newest | older(`do`) | `s.inv1`(`do`, `do`) | `a % b`\n\
         state(newest, out, ν) = out\n\
         state(older(frame), out, ν) = older(state(frame, out, ν))\n\
         state(`s.inv1`(`if`, built), out, ν) = let passed = state(`if`, out, ν) in `s.inv1`(passed, `a % b`)\n\
         state(`a % b`, out, ν) = ν\n\
         token(`out.older`, result) = state(`out.older`, result, state(result, result, newest))\n",
    );
    for options in ["--style literal", "--style shared", "--style machine --ascii", "--optimise"] {
        folder.ok(&format!("translate clash.pr token {options} -o clash.stv"));
        assert!(
            !folder.ok("verify clash.pr token --against clash.stv --random 10").contains("warning")
        );
    }
}

#[test]
fn definitions_that_may_not_halt_or_are_not_primitive_recursive_are_refused() {
    let folder = Folder::new();
    let refused = [
        "f(x, y) = f(x, y)",
        "f(x, y) = f(s(x), y)",
        "f(x, y) = f(y, x)",
        "f(z, y) = z\nf(s(x), y) = f(s(x), s(y))",
        "f(z, y) = z\nf(s(x), y) = f(y, s(x))",
        "f(z, y) = z\nf(s(x), y) = f(y, s(s(x)))",
        "f(z, y) = z\nf(s(x), y) = f(add(x, y), y)",
        "f(z, y) = y\nf(s(x), y) = f(f(x, y), y)",
        "f(z, y) = z\nf(s(x), y) = let x = s(x) in f(x, y)",
        "f(z, y) = z\nf(s(x), y) = f(x+2, y)",
        "f(z, y) = f(1, y)\nf(s(x), y) = f(x, y)",
        "f(s(x), y) = f(x, s(y))\nf(z, s(y)) = f(s(z), y)\nf(z, z) = z",
        "f(s(x), s(y)) = f(y+2, x+2)\nf(x, y) = z",
        "f(x, y) = z when f(x, y) == z\nf(x, y) = y",
        "f(x, y) = if f(x, z) == z then x else y",
        "f(x, y) = let unused = f(x, y) in x",
        "f(z, y) = z\nf(s(x), y) = g(x)\ng(x) = f(s(x), x)",
        "f(x, y) = g(x)\ng(x) = h(x)\nh(x) = f(x, x)",
        "f(x, y) = c\nc = s(c)",
        "measure f(x, y) = f(x, y)\nf(x, y) = f(y, x)",
        "measure f(x, y) = x\nf(x, y) = g(x)\ng(x) = if x == z then f(x, x) else g(x)",
        "f(z, y) = s(y)\nf(s(x), z) = f(x, 1)\nf(s(x), s(y)) = f(x, f(s(x), y))",
        "f(z, y) = s(y)\nf(s(x), y) = g(y, x)\ng(z, x) = f(x, 1)\ng(s(y), x) = f(x, g(y, x))",
    ];
    for equations in refused {
        folder.write("f.pr", format!("use nat\nf : Nat, Nat -> Nat\n{equations}\n"));
        let report: serde_json::Value =
            serde_json::from_str(&folder.run("check f.pr --json").out).unwrap();
        let f = &report["functions"][0];
        assert_eq!(
            (&f["scheme"], &f["translatable"]),
            (&"other".into(), &false.into()),
            "{equations}"
        );
        let finished = folder.run("translate f.pr f");
        assert!(
            finished.status == 1 && finished.err.contains("measure"),
            "{equations}\n{}",
            finished.err
        );
    }
}
