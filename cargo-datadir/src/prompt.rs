//! The prompt that asks what to do with a pending change.
//!
//! A single key press is an answer, but text that was pasted, or typed for the shell while the
//! tests ran, must not be. To tell them apart, input is collected until it pauses. A line of that
//! input counts only if it is the name of an answer, such as `skip`, or has only answer keys, such
//! as `aar`. This rule also discards the escape sequences of arrow and function keys.

use std::collections::VecDeque;
use std::time::Duration;
use std::{io, thread};

use anyhow::{Context, Result};

use crate::interrupt::Interrupts;
use crate::keyboard::{self, CTRL_C, CTRL_D, RawMode};
use crate::terminal;

const QUESTION: &str = "[a]ccept, [r]eject, [s]kip or [q]uit? ";
/// How often to check for input and signals. Input has paused when none arrives for this long.
const POLL_INTERVAL: Duration = Duration::from_millis(20);

#[derive(Clone, Copy)]
pub enum Answer {
    Accept,
    Reject,
    Skip,
    Quit,
}

impl Answer {
    fn from_key(key: char) -> Option<Self> {
        match key.to_ascii_lowercase() {
            'a' => Some(Self::Accept),
            'r' => Some(Self::Reject),
            's' => Some(Self::Skip),
            'q' => Some(Self::Quit),
            _ => None,
        }
    }

    /// Returns the answer's name. No letter after the first may be an answer key, or else typing
    /// the whole word would answer more than once.
    fn word(self) -> &'static str {
        match self {
            Self::Accept => "accept",
            Self::Reject => "reject",
            Self::Skip => "skip",
            Self::Quit => "quit",
        }
    }
}

/// Reads the user's answers from the terminal.
///
/// Use it inside [`Interrupts::defer`], so that a signal cannot end the process while the terminal
/// is in raw mode.
pub struct Prompt<'a> {
    interrupts: &'a Interrupts,
    typed_ahead: VecDeque<Answer>,
}

impl<'a> Prompt<'a> {
    pub fn new(interrupts: &'a Interrupts) -> Self {
        Self { interrupts, typed_ahead: VecDeque::new() }
    }

    /// Prints the question and waits for an answer. Ctrl-C, Ctrl-D and signals count as `Quit`.
    pub fn ask(&mut self) -> Result<Answer> {
        // Enter raw mode before printing the question, so that no answer is echoed or
        // line-buffered.
        let raw_mode = RawMode::enter()?;
        terminal::print(QUESTION)?;
        let answer = self.next_answer().context("failed to read an answer from the terminal")?;
        drop(raw_mode);
        terminal::print(&format!("{}\n", answer.word()))?;
        Ok(answer)
    }

    fn next_answer(&mut self) -> io::Result<Answer> {
        while !self.interrupts.is_interrupted() {
            if let Some(answer) = self.typed_ahead.pop_front() {
                return Ok(answer);
            }
            let input = self.read_until_pause()?;
            if input.contains(CTRL_C) {
                self.interrupts.interrupt();
            }
            let input = input.replace(CTRL_D, "\nq\n");
            self.typed_ahead.extend(input.split(['\r', '\n']).flat_map(answers_in_line));
        }
        Ok(Answer::Quit)
    }

    /// Waits for input, and returns all of it that arrives before the next pause or signal.
    fn read_until_pause(&self) -> io::Result<String> {
        let mut input = String::new();
        while !self.interrupts.is_interrupted() {
            thread::sleep(POLL_INTERVAL);
            if !terminal::is_interactive() {
                return Err(io::Error::other("the terminal was closed"));
            }
            let more = keyboard::read_available()?;
            if more.is_empty() && !input.is_empty() {
                break;
            }
            input += &more;
        }
        Ok(input)
    }
}

/// Returns the answers in a line such as `skip` or `aar`, and nothing for any other line.
fn answers_in_line(line: &str) -> Vec<Answer> {
    let line = line.trim();
    let answers: Vec<Answer> = line.chars().filter_map(Answer::from_key).collect();
    let is_word = answers.iter().any(|answer| line.eq_ignore_ascii_case(answer.word()));
    if is_word || answers.len() == line.len() { answers } else { Vec::new() }
}
