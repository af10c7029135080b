//! The command `lowertest`. It lives in the library, which has the means to replace files.

fn main() -> std::process::ExitCode {
    lowertest::__main()
}
