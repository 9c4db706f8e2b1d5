//! The command line: a file for each command.

mod bound;
mod check;
mod clock;
mod console;
mod derive;
mod draw;
mod eval;
mod exercises;
mod exhibit;
mod explain;
mod file_writing;
mod fmt;
mod generate;
mod import;
mod input;
mod interrupts;
mod lsp;
mod options;
mod output;
mod prove;
mod run;
mod spinner;
mod trace;
mod translate;
mod verify;

use clap::{CommandFactory, Parser, Subcommand};
pub use console::Console;
use console::{Outcome, Status};

/// Translates primitive recursive definitions into STV, runs the programs, and checks them against
/// direct evaluation.
#[derive(Parser)]
#[command(
    name = "prstv",
    version,
    after_help = "\
DEFS is a .pr, .rec or .ari file, or a module of the built-in library:
bool, nat, word, binary, list, tree, expr, hanoi, seq, course, or all.

Examples:
  prstv translate nat add
  prstv run nat 'add(2, 3)'
  prstv verify nat add
  prstv explain nat 'add(2, 3)' -o add.html

Exit status: 0 done; 1 the answer is no; 2 wrong usage or an unreadable file; 3 a limit was reached."
)]
pub struct Cli {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    Check(check::Check),
    Translate(translate::Translate),
    Run(run::Run),
    Eval(eval::Eval),
    Verify(verify::Verify),
    Prove(prove::Prove),
    Explain(explain::Explain),
    Draw(draw::Draw),
    Exercises(exercises::Exercises),
    Derive(derive::Derive),
    Import(import::Import),
    Fmt(fmt::Fmt),
    Generate(generate::Generate),
    Clock(clock::Clock),
    Bound(bound::Bound),
    Lsp(lsp::Lsp),
    /// Print a script that completes these commands in a shell
    #[command(after_help = "Example:\n  prstv completions bash")]
    Completions {
        /// The shell that the script is for
        shell: clap_complete::Shell,
    },
}

impl Cli {
    pub fn execute(self) -> Status {
        let mut console = Console::default();
        let outcome = match self.command {
            Command::Check(command) => command.execute(&mut console),
            Command::Translate(command) => command.execute(&mut console),
            Command::Run(command) => command.execute(&mut console),
            Command::Eval(command) => command.execute(&mut console),
            Command::Verify(command) => command.execute(&mut console),
            Command::Prove(command) => command.execute(&mut console),
            Command::Explain(command) => command.execute(&mut console),
            Command::Draw(command) => command.execute(&mut console),
            Command::Exercises(command) => command.execute(&mut console),
            Command::Derive(command) => command.execute(&mut console),
            Command::Import(command) => command.execute(&mut console),
            Command::Fmt(command) => command.execute(&mut console),
            Command::Generate(command) => command.execute(&mut console),
            Command::Clock(command) => command.execute(&mut console),
            Command::Bound(command) => command.execute(&mut console),
            Command::Lsp(command) => command.execute(),
            Command::Completions { shell } => completions(shell),
        };
        console.settle(outcome)
    }
}

fn completions(shell: clap_complete::Shell) -> Outcome {
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Cli::command(), "prstv", &mut script);
    output::print(&String::from_utf8_lossy(&script))?;
    Ok(Status::Done)
}
