//! The file of `--update`: a saved answer, which the new one replaces whole or not at all.

use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};

use super::arguments::UPDATE;
use crate::error::{Error, Result};
use crate::export::WriteResult;
use crate::options::in_option;

/// As many as Linux follows.
const MOST_LINKS: usize = 40;

pub(super) struct SavedAnswer<'a> {
    /// As it was typed.
    pub name: &'a Path,
    /// Where symbolic links lead, so that they stay links.
    target: PathBuf,
    /// None on a first run.
    old: Option<fs::Metadata>,
}

impl<'a> SavedAnswer<'a> {
    /// Refuses what could not or must not be replaced, before any work is done.
    pub(super) fn new<'m>(name: &'a Path, mut models: impl Iterator<Item = &'m PathBuf>) -> Result<Self> {
        let refusal = |fault: &str| in_option(UPDATE, &Error::invalid(format!("{name:?} {fault}.")));
        let mut target = name.to_owned();
        for _ in 0..MOST_LINKS {
            let Ok(next) = fs::read_link(&target) else { break };
            target.set_file_name(next);
        }
        let old = match fs::metadata(name) {
            Err(error) if error.kind() == io::ErrorKind::NotFound => None,
            found => Some(found.map_err(|error| refusal(&format!("cannot be read: {error}. Check its name")))?),
        };
        let place = fs::canonicalize(name).ok();
        let fault = match &old {
            _ if name == Path::new("-") => {
                "is standard input, which cannot be written. Name a file, or use `--previous`"
            }
            None if target.parent().is_some_and(|folder| !Path::new(".").join(folder).is_dir()) => {
                "is in a folder that does not exist. Make that folder, or check its name"
            }
            Some(old) if !old.is_file() => "is no ordinary file. Name one, or use `--previous`",
            Some(old) if old.permissions().readonly() => "is read-only. Make it writable, or use `--previous`",
            Some(_) if place.is_some() && models.any(|model| fs::canonicalize(model).ok() == place) => {
                "is the model, which would be lost. Name another file for the answer"
            }
            _ => return Ok(Self { name, target, old }),
        };
        Err(refusal(fault))
    }

    pub(super) fn exists(&self) -> bool {
        self.old.is_some()
    }

    /// Writes a file beside it, and gives that its name once all of it is on the disk.
    pub(super) fn replace(&self, write: impl FnOnce(&mut File) -> WriteResult) -> io::Result<()> {
        let (draft, mut file) = self.draft()?;
        let written = self.copy_access(&file).and_then(|()| Ok(write(&mut file)?)).and_then(|()| file.sync_all());
        drop(file);
        written.and_then(|()| fs::rename(&draft, &self.target)).inspect_err(|_| _ = fs::remove_file(&draft))
    }

    /// A new file in the same folder. Another run may be writing one, or may have been killed while it did.
    fn draft(&self) -> io::Result<(PathBuf, File)> {
        let mut number = u64::from(std::process::id());
        loop {
            let draft = self.target.with_file_name(format!(".testpaths-{number}.tmp"));
            match File::create_new(&draft) {
                Err(error) if error.kind() == io::ErrorKind::AlreadyExists => number += 1,
                file => return Ok((draft, file?)),
            }
        }
    }

    fn copy_access(&self, file: &File) -> io::Result<()> {
        let Some(old) = &self.old else { return Ok(()) };
        #[cfg(unix)]
        {
            use std::os::unix::fs::{MetadataExt, fchown};
            // Only root may give a file away, but a member of its group may keep that.
            _ = fchown(file, Some(old.uid()), Some(old.gid())).or_else(|_| fchown(file, None, Some(old.gid())));
        }
        file.set_permissions(old.permissions())
    }
}
