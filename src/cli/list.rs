//! `list`: the tables of programs, machines and formats.

use anyhow::Result;
use clap::Args;
use serde_json::{Value, json};

use super::Status;
use crate::format::FORMATS;
use crate::host::terminal::{say, say_json};
use crate::machine::{MODES, Machine};
use crate::program;

/// List the built-in programs, the machines and the formats
#[derive(Args)]
#[command(after_help = "Example:\n  retrofrac list --json")]
pub struct Arguments {
    /// Answer in JSON
    #[arg(long)]
    json: bool,
}

impl Arguments {
    pub fn execute(self) -> Result<Status> {
        if self.json { say_json(&as_json()) } else { say(as_text()) }.map(|()| Status::Success)
    }
}

fn as_json() -> Value {
    let programs = program::table()
        .map(|entry| json!({ "name": entry.name, "machine": entry.machine.to_string(), "summary": entry.summary }));
    let machines = MODES.iter().map(|entry| {
        let machine = Machine::new(entry.mode);
        let (width, height) = machine.size();
        json!({ "name": entry.name, "title": entry.title, "width": width, "height": height, "colours": machine.colours() })
    });
    let formats =
        FORMATS.iter().map(|entry| json!({ "name": entry.name, "title": entry.title, "extensions": entry.extensions }));
    json!({
        "programs": programs.collect::<Value>(),
        "machines": machines.collect::<Value>(),
        "formats": formats.collect::<Value>(),
    })
}

fn as_text() -> String {
    let mut lines = vec!["Programs (run NAME)".to_owned()];
    lines.extend(program::table().map(|entry| format!("  {:<18} {:<13} {}", entry.name, entry.machine, entry.summary)));
    lines.push("\nMachines (-m NAME)".to_owned());
    lines.extend(MODES.iter().map(|entry| {
        let machine = Machine::new(entry.mode);
        let shape = format!("{}x{}x{}", machine.width(), machine.height(), machine.colours());
        format!("  {:<18} {shape:<13} {}", entry.name, entry.title)
    }));
    lines.push("\nFormats (--format NAME)".to_owned());
    lines.extend(
        FORMATS
            .iter()
            .map(|entry| format!("  {:<18} .{:<12} {}", entry.name, entry.extensions.join(" ."), entry.title)),
    );
    lines.join("\n")
}
