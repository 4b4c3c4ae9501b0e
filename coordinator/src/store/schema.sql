-- Format 1. A later format is a further migration in open.rs; this file never changes.
--
-- A path is text, with a 0 for each first branch and a 1 for each second, so it sorts in tree order.
-- Each BLOB but `instances.json` is the birook.v1 message named beside it.

PRAGMA application_id = 0x6269726b;

-- The certificate and its key, the tokens and the port.
CREATE TABLE identity (name TEXT PRIMARY KEY, value TEXT NOT NULL) STRICT, WITHOUT ROWID;

CREATE TABLE jobs (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    state INTEGER NOT NULL,     -- JobState
    seconds REAL NOT NULL,
    fingerprint TEXT NOT NULL,  -- equal for equal searches
    view TEXT NOT NULL,         -- JSON: the reported variables and the objective
    record BLOB NOT NULL        -- Job, without what the other tables and columns hold
) STRICT;
CREATE INDEX jobs_by_fingerprint ON jobs (fingerprint);
CREATE INDEX jobs_by_state ON jobs (state);

CREATE TABLE instances (job INTEGER PRIMARY KEY, json BLOB NOT NULL) STRICT;

-- A job's open stretches and its ledger entries together cover its tree exactly once.
CREATE TABLE open (
    job INTEGER NOT NULL,
    start TEXT NOT NULL,
    stretch BLOB NOT NULL,      -- Stretch
    PRIMARY KEY (job, start)
) STRICT, WITHOUT ROWID;

CREATE TABLE ledger (
    job INTEGER NOT NULL,
    start TEXT NOT NULL,
    entry BLOB NOT NULL,        -- LedgerEntry
    UNIQUE (job, start)
) STRICT;

CREATE TABLE solutions (
    job INTEGER NOT NULL,
    key TEXT NOT NULL,          -- the path at which the report began; when optimising, a serial number
    count INTEGER NOT NULL,
    batch BLOB NOT NULL,        -- Solutions
    UNIQUE (job, key)
) STRICT;

CREATE TABLE shares (
    job INTEGER NOT NULL,
    worker TEXT NOT NULL,
    statistics BLOB NOT NULL,   -- Statistics
    PRIMARY KEY (job, worker)
) STRICT, WITHOUT ROWID;

CREATE TABLE workers (
    name TEXT PRIMARY KEY,
    record BLOB NOT NULL        -- Worker
) STRICT, WITHOUT ROWID;
