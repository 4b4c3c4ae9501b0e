//! A state folder that is in use, damaged, too new or emptied.

use std::fs;
use std::path::Path;

use birook_coordinator::Error;
use birook_coordinator::hub::Store;
use birook_proto::v1::JobState;
use prost::Message;

use crate::oracle;
use crate::rig::{Rig, SPLIT};

/// A folder with a job that has begun.
fn used_folder() -> tempfile::TempDir {
    let state = tempfile::tempdir().unwrap();
    let mut rig = Rig::on(Store::open(state.path()).unwrap());
    rig.submit(&oracle::all("queens:8"));
    let session = rig.join("early", 1);
    let report = rig.take().unwrap().report(100, SPLIT);
    rig.report(session, report);
    fs::write(state.path().join("access.json"), "{}").unwrap();
    state
}

fn sql(state: &Path) -> rusqlite::Connection {
    rusqlite::Connection::open(state.join("birook.db")).unwrap()
}

#[test]
fn a_second_coordinator_is_refused_until_the_first_has_gone() {
    let state = used_folder();
    let first = Store::open(state.path()).unwrap();
    assert!(matches!(Store::open(state.path()), Err(Error::Locked(_))));
    drop(first);
    let mut rig = Rig::on(Store::open(state.path()).unwrap());
    assert_eq!(rig.job(1).counts().nodes, 100);
    rig.join("late", 1);
    rig.finish();
    rig.assert_exact(&oracle::all("queens:8"), 1);
}

#[test]
fn a_damaged_or_newer_database_is_refused_and_left_as_it_is() {
    type Harm = fn(&Path);
    fn rewrite(state: &Path, change: fn(&mut Vec<u8>)) {
        let mut bytes = fs::read(state.join("birook.db")).unwrap();
        change(&mut bytes);
        fs::write(state.join("birook.db"), bytes).unwrap();
    }
    let harms: [(&str, Harm); 6] = [
        ("damaged", |state| rewrite(state, |bytes| bytes[..100].fill(7))),
        ("damaged", |state| rewrite(state, |bytes| bytes[20_000..].fill(7))),
        ("damaged", |state| rewrite(state, |bytes| bytes.truncate(bytes.len() / 2))),
        ("damaged (it is empty)", |state| rewrite(state, Vec::clear)),
        ("another program", |state| sql(state).execute_batch("PRAGMA application_id = 0").unwrap()),
        ("has format 99", |state| sql(state).execute_batch("PRAGMA user_version = 99").unwrap()),
    ];
    for (complaint, harm) in harms {
        let state = used_folder();
        harm(state.path());
        let before = fs::read(state.path().join("birook.db")).unwrap();
        let error = Store::open(state.path()).err().expect(complaint).to_string();
        assert!(error.contains(complaint), "{error}");
        assert!(fs::read(state.path().join("birook.db")).unwrap() == before, "{complaint}");
    }
}

#[test]
fn a_job_of_other_search_rules_fails_alone_and_keeps_its_work() {
    let state = used_folder();
    let record: Vec<u8> =
        sql(state.path()).query_row("SELECT record FROM jobs", [], |row| row.get(0)).unwrap();
    let record = birook_proto::v1::Job { search_rules: 999, ..Message::decode(&*record).unwrap() };
    sql(state.path()).execute("UPDATE jobs SET record = ?1", [record.encode_to_vec()]).unwrap();
    let job = Rig::on(Store::open(state.path()).unwrap()).job(1);
    assert_eq!((job.state(), job.counts().nodes), (JobState::Failed, 100));
    assert!(job.error.contains("rules 999"), "{}", job.error);
}

#[test]
fn deleting_a_job_gives_its_space_back_and_keeps_the_workers_statistics() {
    let state = tempfile::tempdir().unwrap();
    let size =
        || fs::read_dir(&state).unwrap().map(|file| file.unwrap().metadata().unwrap().len()).sum::<u64>();
    let mut rig = Rig::on(Store::open(state.path()).unwrap());
    let job = rig.submit(&oracle::request("latin:6", birook_proto::v1::Goal::Limit, 15_000));
    rig.join("a", 1);
    rig.finish();
    let (full, nodes) = (size(), rig.job(job).counts().nodes);
    rig.hub.delete(job).unwrap();
    rig.settle();
    assert!(size() < full / 4, "{} of {full} bytes remain", size());
    assert_eq!(rig.hub.workers(rig.now).unwrap()[0].statistics.as_ref().unwrap().nodes, nodes);
    assert_eq!(rig.submit(&oracle::all("queens:4")), job + 1);
}
