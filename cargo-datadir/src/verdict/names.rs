//! Many patterns, kept so that finding those that fit a file does not try each in turn.

use std::borrow::Cow;
use std::collections::{BTreeMap, HashMap};
use std::path::{Path, PathBuf};
use std::rc::Rc;

use super::layout::{FolderKind, Layout};
use super::pattern::{self, Part, Pattern};

/// What a pattern may name. A folder that it names stands for all the files in it.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub enum Reach {
    File,
    OrdinaryFolder,
    SearchedFolder,
}

/// The first and the last character that a name must have to fit.
type Ends = (Option<char>, Option<char>);

/// Patterns that all start from the same folders, each with a reason to give for what it names.
#[derive(Default)]
pub struct Tree {
    exact: HashMap<String, Tree>,
    holed: HashMap<Ends, BTreeMap<Vec<String>, Tree>>,
    any_folders: Option<Box<Tree>>,
    end: Option<(Reach, Rc<str>)>,
}

impl Tree {
    /// Adds every reading of the pattern. A `..` at its start is passed over.
    pub fn add(&mut self, pattern: &Pattern, reach: Reach, reason: &Rc<str>) {
        for pattern in [pattern].into_iter().chain(&pattern.without_base()) {
            self.insert(pattern, reach, reason);
            if let Some(shorter) = pattern.without_extension() {
                self.insert(&shorter, Reach::File, reason);
            }
        }
    }

    fn insert(&mut self, pattern: &Pattern, reach: Reach, reason: &Rc<str>) {
        let tree = pattern.parts.iter().fold(self, |tree, part| match part {
            Part::AnyFolders => tree.any_folders.get_or_insert_default(),
            Part::Name(pieces) if pieces.len() == 1 => {
                tree.exact.entry(pieces[0].clone()).or_default()
            }
            Part::Name(pieces) => {
                let ends = (pieces[0].chars().next(), pieces[pieces.len() - 1].chars().next_back());
                tree.holed.entry(ends).or_default().entry(pieces.clone()).or_default()
            }
        });
        if tree.end.as_ref().is_none_or(|(known, _)| *known < reach) {
            tree.end = Some((reach, reason.clone()));
        }
    }

    fn children(&self, name: &str) -> impl Iterator<Item = &Tree> {
        let (first, last) = (name.chars().next(), name.chars().next_back());
        let ends = [(first, last), (first, None), (None, last), (None, None)];
        let holed = ends.into_iter().filter_map(|ends| self.holed.get(&ends)).flatten();
        let fitting = holed.filter(move |(pieces, _)| pattern::fits(pieces, name));
        self.exact.get(name).into_iter().chain(fitting.map(|(_, tree)| tree))
    }

    /// `steps` lead down to a file.
    fn find(&self, steps: &[Step]) -> Option<&Rc<str>> {
        let [step, below @ ..] = steps else { return None };
        let named = if below.is_empty() {
            // `a` names `a.tar.gz`, and so does `a.tar`.
            let stems = step.name.match_indices('.').map(|(dot, _)| &step.name[..dot]);
            let mut ends = stems.chain([&*step.name]).flat_map(|name| self.children(name));
            ends.find_map(|tree| Some(&tree.end.as_ref()?.1))
        } else {
            self.children(&step.name).find_map(|tree| match (&tree.end, step.kind) {
                (Some((Reach::SearchedFolder, reason)), FolderKind::Searched) => Some(reason),
                (Some((reach, reason)), FolderKind::Ordinary) if *reach > Reach::File => {
                    Some(reason)
                }
                _ => tree.find(below),
            })
        };
        let any_folders = self.any_folders.as_ref();
        named.or_else(|| (0..steps.len()).find_map(|skipped| any_folders?.find(&steps[skipped..])))
    }
}

struct Step<'f> {
    name: Cow<'f, str>,
    kind: FolderKind,
}

/// Trees of patterns, by the folders that they start from.
#[derive(Default)]
pub struct Names {
    own: HashMap<PathBuf, Tree>,
    shared: HashMap<PathBuf, Vec<Rc<Tree>>>,
}

impl Names {
    pub fn add(&mut self, start: &Path, pattern: &Pattern, reach: Reach, reason: &Rc<str>) {
        if let Some(folder) = start.ancestors().nth(pattern.ups) {
            self.own.entry(folder.to_owned()).or_default().add(pattern, reach, reason);
        }
    }

    /// One tree for many folders, which costs their number once and not for each pattern.
    pub fn share<'f>(&mut self, tree: Tree, starts: impl IntoIterator<Item = &'f PathBuf>) {
        let tree = Rc::new(tree);
        for start in starts {
            self.shared.entry(start.clone()).or_default().push(tree.clone());
        }
    }

    pub fn reason<'f>(&self, file: &'f Path, layout: &Layout) -> Option<String> {
        let entries: Vec<&Path> = file.ancestors().collect();
        let step = |entry: &&'f Path| Step {
            name: entry.file_name().unwrap_or_default().to_string_lossy(),
            kind: layout.kind_of(entry),
        };
        let steps: Vec<Step> = entries.iter().rev().map(step).collect();
        entries.iter().enumerate().find_map(|(up, &start)| {
            let shared = self.shared.get(start).into_iter().flatten().map(|tree| &**tree);
            let mut trees = self.own.get(start).into_iter().chain(shared);
            Some(trees.find_map(|tree| tree.find(&steps[steps.len() - up..]))?.to_string())
        })
    }
}
