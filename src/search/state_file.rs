//! The file in which a long computation keeps its state.
//!
//! A file is the line `fermat-factor KIND VERSION`, a body that belongs to its kind, and the line
//! `crc32 XXXXXXXX` over all before it. It is replaced by writing `FILE.tmp`, syncing and renaming,
//! so a crash or a full disk leaves the earlier state. A run holds a lock on `FILE.lock`, which the
//! operating system releases when the process dies.

use crate::vocabulary::{Error, StateProblem};
use std::fs::{self, File, TryLockError};
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

const MAGIC: &str = "fermat-factor ";
/// The length of the checksum line.
const TRAILER: usize = "crc32 00000000\n".len();
/// The least time between two saves that were not forced: the most work that a crash can lose.
const SAVE_INTERVAL: Duration = Duration::from_secs(2);
/// The time between saves is also at least this many times the time that a save takes.
const WORK_PER_SAVE: u32 = 100;

/// A kind of state, with the newest version of its body.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Format {
    pub(crate) kind: &'static str,
    pub(crate) version: u32,
}

impl Format {
    /// The bytes of a file with this body.
    pub(crate) fn seal(self, body: &[u8]) -> Vec<u8> {
        let mut bytes = format!("{MAGIC}{} {}\n", self.kind, self.version).into_bytes();
        bytes.extend_from_slice(body);
        bytes.extend_from_slice(trailer(&bytes).as_bytes());
        bytes
    }

    /// The body of a file with these bytes.
    pub(crate) fn unseal(self, bytes: &[u8]) -> Result<&[u8], StateProblem> {
        let damaged = |cause: &str| StateProblem::Damaged(cause.into());
        let (kind, version, start) =
            header(bytes).ok_or_else(|| damaged("its first line is not a header"))?;
        // A later version may have another checksum, so the version is looked at first.
        if kind == self.kind && version > self.version {
            return Err(StateProblem::NewerVersion(version));
        }
        let (content, last_line) = bytes.split_at(bytes.len().saturating_sub(TRAILER).max(start));
        if last_line != trailer(content).as_bytes() {
            return Err(damaged("its checksum is wrong or missing"));
        }
        if kind != self.kind {
            return Err(StateProblem::DifferentJob(format!(
                "it holds {kind} state, not {} state",
                self.kind
            )));
        }
        Ok(&content[start..])
    }

    /// Reads a file without its lock, which is safe because files are only ever replaced whole.
    pub(crate) fn read<T>(
        self,
        path: &Path,
        parse: impl FnOnce(&[u8]) -> Result<T, StateProblem>,
    ) -> Result<T, Error> {
        let bytes = read_bytes(path).map_err(|cause| Error::Io { path: path.into(), cause })?;
        self.unseal(&bytes).and_then(parse).map_err(|problem| Error::State { path: path.into(), problem })
    }
}

/// The bytes of a file, or just the first few if they show that it is no state file.
fn read_bytes(path: &Path) -> io::Result<Vec<u8>> {
    let (mut file, mut bytes) = (File::open(path)?, Vec::new());
    (&mut file).take(MAGIC.len() as u64).read_to_end(&mut bytes)?;
    if bytes == MAGIC.as_bytes() {
        file.read_to_end(&mut bytes)?;
    }
    Ok(bytes)
}

fn trailer(content: &[u8]) -> String {
    format!("crc32 {:08x}\n", crc32fast::hash(content))
}

/// The kind, the version, and where the body starts.
fn header(bytes: &[u8]) -> Option<(&str, u32, usize)> {
    let end = bytes.iter().take(80).position(|&byte| byte == b'\n')?;
    let (kind, version) = str::from_utf8(&bytes[..end]).ok()?.strip_prefix(MAGIC)?.split_once(' ')?;
    Some((kind, version.parse().ok().filter(|&version| version > 0)?, end + 1))
}

/// A state file that this process alone may write.
#[derive(Debug)]
pub(crate) struct StateFile {
    format: Format,
    path: PathBuf,
    next_save: Instant,
    _lock: File,
}

impl StateFile {
    /// Takes the lock. The file itself need not exist yet.
    pub(crate) fn open(format: Format, path: &Path) -> Result<Self, Error> {
        // Through a symbolic link, both the lock and the renaming must reach the file itself.
        let path =
            if path.is_symlink() { fs::canonicalize(path).unwrap_or(path.into()) } else { path.into() };
        let lock = File::options().create(true).append(true).open(sibling(&path, ".lock"));
        match lock.map_err(TryLockError::Error).and_then(|lock| lock.try_lock().map(|()| lock)) {
            Ok(lock) => Ok(Self { format, path, next_save: Instant::now() + SAVE_INTERVAL, _lock: lock }),
            Err(TryLockError::WouldBlock) => Err(Error::State { path, problem: StateProblem::InUse }),
            Err(TryLockError::Error(cause)) => Err(Error::Io { path, cause }),
        }
    }

