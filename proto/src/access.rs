//! The access file: where a coordinator is, how to recognise it, and a token for one role.

use std::ffi::OsStr;
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};
use std::{fmt, fs};

use serde::{Deserialize, Serialize};

use crate::Role;

const FORMAT: u32 = 1;
/// A hundred times a real file, so that a wrong path is refused without reading it all.
const MAX_BYTES: u64 = 64 << 10;

#[derive(Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct Access {
    version: u32,
    /// `host:port`.
    pub address: String,
    /// The coordinator's own certificate in PEM; no other is trusted.
    pub certificate: String,
    pub role: Role,
    pub token: String,
}

/// None of these quotes the file, which holds a secret.
#[derive(Debug, thiserror::Error)]
pub enum AccessError {
    #[error(
        "there is no access file at {0}: start `birook coordinator`, or name its access.json with --access"
    )]
    Missing(PathBuf),
    #[error("cannot read the access file {0}: {1}")]
    Unreadable(PathBuf, io::Error),
    #[error("{0} is not a birook access file ({1}): use the coordinator's access.json or `birook access`")]
    Invalid(String, String),
    #[error("{0} has format {1}, and this birook reads up to format {FORMAT}: upgrade birook")]
    Newer(String, u32),
}

impl Access {
    pub fn new(address: String, certificate: String, role: Role, token: String) -> Self {
        Self { version: FORMAT, address, certificate, role, token }
    }

    pub fn to_json(&self) -> String {
        serde_json::to_string_pretty(self).expect("strings and numbers always serialise") + "\n"
    }

    /// Replaces the file in one step, readable by its owner alone.
    pub fn write(&self, path: &Path) -> io::Result<()> {
        let mut file = tempfile::NamedTempFile::new_in(path.parent().unwrap_or(Path::new(".")))?;
        file.write_all(self.to_json().as_bytes())?;
        file.as_file().sync_all()?;
        file.persist(path)?;
        Ok(())
    }

    fn parse(bytes: &[u8], origin: &str) -> Result<Self, AccessError> {
        #[derive(Deserialize)]
        struct Versioned {
            version: u32,
        }
        let invalid = |cause: String| AccessError::Invalid(origin.to_owned(), cause);
        let misread = |error: serde_json::Error| {
            let cause = if error.is_data() { "a field is missing or wrong" } else { "bad JSON" };
            invalid(format!("{cause} at line {}, column {}", error.line(), error.column()))
        };
        let text = decode(bytes);
        let Versioned { version } = serde_json::from_str(&text).map_err(misread)?;
        if version > FORMAT {
            return Err(AccessError::Newer(origin.to_owned(), version));
        }
        let access: Self = serde_json::from_str(&text).map_err(misread)?;
        if access.token.is_empty() || !access.token.bytes().all(|byte| byte.is_ascii_graphic()) {
            return Err(invalid("its token is damaged".into()));
        }
        Ok(access)
    }
}

/// Reads UTF-8, or the UTF-16 that PowerShell's `>` writes, without the byte-order mark.
fn decode(bytes: &[u8]) -> String {
    let utf16 = |rest: &[u8], unit: fn([u8; 2]) -> u16| {
        String::from_utf16_lossy(&rest.as_chunks().0.iter().copied().map(unit).collect::<Vec<_>>())
    };
    match bytes {
        [0xff, 0xfe, rest @ ..] => utf16(rest, u16::from_le_bytes),
        [0xfe, 0xff, rest @ ..] => utf16(rest, u16::from_be_bytes),
        [0xef, 0xbb, 0xbf, rest @ ..] | rest => String::from_utf8_lossy(rest).into_owned(),
    }
}

impl fmt::Debug for Access {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Access").field("address", &self.address).field("role", &self.role).finish()
    }
}

/// Where to find an [`Access`]. A worker reads it again before each attempt to connect.
#[derive(Clone)]
pub enum AccessSource {
    File(PathBuf),
    Content(String),
}

impl AccessSource {
    /// Takes a path, or the file's content, as `--access` and `BIROOK_ACCESS` do.
    pub fn new(path_or_content: impl AsRef<OsStr>) -> Self {
        let given = path_or_content.as_ref();
        let text = given.to_string_lossy();
        // Content that a shell has mangled must not pass for a path, since errors show paths.
        let is_content = text.trim_start().starts_with('{')
            || ["\n", "token\"", "token:", "CERTIFICATE"].iter().any(|sign| text.contains(sign));
        if is_content && !Path::new(given).exists() {
            Self::Content(text.into_owned())
        } else {
            Self::File(given.into())
        }
    }

    /// A folder stands for the `access.json` in it.
    pub fn load(&self) -> Result<Access, AccessError> {
        let path = match self {
            Self::Content(text) => return Access::parse(text.as_bytes(), "the text given as access"),
            Self::File(path) if path.is_dir() => path.join("access.json"),
            Self::File(path) => path.clone(),
        };
        let mut bytes = Vec::new();
        match fs::File::open(&path).and_then(|file| file.take(MAX_BYTES).read_to_end(&mut bytes)) {
            Ok(_) => Access::parse(&bytes, &path.display().to_string()),
            Err(error) if error.kind() == io::ErrorKind::NotFound => Err(AccessError::Missing(path)),
            Err(error) => Err(AccessError::Unreadable(path, error)),
        }
    }
}

impl From<&Access> for AccessSource {
    fn from(access: &Access) -> Self {
        Self::Content(access.to_json())
    }
}

impl fmt::Debug for AccessSource {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::File(path) => path.fmt(f),
            Self::Content(_) => f.write_str("(content)"),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn sample() -> Access {
        Access::new("head:7421".into(), "-----BEGIN CERTIFICATE-----\n".into(), Role::Worker, "s3cret".into())
    }

    #[test]
    fn a_file_reads_the_same_however_it_was_saved() {
        let text = sample().to_json();
        let utf16 =
            |bytes: fn(u16) -> [u8; 2]| format!("\u{feff}{text}").encode_utf16().flat_map(bytes).collect();
        let saved: [Vec<u8>; 5] = [
            format!("\u{feff}{text}").into(),
            text.replace('\n', "\r\n").into(),
            text.replacen('{', "{\"added later\": 1,", 1).into(),
            utf16(u16::to_le_bytes),
            utf16(u16::to_be_bytes),
        ];
        for bytes in saved {
            assert_eq!(Access::parse(&bytes, "it").unwrap(), sample());
        }
    }

    #[test]
    fn an_error_names_the_cause_and_never_the_token() {
        let text = sample().to_json().replace('\n', "");
        let broken = [
            (text.replace("\"version\": 1", "\"version\": 2"), "upgrade birook"),
            (text.replace("\"worker\"", "\"s3cret\""), "a field is missing or wrong"),
            (text.replace("s3cret", "s3cret "), "token is damaged"),
            (text.replace('"', ""), "bad JSON"),
            (text[1..].to_owned(), "not a birook access file"),
        ];
        for (text, cause) in broken {
            let error = AccessSource::new(text).load().unwrap_err().to_string();
            assert!(error.contains(cause) && !error.contains("s3cret"), "{error}");
        }
    }
}
