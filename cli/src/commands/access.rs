use std::path::PathBuf;

use birook_client::Backend;
use birook_proto::{Access, AccessSource, Role, v1};

use crate::arguments::AccessArgs;
use crate::error::{Error, Result};
use crate::{files, output};

/// Print an access file with fewer rights, or replace tokens
#[derive(clap::Args)]
#[command(after_help = "Examples:
  birook access --role worker --output worker.json
  birook access --role viewer --rotate")]
pub struct Args {
    /// worker (may only search), viewer (may only read) or owner
    #[arg(long, required_unless_present = "rotate")]
    role: Option<Role>,
    /// First replace the role's token, or with no role every token. Files with the old one stop working
    #[arg(long)]
    rotate: bool,
    /// Write the file here, readable by you alone
    #[arg(long, value_name = "FILE")]
    output: Option<PathBuf>,
    #[command(flatten)]
    cluster: AccessArgs,
}

impl Args {
    pub fn run(self) -> Result {
        let mut own = self.cluster.load()?;
        if let Some(path) = &self.output {
            files::require_folder_of(path)?;
            if self.role.is_some_and(|role| role != Role::Owner)
                && matches!(self.cluster.source()?, AccessSource::File(used) if files::is_same_file(&used, path))
            {
                return Err(Error::Input(format!(
                    "{} is your own access file: name another",
                    path.display()
                )));
            }
        }
        if self.rotate {
            own = self.rotate(&own)?;
        }
        let Some(role) = self.role.or(self.output.as_ref().map(|_| Role::Owner)) else {
            return self.print_unless_stored(&own);
        };
        let backend = Backend::connect(&own)?;
        let request = v1::GetAccessRequest { role: v1::Role::from(role).into() };
        let access = parse(backend.call(backend.client().get_access(request))?)?;
        match &self.output {
            Some(path) => access.write(path).map_err(|error| files::unwritable(path, &error)),
            None => output::bytes(access.to_json().as_bytes()),
        }
    }

    /// Returns the owner's new access, which also replaces the file that it came from.
    fn rotate(&self, own: &Access) -> Result<Access> {
        let backend = Backend::connect(own)?;
        let roles = self.role.iter().map(|&role| v1::Role::from(role).into()).collect();
        let mut renewed =
            parse(backend.call(backend.client().rotate_tokens(v1::RotateTokensRequest { roles }))?)?;
        // The user may reach the coordinator by another address than it advertises, such as a tunnel.
        renewed.address.clone_from(&own.address);
        match self.role {
            Some(role) => output::note(format_args!("The {role} token is replaced.")),
            None => output::note("Every token is replaced. Hand out new files with `birook access --role`."),
        }
        // The coordinator has already rewritten the file in its own folder.
        if let AccessSource::File(path) = self.cluster.source()?
            && !self.is_stored(&renewed)
        {
            match renewed.write(&path) {
                Ok(()) => output::note(format_args!("{} has the new owner token.", path.display())),
                Err(error) => output::note(format_args!("cannot update {}: {error}", path.display())),
            }
        }
        Ok(renewed)
    }

    fn is_stored(&self, access: &Access) -> bool {
        self.cluster.load().is_ok_and(|stored| stored.token == access.token)
    }

    /// An owner who has no file to update would otherwise be locked out.
    fn print_unless_stored(&self, access: &Access) -> Result {
        if self.is_stored(access) { Ok(()) } else { output::bytes(access.to_json().as_bytes()) }
    }
}

fn parse(file: v1::AccessFile) -> Result<Access> {
    AccessSource::Content(file.json).load().map_err(Error::failed)
}
