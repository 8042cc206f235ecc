//! Non-blocking keyboard input.

use std::io;

use anyhow::{Context, Result};

pub const CTRL_C: char = '\x03';
pub const CTRL_D: char = '\x04';

/// A guard that keeps the terminal in raw mode, where keys arrive immediately and are not echoed.
pub struct RawMode;

impl RawMode {
    pub fn enter() -> Result<Self> {
        crossterm::terminal::enable_raw_mode().context("failed to put the terminal in raw mode")?;
        Ok(Self)
    }
}

impl Drop for RawMode {
    fn drop(&mut self) {
        // This fails only if the terminal has been closed.
        let _ = crossterm::terminal::disable_raw_mode();
    }
}

/// Returns the input that is waiting on stdin, without blocking.
///
/// crossterm's event reader is not used on Unix, because it blocks on an incomplete escape
/// sequence, and can report that no input is waiting in the middle of a long paste.
#[cfg(unix)]
pub fn read_available() -> io::Result<String> {
    let mut bytes = vec![0; rustix::io::ioctl_fionread(io::stdin())? as usize];
    if !bytes.is_empty() {
        let length = rustix::io::read(io::stdin(), &mut bytes)?;
        bytes.truncate(length);
    }
    Ok(String::from_utf8_lossy(&bytes).into_owned())
}

/// Returns the key presses that are waiting, as a Unix terminal would send them, without blocking.
#[cfg(not(unix))]
pub fn read_available() -> io::Result<String> {
    use crossterm::event::{self, KeyCode, KeyModifiers};

    let mut input = String::new();
    while event::poll(std::time::Duration::ZERO)? {
        let Some(key) = event::read()?.as_key_press_event() else { continue };
        input.push(match (key.modifiers.difference(KeyModifiers::SHIFT), key.code) {
            (KeyModifiers::CONTROL, KeyCode::Char('c')) => CTRL_C,
            (KeyModifiers::CONTROL, KeyCode::Char('d')) => CTRL_D,
            (KeyModifiers::NONE, KeyCode::Char(character)) => character,
            (_, KeyCode::Enter) => '\n',
            _ => '\x1b',
        });
    }
    Ok(input)
}
