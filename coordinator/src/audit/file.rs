//! The ledger file: a line that names the format, then `LedgerPart` messages, each after its length in four
//! bytes, least significant first.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::io::{self, BufReader, BufWriter, Read, Seek, Write};

use birook_proto::limits::MAX_CLIENT_MESSAGE_BYTES;
use birook_proto::v1::ledger_part::Part;
use birook_proto::{Client, v1};
use prost::Message;

use super::AuditError;
use crate::hub::{Spec, read_instance};
use crate::scheduler::Entry;

const MAGIC: &[u8; 16] = b"birook ledger 1\n";

/// Writes a job's ledger, model and solutions.
pub async fn export(client: &mut Client, job: u64, out: impl Write) -> Result<(), AuditError> {
    let mut parts = client.export_ledger(v1::JobRequest { job }).await?.into_inner();
    let mut writer = LedgerWriter::new(out)?;
    while let Some(part) = parts.message().await? {
        writer.write(&part)?;
    }
    Ok(writer.finish()?)
}

pub struct LedgerWriter<W: Write>(BufWriter<W>);

impl<W: Write> LedgerWriter<W> {
    pub fn new(out: W) -> io::Result<Self> {
        let mut out = BufWriter::new(out);
        out.write_all(MAGIC).map(|()| Self(out))
    }

    pub fn write(&mut self, part: &v1::LedgerPart) -> io::Result<()> {
        self.0.write_all(&(part.encoded_len() as u32).to_le_bytes())?;
        self.0.write_all(&part.encode_to_vec())
    }

    pub fn finish(mut self) -> io::Result<()> {
        self.0.flush()
    }
}

pub(super) struct LedgerReader<R> {
    input: BufReader<R>,
    pub job: v1::Job,
    pub spec: Spec,
    ahead: Part,
    entries: u64,
}

/// An entry, as its worker reported it.
pub(super) struct Claim {
    pub entry: Entry,
    pub worker: String,
    /// Of the solutions stored with it.
    pub digest: Digest,
}

/// Equal for the same solutions in the same order, with the same counts at each if those are kept.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Digest {
    pub count: u64,
    hash: u64,
}

impl Digest {
    /// Takes no `solution` for one that a sample leaves out.
    pub fn add(&mut self, solution: Option<&[i64]>, fails_and_nodes: Option<(u64, u64)>) {
        let mut hasher = DefaultHasher::new();
        (self.hash, solution, fails_and_nodes).hash(&mut hasher);
        *self = Self { count: self.count + u64::from(solution.is_some()), hash: hasher.finish() };
    }
}

impl<R: Read + Seek> LedgerReader<R> {
    pub fn open(mut input: R) -> Result<Self, AuditError> {
        input.rewind()?;
        let mut input = BufReader::new(input);
        let mut magic = [0; MAGIC.len()];
        if input.read_exact(&mut magic).is_err() || magic != *MAGIC {
            let newer = magic.starts_with(b"birook ledger ");
            let cause =
                if newer { "a newer birook wrote it" } else { "`birook audit --export` did not write it" };
            return Err(AuditError::unreadable(cause));
        }
        let Part::Header(header) = read_part(&mut input)? else { return Err(out_of_order()) };
        let job = header.job.unwrap_or_default();
        let instance = read_instance(&header.instance_json).map_err(AuditError::Unreadable)?;
        let spec = Spec::new(&job, instance.model).map_err(AuditError::Unreadable)?;
        Ok(Self { ahead: read_part(&mut input)?, input, job, spec, entries: 0 })
    }

    /// The next entry. Its solutions are shown to `see` with the entry's worker.
    pub fn next(
        &mut self,
        mut see: impl FnMut(&Spec, &str, &v1::Solutions),
    ) -> Result<Option<Claim>, AuditError> {
        let stored = match &mut self.ahead {
            Part::Entry(entry) => std::mem::take(entry),
            Part::End(entries) if *entries == self.entries => return Ok(None),
            _ => return Err(out_of_order()),
        };
        self.entries += 1;
        let entry = Entry::try_from(&stored).map_err(AuditError::unreadable)?;
        let mut claim = Claim { entry, worker: stored.worker, digest: Digest::default() };
        loop {
            self.ahead = read_part(&mut self.input)?;
            let Part::Solutions(batch) = &self.ahead else { return Ok(Some(claim)) };
            if !batch.has_width(self.spec.model.domains.len()) {
                return Err(AuditError::unreadable("its solutions do not have a value for each variable"));
            }
            let mut held = batch.iter();
            for number in 1..=batch.found() {
                claim.digest.add(held.next(), batch.counts_at(number).map(|mark| (mark.fails, mark.nodes)));
            }
            see(&self.spec, &claim.worker, batch);
        }
    }
}

fn read_part(input: &mut impl Read) -> Result<Part, AuditError> {
    let cut_short = |error: io::Error| match error.kind() {
        io::ErrorKind::UnexpectedEof => AuditError::unreadable("it is cut short"),
        _ => error.into(),
    };
    let mut length = [0; 4];
    input.read_exact(&mut length).map_err(cut_short)?;
    let length = u32::from_le_bytes(length) as usize;
    if length > MAX_CLIENT_MESSAGE_BYTES {
        return Err(AuditError::unreadable("it is damaged"));
    }
    let mut bytes = vec![0; length];
    input.read_exact(&mut bytes).map_err(cut_short)?;
    v1::LedgerPart::decode(&*bytes).map_err(AuditError::unreadable)?.part.ok_or_else(out_of_order)
}

fn out_of_order() -> AuditError {
    AuditError::unreadable("a part is missing or out of order")
}
