//! Wraps the Windows API functions that the standard library does not provide.

#![allow(unsafe_code)]

use std::fs::File;
use std::os::windows::ffi::OsStrExt;
use std::os::windows::io::{AsRawHandle, FromRawHandle, OwnedHandle};
use std::path::Path;
use std::{io, mem, ptr};

use windows_sys::Win32::Foundation::{
    ERROR_SUCCESS, FILETIME, HANDLE, INVALID_HANDLE_VALUE, LocalFree, WAIT_TIMEOUT,
};
use windows_sys::Win32::Security::Authorization::{GetNamedSecurityInfoW, SE_FILE_OBJECT};
use windows_sys::Win32::Security::{
    EqualSid, GetTokenInformation, IsWellKnownSid, OWNER_SECURITY_INFORMATION, TOKEN_QUERY,
    TOKEN_USER, TokenUser, WinBuiltinAdministratorsSid, WinWorldSid,
};
use windows_sys::Win32::Storage::FileSystem::{
    BY_HANDLE_FILE_INFORMATION, GetFileInformationByHandle,
};
use windows_sys::Win32::System::Diagnostics::ToolHelp::{
    CreateToolhelp32Snapshot, PROCESSENTRY32W, Process32FirstW, Process32NextW, TH32CS_SNAPPROCESS,
};
use windows_sys::Win32::System::Threading::{
    GetCurrentProcess, GetProcessTimes, OpenProcess, OpenProcessToken,
    PROCESS_QUERY_LIMITED_INFORMATION, PROCESS_SYNCHRONIZE, WaitForSingleObject,
};

use super::process_info::Process;

/// Takes ownership of a handle, or returns `None` if it is a value that indicates failure.
///
/// # Safety
///
/// `handle` must be null, `INVALID_HANDLE_VALUE`, or an open handle that nothing else will close.
unsafe fn owned_handle(handle: HANDLE) -> Option<OwnedHandle> {
    let is_open = !handle.is_null() && handle != INVALID_HANDLE_VALUE;
    // SAFETY: the handle is open, and the caller transfers ownership of it.
    is_open.then(|| unsafe { OwnedHandle::from_raw_handle(handle) })
}

/// Converts the `BOOL` that a Windows function returned to a `Result`.
pub(super) fn checked(success: i32) -> io::Result<()> {
    if success == 0 { Err(io::Error::last_os_error()) } else { Ok(()) }
}

/// Returns information about a process, or `None` if it is not running or cannot be inspected.
pub fn process(id: u32) -> Option<Process> {
    let started = start_time(id)?;
    let entry = snapshot_entry(id)?;
    let length = entry.szExeFile.iter().position(|&unit| unit == 0)?;
    let name = String::from_utf16_lossy(&entry.szExeFile[..length]).to_lowercase();
    Some(Process {
        id,
        parent: entry.th32ParentProcessID,
        name: name.strip_suffix(".exe").unwrap_or(&name).to_owned(),
        started,
    })
}

/// Returns the start time of a process, or `None` if it cannot be opened or has exited. An exited
/// process can still be opened as long as something holds a handle to it.
fn start_time(id: u32) -> Option<u64> {
    let rights = PROCESS_QUERY_LIMITED_INFORMATION | PROCESS_SYNCHRONIZE;
    // SAFETY: the call returns a new handle, or null.
    let process = unsafe { owned_handle(OpenProcess(rights, 0, id)) }?;
    let handle = process.as_raw_handle();
    let [mut start, mut exit, mut kernel, mut user] =
        [FILETIME { dwLowDateTime: 0, dwHighDateTime: 0 }; 4];
    // SAFETY: the handle is open with the rights that both calls need; the times are writable.
    let is_running = unsafe {
        WaitForSingleObject(handle, 0) == WAIT_TIMEOUT
            && GetProcessTimes(handle, &mut start, &mut exit, &mut kernel, &mut user) != 0
    };
    is_running.then(|| u64::from(start.dwHighDateTime) << 32 | u64::from(start.dwLowDateTime))
}

