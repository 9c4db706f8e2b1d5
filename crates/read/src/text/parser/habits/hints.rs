//! Our spelling of each thing that other languages spell differently.

// Declarations
pub const USE: &str = "a module is brought in by `use nat` or `use \"other.pr\"`";
pub const HEADER: &str = "a file is a module as it stands, and needs no header";
pub const QUERY: &str =
    "a file holds only definitions; compute a term with `prstv eval FILE 'f(3)'`";
pub const NO_KEYWORD: &str =
    "equations need no keyword, and may recurse: `f(0) = 1` and `f(n + 1) = 2 * f(n)`";
pub const EQUATION: &str = "an equation is written `f(x) = …`";
pub const OPERATOR_DEFINITION: &str =
    "the operators are built in; an equation defines a name, as in `add(x, 0) = x`";
pub const GUARD: &str = "a condition follows its equation, `f(x) = a when x < b`, and the last \
    equation needs none; or write `if x < b then a else c`";
pub const WHERE: &str = "name a value before its use: `let y = … in …`";
pub const SEMICOLON: &str = "a declaration ends with its line, without `;`";
pub const RESERVED: &str = "this is a keyword; as a name it needs backquotes";

// Sorts
pub const DATA: &str = "a sort is declared by `data Tree(a) = leaf | node(Tree(a), a, Tree(a))`";
pub const DATA_PARAMETERS: &str =
    "a sort's parameters go in parentheses: `data List(a) = nil | cons(a, List(a))`";
pub const FIELDS: &str =
    "a constructor's fields are sorts in parentheses, with commas: `cons(a, List(a))`";
pub const STORED_FUNCTION: &str =
    "a constructor lists only its fields, and none can be a function: `cons(a, List(a))`";
pub const DERIVING: &str =
    "leave it out: the terms of every sort can be compared with `==` and printed";
pub const SIGNATURE: &str =
    "a signature has one colon, and commas between its parameters: `f : Nat, Nat -> Nat`";
pub const ANNOTATION: &str =
    "sorts are inferred, or go in a signature on a line of its own: `f : Nat, Nat -> Nat`";
pub const CURRIED: &str = "commas separate the parameters, as in `add : Nat, Nat -> Nat`; one \
    that is a function goes in parentheses: `(a -> b)`";
pub const PRODUCT_SORT: &str =
    "sorts are separated by commas: `f : Nat, Nat -> Nat`, or `(Nat, Nat)` for a pair";
pub const SORT_ARGUMENTS: &str = "a sort's arguments follow it in parentheses: `List(a)`";
pub const SORT_PARAMETER: &str = "a sort parameter is a plain name, as in `List(a)`";
pub const LIST_SORT: &str = "the sort of lists is `List(a)`";

// Operators
pub const AND: &str = "conjunction is written `a and b`";
pub const OR: &str = "disjunction is written `a or b`";
pub const NOT: &str = "negation is written `not a`";
pub const EQUAL: &str = "a comparison is written `==`, and each equation starts at the margin";
pub const UNEQUAL: &str = "inequality is written `!=`";
pub const AT_MOST: &str = "the comparisons are `==`, `!=`, `<`, `<=`, `>` and `>=`";
pub const POWER: &str = "a power is written `x ^ y`";
pub const DIVISION: &str = "the quotient is `x / y`, and the remainder is `x % y`";
pub const NEGATIVE: &str = "there are no negative numbers; `x - y` stops at 0";
pub const SUCCESSOR: &str =
    "the successor is written `x + 1`, or with its constructor, as in `S(x)`";
pub const FACTORIAL: &str = "`!` is no operator; define a function, such as `fact(0) = 1` and \
    `fact(n + 1) = (n + 1) * fact(n)`";
pub const BAR: &str =
    "`|` only separates constructors and arms; write `a or b`, or `n % d == 0` for divisibility";
pub const PERCENT: &str = "`%` is the remainder; a comment starts with `#`";
pub const BOUNDED: &str = "a bounded operator has its range in square brackets, and counts from \
    0: `sum[i <= n] i * i` or `all[d < n] …`";

