//! The `retrofrac` command.

fn main() -> std::process::ExitCode {
    retrofrac::main()
}
