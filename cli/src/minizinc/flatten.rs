use std::fs;
use std::io::Read;
use std::path::{Path, PathBuf};

use birook_problems::flatzinc;

use super::library;
use crate::error::{Error, Result};
use crate::{files, output};

/// A model or data file that the user named.
pub struct Source {
    pub path: PathBuf,
    /// In lower case.
    pub extension: String,
}

impl Source {
    /// The content, unless it is larger than the reader takes.
    pub fn read(&self) -> Result<Vec<u8>> {
        const LIMIT: u64 = flatzinc::MAX_BYTES as u64;
        let name = self.path.display();
        let unreadable = |error| Error::Input(format!("cannot read {name}: {error}"));
        let (file, mut bytes) = (fs::File::open(&self.path).map_err(unreadable)?, Vec::new());
        // A pipe has no size until it has been read.
        if file.metadata().map_err(unreadable)?.len() > LIMIT
            || file.take(LIMIT + 1).read_to_end(&mut bytes).map_err(unreadable)? as u64 > LIMIT
        {
            return Err(Error::Input(format!("{name} is larger than the limit of {} MiB", LIMIT >> 20)));
        }
        Ok(bytes)
    }

    /// MiniZinc takes only UTF-8 with no byte-order mark, under an extension in lower case.
    fn write_clean_copy(&self, folder: &Path) -> Result<PathBuf> {
        let name = self.path.file_name().unwrap_or_default().to_string_lossy();
        let copy = folder.join(&*name).with_extension(&self.extension);
        let bytes = self.read()?;
        fs::create_dir(folder)
            .and_then(|()| fs::write(&copy, &*flatzinc::decode(&bytes)))
            .map_err(|error| files::unwritable(&copy, &error))?;
        Ok(copy)
    }
}

/// The FlatZinc of models and their data, with the output model attached.
pub fn flatten(sources: &[Source], definitions: &[String]) -> Result<Vec<u8>> {
    let scratch = super::scratch_folder()?;
    let [fzn, ozn] = ["flat.fzn", "flat.ozn"].map(|name| scratch.path().join(name));
    let mut command = super::command();
    // Beside the originals, MiniZinc would warn that each copy has a namesake there.
    command.current_dir(scratch.path());
    command.arg("--compile").arg("--solver").arg(library::install(scratch.path())?);
    command.arg("--fzn").arg(&fzn).arg("--ozn").arg(&ozn);
    let mut copies = Vec::new();
    for (index, source) in sources.iter().enumerate() {
        let copy = source.write_clean_copy(&scratch.path().join(index.to_string()))?;
        // What a model includes is still beside the original.
        command.arg("-I").arg(std::path::absolute(&source.path)?.with_file_name("")).arg(&copy);
        copies.push((copy.display().to_string(), source.path.display().to_string()));
    }
    for definition in definitions {
        command.arg("-D").arg(definition);
    }

    let ran = super::run(&mut command)?;
    let said = String::from_utf8_lossy(&ran.stderr).trim().to_owned();
    let said = copies.iter().fold(said, |said, (copy, original)| said.replace(copy, original));
    match ran.status.code() {
        Some(0) if said.is_empty() => {}
        Some(0) => output::note(said),
        Some(_) => return Err(Error::Input(format!("MiniZinc cannot flatten the model:\n{said}"))),
        None => return Err(Error::Failed(format!("MiniZinc was stopped ({}) {said}", ran.status))),
    }
    let mut flat = Source { path: fzn, extension: "fzn".into() }.read()?;
    flatzinc::attach_output_model(&mut flat, &flatzinc::decode(&fs::read(ozn)?));
    Ok(flat)
}
