//! Locks on whole files.
//!
//! `File::lock` needs Rust 1.89. These make the same calls as it does, so a program that was built
//! with either excludes one that was built with the other.

pub use imp::{lock, unlock};

#[derive(Clone, Copy)]
pub enum LockMode {
    Shared,
    Exclusive,
    /// Fails where the others would wait.
    TryExclusive,
}

#[cfg(all(unix, not(target_os = "solaris")))]
mod imp {
    use std::fs::File;
    use std::io;

    use rustix::fs::{FlockOperation, flock};
    use rustix::io::retry_on_intr;

    use super::LockMode;

    pub fn lock(file: &File, mode: LockMode) -> io::Result<()> {
        let operation = match mode {
            LockMode::Shared => FlockOperation::LockShared,
            LockMode::Exclusive => FlockOperation::LockExclusive,
            LockMode::TryExclusive => FlockOperation::NonBlockingLockExclusive,
        };
        Ok(retry_on_intr(|| flock(file, operation))?)
    }

    pub fn unlock(file: &File) -> io::Result<()> {
        Ok(flock(file, FlockOperation::Unlock)?)
    }
}

#[cfg(windows)]
#[allow(unsafe_code)]
mod imp {
    use std::fs::File;
    use std::os::windows::io::AsRawHandle;
    use std::{io, mem};

    use windows_sys::Win32::Storage::FileSystem::{
        LOCKFILE_EXCLUSIVE_LOCK, LOCKFILE_FAIL_IMMEDIATELY, LockFileEx, UnlockFile,
    };
    use windows_sys::Win32::System::IO::OVERLAPPED;

    use super::LockMode;
    use crate::platform::windows_api::checked;

    /// Each half of the length of the range, which starts at 0 and covers every byte there can be.
    const ALL: u32 = u32::MAX;

    pub fn lock(file: &File, mode: LockMode) -> io::Result<()> {
        let flags = match mode {
            LockMode::Shared => 0,
            LockMode::Exclusive => LOCKFILE_EXCLUSIVE_LOCK,
            LockMode::TryExclusive => LOCKFILE_EXCLUSIVE_LOCK | LOCKFILE_FAIL_IMMEDIATELY,
        };
        // SAFETY: the struct holds only integers and pointers that may be null.
        let mut start: OVERLAPPED = unsafe { mem::zeroed() };
        // SAFETY: the file is open and synchronous, so the call is done with `start` when it returns.
        checked(unsafe { LockFileEx(file.as_raw_handle(), flags, 0, ALL, ALL, &mut start) })
    }

    pub fn unlock(file: &File) -> io::Result<()> {
        // SAFETY: the file is open.
        checked(unsafe { UnlockFile(file.as_raw_handle(), 0, 0, ALL, ALL) })
    }
}

#[cfg(not(any(all(unix, not(target_os = "solaris")), windows)))]
mod imp {
    use std::fs::File;
    use std::io::{self, ErrorKind};

    use super::LockMode;

    pub fn lock(_file: &File, _mode: LockMode) -> io::Result<()> {
        Err(ErrorKind::Unsupported.into())
    }

    pub fn unlock(_file: &File) -> io::Result<()> {
        Err(ErrorKind::Unsupported.into())
    }
}
