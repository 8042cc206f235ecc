//! The file of `assert_output`. Users' stored files depend on it: what a file means never changes.

use std::process::Output;

use super::bytes;
use crate::disk::text;
use crate::platform;

pub const STREAMS: [&str; 2] = ["--- stdout", "--- stderr"];
const NO_NEWLINE: &str = " (no final newline)";
const STATUS: &str = "status: ";

/// The status line, stdout and stderr, each a text of its own: as a program gave them, or as patterns.
#[derive(Default)]
pub struct Transcript(pub [String; 3]);

impl Transcript {
    pub fn of(output: &Output) -> Self {
        let status = match (output.status.code(), platform::signal(output.status)) {
            (Some(code), _) => format!("{STATUS}{code}"),
            (None, Some(signal)) => format!("{STATUS}signal {signal}"),
            (None, None) => format!("{STATUS}{}", output.status),
        };
        let stream = |bytes: &[u8]| text::with_lf(&bytes::to_text(bytes)).into_owned();
        Self([status, stream(&output.stdout), stream(&output.stderr)])
    }

    /// An error says what is wrong with the file.
    pub fn parse(file: &str) -> Result<Self, String> {
        let lines: Vec<&str> = file.split_terminator('\n').collect();
        let is_header = |line: &str, stream: usize| {
            matches!(line.trim_end().strip_prefix(STREAMS[stream]), Some("" | NO_NEWLINE))
        };
        let (status, rest) = match lines.as_slice() {
            [status, rest @ ..] if status.starts_with(STATUS) => (status, rest),
            _ => return Err(format!("its first line should be like \"{STATUS}0\"")),
        };
        if !rest.first().is_some_and(|line| is_header(line, 0)) {
            return Err(format!("its second line should be {:?}", STREAMS[0]));
        }
        let stderr = rest.iter().position(|line| is_header(line, 1));
        let (stdout, stderr) =
            rest.split_at(stderr.ok_or(format!("it has no line {:?}", STREAMS[1]))?);
        let stream = |section: &[&str]| {
            let has_newline = section.len() > 1 && !section[0].contains(NO_NEWLINE);
            section[1..].join("\n") + if has_newline { "\n" } else { "" }
        };
        Ok(Self([(*status).to_owned(), stream(stdout), stream(stderr)]))
    }

    /// The file for these patterns.
    pub fn to_file(&self) -> String {
        let [status, streams @ ..] = &self.0;
        let mut file = format!("{status}\n");
        for (header, stream) in STREAMS.into_iter().zip(streams) {
            let lacks_newline = !stream.is_empty() && !stream.ends_with('\n');
            file.extend([header, if lacks_newline { NO_NEWLINE } else { "" }, "\n"]);
            for line in stream.split_terminator('\n') {
                match STREAMS.iter().any(|header| line.starts_with(header)) {
                    true => file.extend(["[%2D]", &line[1..], "\n"]),
                    false => file.extend([line, "\n"]),
                }
            }
        }
        file
    }
}
