//! Takes the checker's index of names, and adds the names of declarations that do not parse.

use super::built_in::{self, OPENING_WORDS, TERM_WORDS};
use super::tree;
use crate::Kind;
use crate::index::{Entity, EntityId, Index, Mention, Role};
use itertools::Itertools;
use prstv_check::{NameKind, Referent};
use prstv_driver::Loaded;
use prstv_read::{SyntaxKind, SyntaxNode, SyntaxToken};
use prstv_syntax::{FileId, Span, name_of_token};
use rustc_hash::FxHashMap;

/// One declaration of a file.
struct Declaration {
    span: Span,
    /// The last of the declarations that follow it without a break and have the same head.
    last_of_run: Span,
}

pub fn build(Loaded { project, sources, .. }: &Loaded) -> Index {
    let roots = project.modules.trees().map(|tree| (tree.file, tree.root())).collect_vec();
    let mut declarations =
        roots.iter().flat_map(|(file, root)| declarations(*file, root)).collect_vec();
    declarations.sort_by_key(|declaration| declaration.span);

    let (mut index, mut known) = (Index::default(), FxHashMap::default());
    for occurrence in roots.iter().flat_map(|(file, _)| project.names.in_file(*file)) {
        let declaration = occurrence.referent.declaration;
        let entity = *known.entry(declaration).or_insert_with(|| {
            let name = name_of_token(&sources.text(declaration.file)[declaration.range()]);
            index.declare(entity(name, occurrence.referent, &declarations))
        });
        index.mentions.push(Mention { span: occurrence.span, entity });
    }

    let mut guesser = Guesser::new(index);
    for (file, root) in &roots {
        for damaged in root.children().filter(|node| node.kind() == SyntaxKind::Damaged) {
            guesser.add(*file, &damaged);
        }
    }
    guesser.add_unresolved_names(&roots);
    let mut index = guesser.index;
    index.mentions.sort_by_key(|mention| mention.span);
    index.mentions.dedup_by_key(|mention| mention.span);
    index
}

fn declarations(file: FileId, root: &SyntaxNode) -> Vec<Declaration> {
    let head = |node: &SyntaxNode| tree::head(node).map(|token| token.text().to_owned());
    let mut all = Vec::new();
    for (_, run) in &root.children().chunk_by(head) {
        let spans = run.map(|node| Span::new(file, node.text_range().into())).collect_vec();
        let last_of_run = spans[spans.len() - 1];
        all.extend(spans.into_iter().map(|span| Declaration { span, last_of_run }));
    }
    all
}

fn entity(name: String, Referent { kind, declaration }: Referent, all: &[Declaration]) -> Entity {
    let place = (declaration.file, declaration.start);
    let passed = all.partition_point(|each| (each.span.file, each.span.start) <= place);
    let around = all[..passed].last().filter(|each| each.span.file == declaration.file);
    let (span, last) = around.map_or((declaration, declaration), |it| (it.span, it.last_of_run));
    let (kind, role) = match kind {
        NameKind::Sort => (Kind::Sort, Role::Global { extent: span }),
        NameKind::Constructor => (Kind::Constructor, Role::Global { extent: declaration }),
        NameKind::Function => (Kind::Function, Role::Global { extent: span.to(last) }),
        NameKind::Variable => (Kind::Variable, Role::Local { scope: span }),
    };
    Entity { name, kind, declaration, role }
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Namespace {
    Sorts,
    Terms,
}

/// Resolves names by their spelling alone, where the checker could not.
struct Guesser {
    index: Index,
    globals: FxHashMap<(Namespace, String), EntityId>,
    /// The position of the first entity that only a damaged declaration declares.
    first_guessed: EntityId,
}

impl Guesser {
    fn new(index: Index) -> Guesser {
        let mut globals = FxHashMap::default();
        // A file's own declaration hides an imported one, and its file comes earlier.
        for (id, entity) in
            index.entities.iter().enumerate().sorted_by_key(|(_, it)| it.declaration)
        {
            if matches!(entity.role, Role::Global { .. }) {
                let space =
                    if entity.kind == Kind::Sort { Namespace::Sorts } else { Namespace::Terms };
                globals.entry((space, entity.name.clone())).or_insert(id);
            }
        }
        Guesser { first_guessed: index.entities.len(), index, globals }
    }

    fn add(&mut self, file: FileId, damaged: &SyntaxNode) {
        let code = tree::code(damaged).collect_vec();
        if code.first().is_some_and(|first| first.text() == "use") {
            return;
        }
        let whole = Span::new(file, damaged.text_range().into());
        let mut variables = FxHashMap::default();
        for (at, token) in code.iter().enumerate().filter(|(_, it)| it.kind() == SyntaxKind::Name) {
            let (name, span) = (name_of_token(token.text()), tree::span(file, token));
            let space =
                if tree::expects_sort(&code[..at]) { Namespace::Sorts } else { Namespace::Terms };
            let key = (space, name.clone());
            let entity = match self.globals.get(&key).or(variables.get(&name)) {
                Some(&known) => known,
                None => {
                    let Some(kind) = declared_kind(&code, at) else { continue };
                    let role = match kind {
                        Kind::Variable => Role::Local { scope: whole },
                        Kind::Constructor => Role::Global { extent: span },
                        _ => Role::Global { extent: whole },
                    };
                    let id = self.index.declare(Entity { name, kind, declaration: span, role });
                    match kind {
                        Kind::Variable => variables.insert(key.1, id),
                        _ => self.globals.insert(key, id),
                    };
                    id
                }
            };
            self.index.mentions.push(Mention { span, entity });
        }
    }

    /// The checker leaves a name unresolved if only a damaged declaration declares it.
    fn add_unresolved_names(&mut self, roots: &[(FileId, SyntaxNode)]) {
        if self.index.entities.len() == self.first_guessed {
            return;
        }
        for (file, root) in roots {
            for token in tree::tokens(root).filter(|token| token.kind() == SyntaxKind::Name) {
                let space = match token.parent().map(|parent| parent.kind()) {
                    Some(SyntaxKind::NamedSort) => Namespace::Sorts,
                    Some(SyntaxKind::Apply) => Namespace::Terms,
                    _ => continue,
                };
                if let Some(&entity) = self.globals.get(&(space, name_of_token(token.text())))
                    && entity >= self.first_guessed
                {
                    self.index.mentions.push(Mention { span: tree::span(*file, &token), entity });
                }
            }
        }
    }
}

/// What the unknown name at this position seems to declare, if anything.
fn declared_kind(code: &[SyntaxToken], at: usize) -> Option<Kind> {
    let word = code[at].text();
    let is_call = code
        .get(at + 1)
        .is_some_and(|next| matches!(next.kind(), SyntaxKind::OpenParen | SyntaxKind::OpenBracket));
    if code[0].text() == "data" {
        return match at {
            0 => None,
            1 => Some(Kind::Sort),
            _ => (!tree::expects_sort(&code[..at])).then_some(Kind::Constructor),
        };
    }
    if at == usize::from(OPENING_WORDS.contains(&code[0].text())) {
        return Some(Kind::Function);
    }
    let has_meaning = built_in::named(word).is_some()
        || TERM_WORDS.contains(&word)
        || word.starts_with(|c: char| c.is_ascii_digit());
    (!is_call && !has_meaning && !tree::expects_sort(&code[..at])).then_some(Kind::Variable)
}
