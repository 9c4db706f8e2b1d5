//! Messages for what people write out of habit from other languages, and from `.pr`.

use super::parser::Parser;
use crate::lexer::Token;
use crate::{Port, Program, quote};
use prstv_algebra::Shape;
use prstv_syntax::{Diagnostic, Remedy, Span, name_of_token, nearest};

pub const DO_FORM: &str = "a loop is written `do [guard] [variant] { … }`";
pub const TEST_FORM: &str = "a test is `!a` (a is defined), `a = b`, or `R(a, b)`";

/// What people call the functions that take a term apart.
const DESTRUCTORS: [&str; 22] = [
    "head",
    "tail",
    "hd",
    "tl",
    "car",
    "cdr",
    "first",
    "second",
    "rest",
    "fst",
    "snd",
    "left",
    "right",
    "label",
    "value",
    "pred",
    "prev",
    "predecessor",
    "child",
    "init",
    "last",
    "key",
];

/// The fault in a line of the header that starts with `word`, if that looks like a declaration.
pub fn foreign_declaration(word: &str) -> Option<Diagnostic> {
    let not_ours = || Diagnostic::fault(format!("`{word}` starts no declaration of a program"));
    Some(match word.to_lowercase().as_str() {
        "use" | "import" | "include" | "open" => {
            Diagnostic::fault("a program stands alone, and cannot bring in another file")
                .hint(Remedy::CopySorts)
        }
        own @ ("token" | "tokens" | "pointer" | "pointers" | "function" | "functions"
        | "relation" | "relations" | "input" | "inputs" | "output" | "outputs" | "data") => {
            not_ours().hint(format!("write `{}`", own.trim_end_matches('s')))
        }
        "var" | "let" | "const" | "node" | "variable" | "declare" => {
            not_ours().hint("a variable is a token: `token a, b`")
        }
        "type" | "sort" | "datatype" | "enum" => {
            not_ours().hint("a sort is declared by `data Nat = z | s(Nat)`")
        }
        "set" | "predicate" => not_ours().hint("a set is a relation: `relation R/1`"),
        _ => return None,
    })
}

