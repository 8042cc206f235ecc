//! Locks on whole files.
//!
//! `File::lock` requires Rust 1.89. These functions make the same system calls, so their locks and
//! those of `File::lock` exclude each other.

pub use imp::{lock, unlock};

/// The kind of lock to take.
#[derive(Clone, Copy)]
pub enum LockMode {
    /// Waits until no exclusive lock is held.
    Shared,
    /// Waits until no other lock is held.
    Exclusive,
    /// Takes an exclusive lock, but fails instead of waiting.
    TryExclusive,
}

#[cfg(all(unix, not(target_os = "solaris")))]
mod imp {
    use std::fs::File;
    use std::io;

    use rustix::fs::{FlockOperation, flock};
    use rustix::io::retry_on_intr;

    use super::LockMode;

    /// Locks the whole file.
    pub fn lock(file: &File, mode: LockMode) -> io::Result<()> {
        let operation = match mode {
            LockMode::Shared => FlockOperation::LockShared,
            LockMode::Exclusive => FlockOperation::LockExclusive,
            LockMode::TryExclusive => FlockOperation::NonBlockingLockExclusive,
        };
        Ok(retry_on_intr(|| flock(file, operation))?)
    }

    /// Releases the lock on the file.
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

    /// The low and the high half of the locked range's length. The range starts at 0 and covers
    /// every possible byte.
    const ALL: u32 = u32::MAX;

    /// Locks the whole file.
    pub fn lock(file: &File, mode: LockMode) -> io::Result<()> {
        let flags = match mode {
            LockMode::Shared => 0,
            LockMode::Exclusive => LOCKFILE_EXCLUSIVE_LOCK,
            LockMode::TryExclusive => LOCKFILE_EXCLUSIVE_LOCK | LOCKFILE_FAIL_IMMEDIATELY,
        };
        // SAFETY: the struct holds only integers and pointers that may be null.
        let mut start: OVERLAPPED = unsafe { mem::zeroed() };
        // SAFETY: the file is open and synchronous, so `start` is not used after the call returns.
        checked(unsafe { LockFileEx(file.as_raw_handle(), flags, 0, ALL, ALL, &mut start) })
    }

    /// Releases the lock on the file.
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

    /// Fails, because this platform has no file locks.
    pub fn lock(_file: &File, _mode: LockMode) -> io::Result<()> {
        Err(ErrorKind::Unsupported.into())
    }

    /// Fails, because this platform has no file locks.
    pub fn unlock(_file: &File) -> io::Result<()> {
        Err(ErrorKind::Unsupported.into())
    }
}
