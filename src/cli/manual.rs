//! Shell completions and the man page, made from the arguments themselves.

use anyhow::Result;
use clap::{Args, CommandFactory};
use clap_complete::Shell;

use super::{Cli, Status};
use crate::host::terminal;

/// Print a shell's completions
#[derive(Args)]
#[command(after_help = "Example:\n  retrofrac completions bash > ~/.local/share/bash-completion/completions/retrofrac")]
pub struct Completions {
    /// The shell
    shell: Shell,
}

impl Completions {
    pub fn execute(self) -> Result<Status> {
        let mut script = Vec::new();
        clap_complete::generate(self.shell, &mut Cli::command(), "retrofrac", &mut script);
        terminal::emit(&script).map(|_| Status::Success)
    }
}

/// Print the man page
#[derive(Args)]
#[command(after_help = "Example:\n  retrofrac man | man -l -")]
pub struct Man {}

impl Man {
    /// One page, with a section for each subcommand.
    pub fn execute(self) -> Result<Status> {
        let mut command = Cli::command().disable_help_subcommand(true);
        command.build();
        let mut page = Vec::new();
        let whole = clap_mangen::Man::new(command.clone());
        whole.render_title(&mut page)?;
        whole.render_name_section(&mut page)?;
        whole.render_synopsis_section(&mut page)?;
        let mut add = |title: String, command: &mut clap::Command| {
            let help = command.render_help().to_string().replace('\\', "\\e").replace('-', "\\-");
            let lines: String = help.lines().map(|line| format!("\\&{line}\n")).collect();
            page.extend(format!(".SH {title}\n.nf\n{lines}.fi\n").bytes());
        };
        add("DESCRIPTION".to_owned(), &mut command);
        for subcommand in command.get_subcommands_mut() {
            add(subcommand.get_name().to_uppercase(), subcommand);
        }
        terminal::emit(&page).map(|_| Status::Success)
    }
}
