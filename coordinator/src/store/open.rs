//! Opening a store, without touching one that is in use, damaged or too new.

use std::fs::{DirBuilder, File, TryLockError};
use std::os::unix::fs::{DirBuilderExt, OpenOptionsExt};
use std::path::Path;

use rusqlite::Connection;
use rusqlite::config::DbConfig::SQLITE_DBCONFIG_NO_CKPT_ON_CLOSE;
use rusqlite_migration::{M, Migrations};

use super::{Result, Store};
use crate::Error;

const MIGRATIONS: &[M] = &[M::up(include_str!("schema.sql"))];
/// "birk", as in schema.sql.
const APPLICATION_ID: u32 = 0x6269_726b;

impl Store {
    /// A store that ends with the process. SQLite keeps it in memory until it outgrows its cache.
    pub fn temporary() -> Result<Self> {
        let connection = Connection::open("")?;
        connection.execute_batch("PRAGMA journal_mode = MEMORY; PRAGMA cache_size = -16000")?;
        Self::migrate(connection, None)
    }

    /// Opens the store in a state folder, and makes both if need be.
    pub fn open(folder: &Path) -> Result<Self> {
        if let Some(file) = folder.ancestors().find(|path| path.exists() && !path.is_dir()) {
            return Err(Error::NotAFolder(file.into()));
        }
        let unwritable = |error| Error::Unwritable(folder.into(), error);
        DirBuilder::new().recursive(true).mode(0o700).create(folder).map_err(unwritable)?;
        let lock = private_file(&folder.join("lock"))?;
        lock.try_lock().map_err(|error| match error {
            TryLockError::WouldBlock => Error::Locked(folder.into()),
            TryLockError::Error(error) => unwritable(error),
        })?;

        // Absolute, since SQLite would read a name that starts with "file:" as a URI.
        let path = std::path::absolute(folder.join("birook.db")).map_err(unwritable)?;
        let was_used = path.exists() && folder.join("access.json").exists();
        if private_file(&path)?.metadata().map_err(unwritable)?.len() == 0 && was_used {
            return Err(Error::damaged("it is empty"));
        }
        let connection = Connection::open(&path)?;
        connection.set_db_config(SQLITE_DBCONFIG_NO_CKPT_ON_CLOSE, true)?;
        inspect(&connection)?;
        connection.set_db_config(SQLITE_DBCONFIG_NO_CKPT_ON_CLOSE, false)?;
        connection.execute_batch(
            "PRAGMA auto_vacuum = FULL; PRAGMA journal_mode = WAL; PRAGMA synchronous = FULL;
             PRAGMA journal_size_limit = 16000000; PRAGMA cache_size = -16000",
        )?;
        Self::migrate(connection, Some(lock))
    }

    fn migrate(mut connection: Connection, lock: Option<File>) -> Result<Self> {
        Migrations::from_slice(MIGRATIONS).to_latest(&mut connection).map_err(|error| match error {
            rusqlite_migration::Error::RusqliteError { err, .. } => err.into(),
            other => Error::damaged(other),
        })?;
        connection.set_prepared_statement_cache_capacity(64);
        connection.execute_batch("BEGIN")?;
        Ok(Self { connection, shrink: false, _lock: lock })
    }
}

/// The database holds the tokens, and SQLite gives its log the same mode.
fn private_file(path: &Path) -> Result<File> {
    let file = File::options().append(true).create(true).mode(0o600).open(path);
    file.map_err(|error| Error::Unwritable(path.into(), error))
}

fn inspect(connection: &Connection) -> Result<()> {
    let number = |name| connection.pragma_query_value(None, name, |row| row.get::<_, i64>(0));
    let tables: u32 = connection.query_row("SELECT count(*) FROM sqlite_schema", [], |row| row.get(0))?;
    if tables > 0 && number("application_id")? != i64::from(APPLICATION_ID) {
        return Err(Error::damaged("it belongs to another program"));
    }
    let (found, known) = (number("user_version")? as usize, MIGRATIONS.len());
    if found > known {
        return Err(Error::Newer { found, known });
    }
    let verdict: String = connection.query_row("PRAGMA quick_check(1)", [], |row| row.get(0))?;
    if verdict == "ok" { Ok(()) } else { Err(Error::damaged(verdict.lines().last().unwrap_or_default())) }
}
