//! Words each remedy for the page's own controls, and says so where only the command has one.

use prstv_syntax::{Hint, Remedy};

pub fn on_the_page(hint: &Hint) -> String {
    let Hint::Remedy(remedy) = hint else { return hint.to_string() };
    let by_command = |option| format!("to allow more, run the command `prstv` with `{option}`");
    match remedy {
        Remedy::MoreSteps => by_command("--max-steps"),
        Remedy::MoreNodes { aside } => by_command("--max-nodes") + aside,
        Remedy::MachineStyle { merit } => format!("in the menu of styles, choose machine, {merit}"),
        Remedy::AvoidScan => {
            "in the menu of styles, try machine, which makes only the calls that are needed".into()
        }
        Remedy::OtherSort { .. } => "to choose another, give the function a signature".into(),
        Remedy::ProgramWithInverses { declaration }
        | Remedy::ExternWithInverses { declaration } => {
            format!("the program can declare {declaration}")
        }
        Remedy::WithoutInverses => "rename the constructor, or clear the box inverses".into(),
        Remedy::AskWhyNoInverses => {
            "the program cannot take inverses; tick the box inverses to see why".into()
        }
        Remedy::ChooseInputForm => "tick the box inverses to see that program".into(),
        Remedy::Trace => "the button Lesson shows each step".into(),
        Remedy::TraceNodes => {
            "`#n` is the node made n-th, inputs first; the button Lesson shows each step".into()
        }
        Remedy::DrawTerm => "apply a function to it".into(),
        Remedy::PrintConstructors
        | Remedy::FindUndefinedCall
        | Remedy::Clock
        | Remedy::CopySorts => {
            format!("{hint} (this page does not have that command)")
        }
    }
}
