use super::console::{Outcome, Status};
use clap::Args;
use prstv_lsp::{Ending, serve};
use std::io;

/// Serve .pr and .stv files to an editor, by the Language Server Protocol
#[derive(Args)]
#[command(after_help = "Example:
  prstv lsp --stdio")]
pub struct Lsp {
    /// Use standard input and output, as it does anyway; some editors pass this
    #[arg(long)]
    stdio: bool,
    /// Leave when this process, the editor's, has ended
    #[arg(long = "clientProcessId", value_name = "PID")]
    client_process_id: Option<u32>,
}

impl Lsp {
    pub fn execute(self) -> Outcome {
        Ok(match serve(io::stdin(), io::stdout(), self.client_process_id)? {
            Ending::AfterShutdown => Status::Done,
            Ending::Abrupt => Status::No,
        })
    }
}
