//! The `convoy` command.

fn main() -> std::process::ExitCode {
    convoy::cli_main()
}
