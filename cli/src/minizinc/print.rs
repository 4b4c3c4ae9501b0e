use std::fs::{self, File};

use crate::error::{Error, Result};

/// What the model's own output item makes of a solution's `name = value;` lines.
pub fn print(output_model: &str, assignments: &str) -> Result<String> {
    let scratch = super::scratch_folder()?;
    let [ozn, solution] = ["model.ozn", "solution"].map(|name| scratch.path().join(name));
    fs::write(&ozn, output_model)?;
    fs::write(&solution, format!("{assignments}----------\n"))?;
    let ran = super::run(
        super::command().arg("--ozn-file").arg(ozn).args(["--soln-sep", ""]).stdin(File::open(solution)?),
    )?;
    if !ran.status.success() {
        return Err(Error::failed(String::from_utf8_lossy(&ran.stderr).trim()));
    }
    Ok(String::from_utf8_lossy(&ran.stdout).into_owned())
}
