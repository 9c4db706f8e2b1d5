//! The recurrences for the operators, which are checked as the prelude of every project.

use prstv_check::Tree;
use prstv_check::tree::{CallForm, DefinitionId, Role};
use prstv_read::Modules;
use prstv_read::ast::Operator;
use prstv_syntax::Sources;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Arithmetic {
    Add,
    Subtract,
    Multiply,
    Divide,
    Remainder,
    Power,
    Less,
    AtMost,
}

pub fn with_operators(modules: Modules, sources: &mut Sources) -> Modules {
    modules.with_prelude("the built-in operators", include_str!("operators.pr"), sources)
}

pub fn recurrence_for(tree: &Tree, form: CallForm) -> DefinitionId {
    let is_wanted = |&id: &DefinitionId| tree.definitions[id].role == Role::Prelude(form);
    (0..tree.scope.function_count()).rfind(is_wanted).expect("`operators.pr` defines each operator")
}

pub fn arithmetic(form: CallForm) -> Option<Arithmetic> {
    let CallForm::Infix(operator) = form else { return None };
    Some(match operator {
        Operator::Add => Arithmetic::Add,
        Operator::Subtract => Arithmetic::Subtract,
        Operator::Multiply => Arithmetic::Multiply,
        Operator::Divide => Arithmetic::Divide,
        Operator::Remainder => Arithmetic::Remainder,
        Operator::Power => Arithmetic::Power,
        Operator::Less => Arithmetic::Less,
        Operator::AtMost => Arithmetic::AtMost,
        _ => return None,
    })
}
