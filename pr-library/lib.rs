//! The built-in library of definitions.

/// Each module's name and text. `seq` and `course` repeat names of the others, so `all` leaves them
/// out, and they come last for [`module_declaring`].
pub const MODULES: [(&str, &str); 11] = [
    ("bool", include_str!("bool.pr")),
    ("nat", include_str!("nat.pr")),
    ("word", include_str!("word.pr")),
    ("binary", include_str!("binary.pr")),
    ("list", include_str!("list.pr")),
    ("tree", include_str!("tree.pr")),
    ("expr", include_str!("expr.pr")),
    ("hanoi", include_str!("hanoi.pr")),
    ("all", include_str!("all.pr")),
    ("seq", include_str!("seq.pr")),
    ("course", include_str!("course.pr")),
];

pub fn module(name: &str) -> Option<&'static str> {
    MODULES.iter().find(|&&(module, _)| module == name).map(|&(_, text)| text)
}

/// The first module that has a sort, a constructor or a function of this name, for a hint.
pub fn module_declaring(name: &str) -> Option<&'static str> {
    let declares = |line: &str| match line.strip_prefix("data ") {
        Some(data) => {
            data.split(['=', '|']).any(|part| part.trim().split('(').next() == Some(name))
        }
        None => line
            .trim_start_matches("partial ")
            .split_once(" : ")
            .is_some_and(|(own, _)| own == name),
    };
    MODULES.iter().find(|(_, text)| text.lines().any(declares)).map(|&(module, _)| module)
}
