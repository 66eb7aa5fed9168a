fn main() -> std::process::ExitCode {
    proxhost::cli::main()
}