impl Parser<'_> {
    /// The fault of a name that was just read, and that the header does not declare.
    pub(super) fn undeclared(&self, name: &str, span: Span) -> Diagnostic {
        let fault = Diagnostic::fault(format!("`{name}` is not declared"));
        if self.diagnostics.is_full() {
            return fault;
        }
        let (vocabulary, suffix) = (&self.program.vocabulary, format!(".{name}"));
        match name {
            "while" | "for" | "repeat" | "loop" => {
                return Diagnostic::fault(format!("STV has no `{name}`")).hint(DO_FORM);
            }
            "skip" => return fault.hint("a block may be empty: `{ }`"),
            _ => {}
        }
        if let Some(prefixed) = vocabulary.names().find(|known| known.ends_with(&suffix)) {
            return fault.at(span).did_you_mean(prefixed, quote);
        }
        if name.bytes().all(|byte| byte.is_ascii_digit()) {
            return fault.hint(self.instead_of_numeral());
        }
        if let Some(input) = self.input_taken_apart_by(name) {
            return fault.hint(self.how_to_take_apart(input));
        }
        match nearest(name, vocabulary.names()) {
            _ if matches!(name, "true" | "false") => fault.hint(TEST_FORM),
            Some(near) => fault.at(span).did_you_mean(near, quote),
            None => fault.hint(format!(
                "declare it at the top: `token {name}`, `pointer {name}`, \
                 `function {name}/2` or `relation {name}/1`"
            )),
        }
    }

    /// For the numeral that was just read. The zero that is meant is likely that of the port that
    /// the line named last.
    fn instead_of_numeral(&self) -> String {
        let Program { algebra, vocabulary, inputs, outputs, .. } = &self.program;
        let zero_of = |port: &Port| {
            port.constructors.iter().find_map(|&(head, id)| {
                match algebra[algebra[head].sort].shape {
                    Shape::Numeral { zero, successor } if zero == head => {
                        Some((id, port.constructors.iter().find(|own| own.0 == successor)?.1))
                    }
                    _ => None,
                }
            })
        };
        let ports = || inputs.iter().chain(outputs);
        let (before, _) = self.line_around(self.previous);
        let words = before.rsplit(|c: char| !c.is_alphanumeric() && !"_'".contains(c));
        let named =
            words.filter_map(|word| ports().find(|port| vocabulary[port.root].name == word));
        match named.chain(ports()).find_map(zero_of) {
            Some((zero, successor)) => {
                let [zero, successor] = [zero, successor].map(|id| quote(&vocabulary[id].name));
                format!(
                    "programs have no numerals; zero is `{zero}`, and one `{successor}({zero})`"
                )
            }
            None => "programs have no numerals; after `input x : Nat`, zero is `x.z`".into(),
        }
    }

    /// For a port's declaration that has a comma after the name that was just read.
    pub(super) fn one_on_each_line(&self, keyword: &str) -> String {
        let (_, rest) = self.line_around(self.previous);
        let rest = rest.split('%').next().unwrap_or(rest);
        let (others, sort) = rest.split_once(':').unwrap_or((rest, "Nat"));
        // A further port on the line has a sort of its own.
        let sort = sort.split([',', ';']).next().unwrap_or(sort).trim();
        let others = others.split(',').map(str::trim).filter(|name| !name.is_empty());
        let names = [self.spelling(self.previous)].into_iter().chain(others);
        let lines: Vec<String> =
            names.take(4).map(|name| format!("`{keyword} {name} : {sort}`")).collect();
        format!("give each a line of its own: {}", lines.join(", "))
    }

    /// The input that `name` is meant to take apart, if it is the name of a destructor or an inverse.
    fn input_taken_apart_by(&self, name: &str) -> Option<&Port> {
        let own = name.rsplit('.').next().unwrap_or(name).to_lowercase();
        let is_inverse = own.trim_end_matches(|c: char| c.is_ascii_digit()) == "inv";
        if !is_inverse && !DESTRUCTORS.contains(&own.as_str()) {
            return None;
        }
        let vocabulary = &self.program.vocabulary;
        let has_parts =
            |input: &&Port| input.constructors.iter().any(|&(_, id)| vocabulary[id].arity > 0);
        let mut inputs = self.program.inputs.iter().filter(has_parts);
        let argument = if self.at(Token::OpenParen) { self.peek(1) } else { self.current };
        let argument = name_of_token(self.spelling(argument));
        let is_meant = |input: &&Port| {
            let root = &vocabulary[input.root].name;
            argument == *root || name.starts_with(&format!("{root}."))
        };
        if let Some(meant) = inputs.clone().find(is_meant) {
            return Some(meant);
        }
        if is_inverse || self.at(Token::OpenParen) { inputs.next() } else { None }
    }

    fn how_to_take_apart(&self, input: &Port) -> String {
        let (algebra, vocabulary) = (&self.program.algebra, &self.program.vocabulary);
        let (root, sort) = (quote(&vocabulary[input.root].name), quote(&algebra[input.sort].name));
        let own = input.constructors.iter().filter(|&&(head, _)| algebra[head].sort == input.sort);
        let widest =
            own.map(|&(_, id)| &vocabulary[id]).max_by_key(|constructor| constructor.arity);
        let (name, arity) = widest.map_or(("", 0), |widest| (&widest.name, widest.arity));
        let inverse = |at: usize| format!("`{}({root})`", quote(&format!("{name}.inv{at}")));
        let arguments = match arity {
            1 => format!("the argument of `{name}` is {}", inverse(1)),
            2 => format!("the arguments of `{name}` are {} and {}", inverse(1), inverse(2)),
            _ => format!("the arguments of `{name}` are {} to {}", inverse(1), inverse(arity)),
        };
        match input.inverses {
            Some(_) => arguments,
            None => format!(
                "an input has only its constructors; after `input {root} : {sort} with inverses`, \
                 {arguments}"
            ),
        }
    }
}