    /// The saved state, if there is one.
    pub(crate) fn load<T>(
        &self,
        parse: impl FnOnce(&[u8]) -> Result<T, StateProblem>,
    ) -> Result<Option<T>, Error> {
        match self.format.read(&self.path, parse) {
            Err(Error::Io { cause, .. }) if cause.kind() == io::ErrorKind::NotFound => Ok(None),
            result => result.map(Some),
        }
    }

    /// Whether it is time for a periodic save.
    pub(crate) fn is_due(&self) -> bool {
        Instant::now() >= self.next_save
    }

    /// Replaces the file. When this returns, the new state is on the disk.
    pub(crate) fn save(&mut self, body: &[u8]) -> Result<(), Error> {
        let start = Instant::now();
        let temporary = sibling(&self.path, ".tmp");
        if let Err(cause) = replace(&self.path, &temporary, &self.format.seal(body)) {
            let _ = fs::remove_file(&temporary);
            return Err(Error::Io { path: self.path.clone(), cause });
        }
        self.next_save = Instant::now() + SAVE_INTERVAL.max(start.elapsed() * WORK_PER_SAVE);
        Ok(())
    }
}

fn sibling(path: &Path, suffix: &str) -> PathBuf {
    let mut name = path.as_os_str().to_owned();
    name.push(suffix);
    name.into()
}

fn replace(path: &Path, temporary: &Path, bytes: &[u8]) -> io::Result<()> {
    let mut file = File::create(temporary)?;
    file.write_all(bytes)?;
    file.sync_all()?;
    fs::rename(temporary, path)?;
    // Not every system can sync a directory. Without it a crash can only bring back the old state.
    let directory = path.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(".".as_ref());
    let _ = File::open(directory).and_then(|directory| directory.sync_all());
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    const FORMAT: Format = Format { kind: "test", version: 1 };

    #[test]
    fn every_truncation_and_every_flipped_bit_is_detected() {
        let bytes = FORMAT.seal(b"some\nstate\n");
        assert_eq!(FORMAT.unseal(&bytes), Ok(&b"some\nstate\n"[..]));
        for i in 0..bytes.len() {
            assert!(matches!(FORMAT.unseal(&bytes[..i]), Err(StateProblem::Damaged(_))), "cut at {i}");
            for bit in 0..8 {
                let mut changed = bytes.clone();
                changed[i] ^= 1 << bit;
                assert!(FORMAT.unseal(&changed).is_err(), "bit {bit} of byte {i}");
            }
        }
    }

    #[test]
    fn newer_and_foreign_files_are_told_apart() {
        assert_eq!(
            FORMAT.unseal(&Format { version: 2, ..FORMAT }.seal(b"")),
            Err(StateProblem::NewerVersion(2))
        );
        let foreign = Format { kind: "other", version: 7 }.seal(b"");
        assert!(matches!(FORMAT.unseal(&foreign), Err(StateProblem::DifferentJob(_))));
    }

    #[test]
    fn the_lock_admits_one_writer_at_a_time() {
        let directory = tempfile::tempdir().unwrap();
        let path = directory.path().join("state");
        let first = StateFile::open(FORMAT, &path).unwrap();
        assert!(matches!(
            StateFile::open(FORMAT, &path),
            Err(Error::State { problem: StateProblem::InUse, .. })
        ));
        drop(first);
        assert!(StateFile::open(FORMAT, &path).unwrap().load(|_| Ok(())).unwrap().is_none());
    }

    #[test]
    #[cfg(target_os = "linux")]
    fn a_full_disk_leaves_the_earlier_state() {
        let directory = tempfile::tempdir().unwrap();
        let path = directory.path().join("state");
        let mut file = StateFile::open(FORMAT, &path).unwrap();
        file.save(b"earlier").unwrap();
        std::os::unix::fs::symlink("/dev/full", sibling(&path, ".tmp")).unwrap();
        let error = file.save(b"later").unwrap_err();
        assert!(matches!(error, Error::Io { cause, .. } if cause.kind() == io::ErrorKind::StorageFull));
        assert_eq!(file.load(|body| Ok(body.to_vec())).unwrap().unwrap(), b"earlier");
    }
}