// Lists and strings
pub const CONS: &str = "a list with a head and a tail is `x :: xs`";
pub const APPEND: &str = "lists are joined by `xs ++ ys`";
pub const LIST: &str = "a list is written with commas: `[1, 2, 3]`";
pub const RANGE: &str = "there are no ranges; build the list by recursion, or use a bounded \
    operator, such as `sum[i <= n] …`";
pub const COMPREHENSION: &str =
    "there are no comprehensions; pass a function instead, as in `map(x => x + 1, xs)`";
pub const STRING: &str = "a string goes in double quotes: `\"011\"`";
pub const OPEN_STRING: &str = "close the string on the same line";
pub const OPEN_BACKQUOTE: &str = "close the backquotes on the same line";

// Functions
pub const ARGUMENTS: &str = "arguments go in parentheses, separated by commas: `f(x, y)`";
pub const PARENTHESES: &str = "a call takes all its arguments at once, `f(x, y)`, and a product \
    needs its sign: `(x + 1) * (y + 1)`";
pub const LAMBDA: &str = "a function as an argument is written `x => x + 1` or `(x, y) => x + y`";
pub const SECTION: &str =
    "an operator stands between two terms; to pass it, write `(x, y) => x + y`";
pub const COMPOSITION: &str =
    "compose by nesting calls, `f(g(x))`, or with the combinator `Cn[f, g]`";
pub const LOCAL_FUNCTION: &str =
    "`let` names a value, as in `let y = … in …`; a function gets equations of its own";

// Control
pub const CASE: &str =
    "cases are written `case xs of | [] -> … | x :: rest -> …`, or as an equation each";
pub const ARM_ARROW: &str = "an arm is written `| pattern -> term`";
pub const ARM_BAR: &str = "each arm after the first starts with `|`";
pub const ARM_GUARD: &str =
    "an arm has no condition; put an `if` in its body, or use equations with `when`";
pub const ALTERNATIVES: &str = "an arm has one pattern; write an arm for each";
pub const AS_PATTERN: &str =
    "a pattern cannot also be named; bind the name, and take it apart with `case`";
pub const IF: &str = "a choice is written `if a < b then … else …`";
pub const ELSE_IF: &str = "a further choice is written `else if … then …`";
pub const NO_ELSE: &str =
    "an `if` has a value either way, so it needs its `else`: `if a < b then … else …`";
pub const END: &str =
    "no word closes an `if`, a `let` or a `case`; use parentheses to end one early";
pub const LET: &str =
    "each value has a `let` and an `in` of its own: `let x = … in let y = … in …`";
pub const ASSIGNMENT: &str = "nothing is assigned; name a new value with `let y = … in …`";
pub const LOOP: &str = "definitions have no loops; write a recurrence, such as `f(n + 1, x) = \
    g(f(n, x))`, or a bounded operator, such as `sum[i < n] …`";
pub const RETURN: &str = "the right side of an equation is its result: `f(x) = x + 1`";
pub const BRACES: &str = "there are no braces; group with parentheses, and choose with `if`, \
    `case` or several equations";

// Typeset text
pub const LONG_DASH: &str =
    "this is a long dash; subtraction is `x - y`, and a comment starts with `#`";
pub const RAISED_SIGN: &str = "an exponent follows `^`, as in `x ^ (n + 1)`";
pub const DOT_ABOVE: &str =
    "this puts a dot above the sign before it; `x - y` and `x ∸ y` both stop at 0, so delete it";
pub const INVISIBLE: &str = "delete it; it may have come with pasted text";
pub const LATEX: [(&str, &str); 22] = [
    ("cdot", "*"),
    ("times", "*"),
    ("ast", "*"),
    ("div", "/"),
    ("bmod", "%"),
    ("mod", "%"),
    ("dotminus", "-"),
    ("le", "<="),
    ("leq", "<="),
    ("ge", ">="),
    ("geq", ">="),
    ("ne", "!="),
    ("neq", "!="),
    ("land", "and"),
    ("wedge", "and"),
    ("lor", "or"),
    ("vee", "or"),
    ("neg", "not"),
    ("lnot", "not"),
    ("to", "->"),
    ("rightarrow", "->"),
    ("mapsto", "=>"),
];
