//! The lossless tree of a `.pr` file, and its kinds of token and of node.

use logos::Logos;
use prstv_syntax::FileId;
use rowan::GreenNode;
use strum::FromRepr;

#[derive(Logos, FromRepr, Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[repr(u16)]
pub enum Kind {
    #[regex(r"[ \t\n]+")]
    Space,
    #[regex(r"#[^\n]*", allow_greedy = true)]
    Comment,
    /// A comment in another language's style.
    #[regex(r"(//|--|/\*|\(\*|\{-)[^\n]*", allow_greedy = true)]
    ForeignComment,
    #[regex(r"```[^\n]*", allow_greedy = true)]
    Fence,
    #[regex(r"[\p{Alphabetic}\p{N}_][\p{Alphabetic}\p{N}\p{M}_'.’′]*")]
    #[regex(r"`[^`\n]+`|‘[^‘’\n]+’")]
    Name,
    #[regex(r#"["“”][^"“”\n]*["“”]"#)]
    Text,
    #[token("_", priority = 5)]
    Underscore,
    #[token("let")]
    Let,
    #[token("in")]
    In,
    #[token("if")]
    If,
    #[token("then")]
    Then,
    #[token("else")]
    Else,
    #[token("when")]
    When,
    #[token("=")]
    Equals,
    #[token("==")]
    Equal,
    #[regex("!=|≠")]
    Unequal,
    #[regex("->|→|⟶|−>|–>")]
    Arrow,
    #[regex("=>|⇒|↦")]
    MapsTo,
    #[token(":")]
    Colon,
    #[token(",")]
    Comma,
    #[token("|")]
    Bar,
    #[token("+")]
    Plus,
    #[regex("-|−|∸|–|‐|‑|‒")]
    Minus,
    #[regex(r"\*|·|⋅|×|∗|∙")]
    Times,
    #[token("/")]
    Slash,
    #[token("%")]
    Percent,
    #[token("^")]
    Caret,
    #[regex("::|∷")]
    Cons,
    #[token("++")]
    Append,
    #[token("<")]
    Less,
    #[regex("<=|≤|⩽|≦")]
    AtMost,
    #[token(">")]
    Greater,
    #[regex(">=|≥|⩾|≧")]
    AtLeast,
    /// The parser gives this kind to the word `or` too, where it cannot be a name. The same holds
    /// for `And`, `Not` and `Quantifier`.
    #[token("∨")]
    Or,
    #[token("∧")]
    And,
    #[token("¬")]
    Not,
    /// The sign or the word of a bounded operator.
    #[regex("∀|∃|∑|∏")]
    Quantifier,
    #[token("(")]
    OpenParen,
    #[token(")")]
    CloseParen,
    #[token("[")]
    OpenBracket,
    #[token("]")]
    CloseBracket,
    /// An operator that `.pr` does not have.
    #[regex(r"<>|/=|&&|\|\||:=|\*\*|<-|===|!==|/\\|\\/|\.\.\.?|\|>")]
    ForeignOperator,
    Unknown,
    /// `data`, `use`, `partial`, `extern` or `measure`, where it opens a declaration.
    Keyword,
    /// The words `case` and `of`, where they cannot be names.
    Case,
    Of,
    End,

    File,
    /// A declaration with a fault.
    Damaged,
    Use,
    Data,
    Alternative,
    Signature,
    Extern,
    Partial,
    Measure,
    Equation,
    NamedSort,
    /// Sorts in parentheses: one, or the parts of a tuple.
    SortGroup,
    FunctionSort,
    Apply,
    Literal,
    List,
    /// A term, `+` and digits.
    Sum,
    Group,
    LetIn,
    IfThenElse,
    /// With `==` or `!=`.
    Comparison,
    /// With any other infix operator.
    Binary,
    Negation,
    Tuple,
    LetPatternIn,
    CaseOf,
    Arm,
    Lambda,
    Bounded,
    Combinator,
    /// A combinator with arguments.
    Applied,
}

impl Kind {
    pub fn is_trivia(self) -> bool {
        matches!(self, Kind::Space | Kind::Comment | Kind::ForeignComment | Kind::Fence)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Pr {}

impl rowan::Language for Pr {
    type Kind = Kind;

    fn kind_from_raw(raw: rowan::SyntaxKind) -> Kind {
        Kind::from_repr(raw.0).expect("the tree holds only these kinds")
    }

    fn kind_to_raw(kind: Kind) -> rowan::SyntaxKind {
        rowan::SyntaxKind(kind as u16)
    }
}

pub type Node = rowan::SyntaxNode<Pr>;
pub type Token = rowan::SyntaxToken<Pr>;

/// A file's tree, in the form that threads can share. It holds every character of the text, even
/// of declarations with a fault.
#[derive(Clone, Debug)]
pub struct SyntaxTree {
    pub file: FileId,
    pub(crate) green: GreenNode,
}

impl SyntaxTree {
    pub fn root(&self) -> Node {
        Node::new_root(self.green.clone())
    }
}

pub fn is_digits(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit())
}

/// The columns that the space before a token takes on its own line, if the token starts the line.
pub fn indentation(space: &str) -> Option<usize> {
    let (_, last_line) = space.rsplit_once('\n')?;
    Some(last_line.chars().map(|c| if c == '\t' { 4 } else { 1 }).sum())
}
