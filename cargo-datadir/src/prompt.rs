//! Asks what to do with a change, and takes one key for an answer.

use std::collections::VecDeque;
use std::time::Duration;
use std::{io, thread};

use anyhow::{Context, Result};
use crossterm::event::{self, KeyCode, KeyEvent, KeyModifiers};

use crate::interrupt::Interrupts;
use crate::terminal;

const QUESTION: &str = "[a]ccept, [r]eject, [s]kip or [q]uit? ";
/// How long a key or a signal may go unnoticed.
const POLL_INTERVAL: Duration = Duration::from_millis(20);

#[derive(Clone, Copy)]
pub enum Answer {
    Accept,
    Reject,
    Skip,
    Quit,
}

impl Answer {
    fn of_key(key: char) -> Option<Self> {
        match key.to_ascii_lowercase() {
            'a' => Some(Self::Accept),
            'r' => Some(Self::Reject),
            's' => Some(Self::Skip),
            'q' => Some(Self::Quit),
            _ => None,
        }
    }

    /// Only its first letter is an answer, so typing all of it answers once.
    fn word(self) -> &'static str {
        match self {
            Self::Accept => "accept",
            Self::Reject => "reject",
            Self::Skip => "skip",
            Self::Quit => "quit",
        }
    }
}

/// For use within [`Interrupts::defer`], so that no signal ends the process while the terminal is raw.
pub struct Prompt<'a> {
    interrupts: &'a Interrupts,
    typed_ahead: VecDeque<Answer>,
}

impl<'a> Prompt<'a> {
    /// Takes in what was typed while the tests ran. That may have been meant for the shell, so a line
    /// counts only if it holds nothing but answers.
    pub fn new(interrupts: &'a Interrupts) -> Result<Self> {
        let _raw = RawMode::enter()?;
        let mut typed = String::new();
        while let Some(key) = waiting_key().context("cannot read from the terminal")? {
            typed.push(plain_character(key).unwrap_or('\n'));
        }
        Ok(Self { interrupts, typed_ahead: typed.lines().flat_map(answers_in_line).collect() })
    }

    pub fn ask(&mut self) -> Result<Answer> {
        // Before the question, so that no key that follows it is echoed or held back for an Enter.
        let raw = RawMode::enter()?;
        terminal::print(QUESTION)?;
        let answer = match self.typed_ahead.pop_front() {
            Some(answer) => answer,
            None => self.wait_for_answer().context("cannot read the answer")?,
        };
        drop(raw);
        terminal::print(&format!("{}\n", answer.word()))?;
        Ok(answer)
    }

    fn wait_for_answer(&self) -> io::Result<Answer> {
        while !self.interrupts.is_interrupted() {
            let Some(key) = waiting_key()? else {
                thread::sleep(POLL_INTERVAL);
                continue;
            };
            match (key.modifiers, key.code) {
                (KeyModifiers::CONTROL, KeyCode::Char('c')) => self.interrupts.interrupt(),
                (KeyModifiers::CONTROL, KeyCode::Char('d')) => break,
                _ => {
                    if let Some(answer) = plain_character(key).and_then(Answer::of_key) {
                        return Ok(answer);
                    }
                }
            }
        }
        Ok(Answer::Quit)
    }
}

/// It does not wait within crossterm, which would never return if the terminal were closed meanwhile.
fn waiting_key() -> io::Result<Option<KeyEvent>> {
    if !terminal::is_interactive() {
        return Err(io::Error::other("the terminal was closed"));
    }
    while event::poll(Duration::ZERO)? {
        if let Some(key) = event::read()?.as_key_press_event() {
            return Ok(Some(key));
        }
    }
    Ok(None)
}

/// `None` for a key such as an arrow, and for one with Ctrl or Alt.
fn plain_character(key: KeyEvent) -> Option<char> {
    let is_plain = key.modifiers.difference(KeyModifiers::SHIFT).is_empty();
    if is_plain { key.code.as_char() } else { None }
}

/// None, unless the line is an answer's word or a row of their keys.
fn answers_in_line(line: &str) -> Vec<Answer> {
    let line = line.trim();
    let answers: Vec<Answer> = line.chars().filter_map(Answer::of_key).collect();
    let is_word = answers.iter().any(|answer| line.eq_ignore_ascii_case(answer.word()));
    if is_word || answers.len() == line.len() { answers } else { Vec::new() }
}

/// While it lasts, keys arrive one by one and are not echoed.
struct RawMode;

impl RawMode {
    fn enter() -> Result<Self> {
        crossterm::terminal::enable_raw_mode().context("cannot read single keys")?;
        Ok(Self)
    }
}

impl Drop for RawMode {
    fn drop(&mut self) {
        // It fails only if the terminal is gone.
        let _ = crossterm::terminal::disable_raw_mode();
    }
}