fn snapshot_entry(id: u32) -> Option<PROCESSENTRY32W> {
    // SAFETY: the call returns a new handle, or `INVALID_HANDLE_VALUE`.
    let snapshot = unsafe { owned_handle(CreateToolhelp32Snapshot(TH32CS_SNAPPROCESS, 0)) }?;
    // SAFETY: the struct holds only integers.
    let mut entry: PROCESSENTRY32W = unsafe { mem::zeroed() };
    entry.dwSize = size_of::<PROCESSENTRY32W>() as u32;
    // SAFETY: the snapshot is open, and the entry is writable and has its size set.
    let mut found = unsafe { Process32FirstW(snapshot.as_raw_handle(), &mut entry) };
    while found != 0 && entry.th32ProcessID != id {
        // SAFETY: as above.
        found = unsafe { Process32NextW(snapshot.as_raw_handle(), &mut entry) };
    }
    (found != 0).then_some(entry)
}

/// Returns whether the current user owns `path`.
///
/// This also returns `true` if the owner is the Administrators group, which owns what the user
/// creates from an elevated shell. The result is also `true` if the owner is Everyone or is
/// missing, as on a volume that does not store owners.
pub(super) fn is_owned_by_user(path: &Path) -> io::Result<bool> {
    let mut token = ptr::null_mut();
    // SAFETY: the current process's handle is always valid, and `token` is writable.
    checked(unsafe { OpenProcessToken(GetCurrentProcess(), TOKEN_QUERY, &mut token) })?;
    // SAFETY: the call succeeded, so this is a new handle.
    let token = unsafe { OwnedHandle::from_raw_handle(token) };
    // The buffer fits a `TOKEN_USER` and the largest SID (68 bytes), and is aligned for pointers.
    let mut buffer = [0_u64; 16];
    let mut length = size_of_val(&buffer) as u32;
    let user = buffer.as_mut_ptr();
    // SAFETY: the token is open, and `length` is the size of the buffer.
    checked(unsafe {
        GetTokenInformation(token.as_raw_handle(), TokenUser, user.cast(), length, &mut length)
    })?;

    let name: Vec<u16> = path.as_os_str().encode_wide().chain([0]).collect();
    let mut owner = ptr::null_mut();
    let mut descriptor = ptr::null_mut();
    // SAFETY: the name is NUL-terminated, the two outputs are writable, and the others may be null.
    let status = unsafe {
        GetNamedSecurityInfoW(
            name.as_ptr(),
            SE_FILE_OBJECT,
            OWNER_SECURITY_INFORMATION,
            &mut owner,
            ptr::null_mut(),
            ptr::null_mut(),
            ptr::null_mut(),
            &mut descriptor,
        )
    };
    if status != ERROR_SUCCESS {
        return Err(io::Error::from_raw_os_error(status as i32));
    }
    // SAFETY: the buffer contains a `TOKEN_USER`. `owner` points into the descriptor, which is
    // freed last.
    unsafe {
        let is_ours = owner.is_null()
            || EqualSid(owner, (*user.cast::<TOKEN_USER>()).User.Sid) != 0
            || IsWellKnownSid(owner, WinBuiltinAdministratorsSid) != 0
            || IsWellKnownSid(owner, WinWorldSid) != 0;
        LocalFree(descriptor);
        Ok(is_ours)
    }
}

/// Returns the number of hard links to the file.
pub(super) fn link_count(path: &Path) -> io::Result<u32> {
    let file = File::open(path)?;
    // SAFETY: the struct holds only integers.
    let mut info: BY_HANDLE_FILE_INFORMATION = unsafe { mem::zeroed() };
    // SAFETY: the file is open, and `info` is writable.
    checked(unsafe { GetFileInformationByHandle(file.as_raw_handle(), &mut info) })?;
    Ok(info.nNumberOfLinks)
}
