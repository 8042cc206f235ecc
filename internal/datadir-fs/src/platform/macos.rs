//! macOS support: reads process information with `proc_pidinfo`.

#![allow(unsafe_code)]

use std::mem::{MaybeUninit, size_of};

use super::process_info::Process;

/// Returns information about a process, or `None` if it is not running or cannot be inspected.
pub fn process(id: u32) -> Option<Process> {
    let mut info = MaybeUninit::<libc::proc_bsdinfo>::zeroed();
    let size = libc::c_int::try_from(size_of::<libc::proc_bsdinfo>()).ok()?;
    let pid = libc::c_int::try_from(id).ok()?;
    // SAFETY: the buffer is writable, and `size` is its size.
    let written = unsafe {
        libc::proc_pidinfo(pid, libc::PROC_PIDTBSDINFO, 0, info.as_mut_ptr().cast(), size)
    };
    // SAFETY: the struct holds only integers, and was zeroed.
    let info = unsafe { info.assume_init() };
    if written != size || info.pbi_status == libc::SZOMB {
        return None;
    }
    let name: Vec<u8> = info.pbi_comm.iter().take_while(|&&c| c != 0).map(|&c| c as u8).collect();
    Some(Process {
        id,
        parent: info.pbi_ppid,
        name: String::from_utf8_lossy(&name).into_owned(),
        started: info.pbi_start_tvsec * 1_000_000 + info.pbi_start_tvusec,
    })
}
