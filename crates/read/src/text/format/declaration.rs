//! From a declaration to its lines.
//!
//! The column of a `|` can decide which `case` has the arm. So the arms that start lines are all put
//! in one column, to the right of the line that holds their `case`. An inner `case` then never has
//! the column of an outer one, and each arm is read back where it was.

use super::lines::{Family, Line};
use super::spacing::{Style, gap, spelling};
use crate::syntax::{Kind, Node, Token, indentation};
use prstv_syntax::{Diagnostic, FileId, Span};
use rowan::NodeOrToken;

const STEP: usize = 4;
const MAX_STEPS: usize = 20;
const ARM_STEP: usize = 2;
/// Without a limit, the output could grow with the square of the input.
const MAX_ARM_INDENT: usize = 2000;

pub fn lines(
    file: FileId,
    declaration: &Node,
    family: Option<Family>,
    style: Style,
) -> Result<Vec<Line>, Diagnostic> {
    let mut writer =
        Writer { style, done: Vec::new(), line: Line::default(), previous: None, family };
    if let Err(case) = writer.node(declaration, &Block::new(declaration, 0)) {
        let refusal = Diagnostic::limit("this `case` nests too deep to be laid out");
        let span = Span::new(file, case.text_range().into());
        return Err(refusal.at(span).hint("move it into a function of its own"));
    }
    writer.done.push(writer.line);
    Ok(writer.done)
}

/// A declaration, or an arm of a tall `case`. Its further lines keep the order of their
/// indentations, at even steps from its margin.
struct Block {
    margin: usize,
    written_indents: Vec<usize>,
}

impl Block {
    fn new(node: &Node, margin: usize) -> Block {
        let mut written_indents = Vec::new();
        collect_indents(node, &mut written_indents);
        written_indents.sort_unstable();
        written_indents.dedup();
        Block { margin, written_indents }
    }

    fn indent(&self, written: usize) -> usize {
        let steps = self.written_indents.partition_point(|&other| other <= written);
        self.margin + STEP * steps.min(MAX_STEPS)
    }
}

/// Leaves out the arms of tall cases, which are blocks of their own.
fn collect_indents(node: &Node, indents: &mut Vec<usize>) {
    let is_tall = is_tall_case(node);
    for part in node.children_with_tokens() {
        match part {
            NodeOrToken::Token(token) if is_tall && token.kind() == Kind::Of => break,
            NodeOrToken::Token(token) => indents.extend(indentation(token.text())),
            NodeOrToken::Node(child) => collect_indents(&child, indents),
        }
    }
}

/// Whether this is a `case` with an arm that starts a line.
fn is_tall_case(node: &Node) -> bool {
    if node.kind() != Kind::CaseOf {
        return false;
    }
    let among_arms = node.children_with_tokens().skip_while(|part| part.kind() != Kind::Of);
    among_arms.filter_map(|part| part.into_token()).any(|token| token.text().contains('\n'))
}

struct Writer {
    style: Style,
    done: Vec<Line>,
    line: Line,
    /// The last token on the line.
    previous: Option<Token>,
    /// The family that the line joins when it reaches its `=` or `->`.
    family: Option<Family>,
}

/// Each method fails with the `case` that nests too deep.
impl Writer {
    fn node(&mut self, node: &Node, block: &Block) -> Result<(), Node> {
        let (is_tall, arm_indent) = (is_tall_case(node), self.line.indent + ARM_STEP);
        for part in node.children_with_tokens() {
            match part {
                NodeOrToken::Node(child) => self.node(&child, block)?,
                NodeOrToken::Token(token) => {
                    self.token(&token, |written| block.indent(written));
                    if is_tall && token.kind() == Kind::Of {
                        return self.arms(node, arm_indent);
                    }
                }
            }
        }
        Ok(())
    }

    fn arms(&mut self, case: &Node, indent: usize) -> Result<(), Node> {
        if indent > MAX_ARM_INDENT {
            return Err(case.clone());
        }
        let mut is_first = true;
        for part in case.children_with_tokens().skip_while(|part| part.kind() != Kind::Of).skip(1) {
            let arm = match part {
                NodeOrToken::Node(arm) => arm,
                NodeOrToken::Token(trivia) => {
                    self.token(&trivia, |_| indent);
                    continue;
                }
            };
            if is_first && self.previous.is_some() {
                self.start_line(indent);
            }
            if self.previous.is_none() {
                self.family = Some(Family::Arms(case.text_range().start()));
            }
            if is_first && arm.first_token().is_some_and(|token| token.kind() != Kind::Bar) {
                self.line.right += "| ";
            }
            self.node(&arm, &Block::new(&arm, indent))?;
            is_first = false;
        }
        Ok(())
    }

    fn start_line(&mut self, indent: usize) {
        self.done.push(std::mem::replace(&mut self.line, Line { indent, ..Line::default() }));
        (self.previous, self.family) = (None, None);
    }

    fn token(&mut self, token: &Token, indent: impl Fn(usize) -> usize) {
        match token.kind() {
            Kind::Space => {
                if let Some(written) = indentation(token.text()) {
                    self.start_line(indent(written));
                }
            }
            Kind::Comment => self.line.comment = token.text().into(),
            kind => {
                if self.family.is_some() && matches!(kind, Kind::Equals | Kind::Arrow) {
                    self.line.family = self.family.take();
                    self.line.left = std::mem::take(&mut self.line.right);
                }
                if let Some(previous) = self.previous.replace(token.clone()) {
                    self.line.right += gap(&previous, token, self.style);
                }
                self.line.right += &spelling(token, self.style);
            }
        }
    }
}
