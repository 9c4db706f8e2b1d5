//! The functions of a file, each made ready for exercises when it is first asked for.

use super::adaptation::Catalogue;
use super::definition::Definition;
use super::fingerprint::Fingerprint;
use super::level::Level;
use super::specimen::{Source, Specimen, printed_lines};
use prstv_driver::Project;
use prstv_expand::FunctionId;
use prstv_schemes::Scheme;
use prstv_translate::{InputForm, Options, Style, Translation};
use std::cell::OnceCell;
use std::rc::Rc;

/// A function that needs more is passed over unread: its text could fit no level.
const MOST_EQUATIONS: usize = 60;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Owner {
    /// Nothing may be mixed in.
    Teacher,
    /// Invented definitions are mixed in.
    Library,
}

pub struct Pool<'a> {
    pub project: &'a Project,
    pub owner: Owner,
    pub members: Vec<Member>,
    catalogue: OnceCell<Catalogue>,
}

pub struct Member {
    pub id: FunctionId,
    definition: OnceCell<Result<(Rc<Definition>, Fingerprint), Unfit>>,
    specimen: OnceCell<Result<(Specimen, Level), Unfit>>,
}

/// Why a function gives no exercise, or none on programs.
#[derive(Clone, Copy)]
pub enum Unfit {
    NotSelfContained,
    LongDefinition,
    Trivial,
    NoProgram,
    LongProgram { lines: usize },
}

impl<'a> Pool<'a> {
    pub fn new(project: &'a Project, owner: Owner) -> Pool<'a> {
        let is_usable = |&id: &FunctionId| {
            project.check_usable(id).is_ok() && project.check_first_order(id).is_ok()
        };
        let member = |id| Member { id, definition: OnceCell::new(), specimen: OnceCell::new() };
        let functions = project.definitions.own_functions().into_iter();
        let members = functions.filter(is_usable).map(member).collect();
        Pool { project, owner, members, catalogue: OnceCell::new() }
    }

    pub fn definition(&self, member: &Member) -> Option<(Rc<Definition>, Fingerprint)> {
        member.definition.get_or_init(|| self.excerpt(member.id)).clone().ok()
    }

    /// The function with a program, and the lowest level at which that may be set.
    pub fn specimen<'m>(&self, member: &'m Member) -> Option<&'m (Specimen, Level)> {
        let (definition, _) = self.definition(member)?;
        member.specimen.get_or_init(|| self.with_program(definition)).as_ref().ok()
    }

    /// The functions that were asked for, and found unfit.
    pub fn left_out(&self) -> impl Iterator<Item = (&str, Unfit)> {
        self.members.iter().filter_map(|member| {
            let of_program = || member.specimen.get()?.as_ref().err();
            let reason = member.definition.get()?.as_ref().err().or_else(of_program)?;
            Some((self.project.definitions[member.id].label.as_str(), *reason))
        })
    }

    fn excerpt(&self, id: FunctionId) -> Result<(Rc<Definition>, Fingerprint), Unfit> {
        let Project { definitions, analysis, .. } = self.project;
        let needed = analysis.needed_by(id).into_iter();
        if needed.map(|id| definitions[id].equations().len()).sum::<usize>() > MOST_EQUATIONS {
            return Err(Unfit::LongDefinition);
        }
        let definition = Definition::excerpt(self.project, id).ok_or(Unfit::NotSelfContained)?;
        if definition.lines() > Level::HIGHEST.bounds().definition_lines {
            return Err(Unfit::LongDefinition);
        }
        let fingerprint = Fingerprint::of_function(&definition).ok_or(Unfit::Trivial)?;
        Ok((Rc::new(definition), fingerprint))
    }

    fn with_program(&self, definition: Rc<Definition>) -> Result<(Specimen, Level), Unfit> {
        let (program, source, least) =
            match self.catalogue.get_or_init(Catalogue::new).program_for(&definition) {
                Some((recipe, program)) => (program, Source::Recipe(recipe.topic), recipe.level),
                None => {
                    let Translation { program, map, .. } =
                        translation(&definition).ok_or(Unfit::NoProgram)?;
                    (program, Source::Translation(Rc::new(map)), Level::One)
                }
            };
        let lines = printed_lines(&program);
        if lines > Level::HIGHEST.bounds().program_lines {
            return Err(Unfit::LongProgram { lines });
        }
        let specimen = Specimen::verified(definition, program, source).ok_or(Unfit::NoProgram)?;
        let level = specimen.level_by_length().ok_or(Unfit::LongDefinition)?;
        Ok((specimen, level.max(least)))
    }
}

/// The shorter of the translations in the shared style, with inverses and without.
fn translation(definition: &Definition) -> Option<Translation> {
    if !matches!(definition.project.analysis[definition.id].scheme, Scheme::Plain | Scheme::Fixed) {
        return None;
    }
    let translate = |form| {
        let options = Options { inputs: Some(form), ..Options::in_style(Style::Shared) };
        definition.project.translate(definition.id, options).ok()
    };
    let both = [InputForm::Bare, InputForm::WithInverses].into_iter().filter_map(translate);
    both.min_by_key(|translation| printed_lines(&translation.program))
}
