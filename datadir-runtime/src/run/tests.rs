//! These tests do not start `cargo`, so they also run when they are cross-compiled.

use datadir_fs::platform::{self, Process};

use super::identity::RunOwner;
use super::*;
use crate::{TmpPath, datadir};

fn settings(variables: &[(&str, &str)]) -> Settings {
    let value = |name: &str| Some(variables.iter().find(|(known, _)| *known == name)?.1.into());
    Settings::read(&value).unwrap()
}

/// Returns the run's ID, and the index of its owner among `ancestors`, which start with the parent.
fn identity(ancestors: &str, variables: &[(&str, &str)]) -> (String, Option<usize>) {
    let names: Vec<&str> = ancestors.split(' ').collect();
    // IDs are counted from the oldest ancestor, so that a runner has the same ID at any depth.
    let process = |(index, name): (usize, &&str)| Process {
        id: (names.len() - index) as u32,
        parent: 0,
        name: (*name).into(),
        started: 1,
    };
    let ancestors: Vec<Process> = names.iter().enumerate().map(process).collect();
    let RunIdentity { id, owner, .. } = RunIdentity::among(&ancestors, &settings(variables));
    (id, ancestors.iter().position(|process| Some(RunOwner::of(process)) == owner))
}

#[test]
fn the_nearest_cargo_is_the_run() {
    let (id, owner) = identity("cargo bash", &[]);
    assert_eq!(owner, Some(0));
    assert_eq!(identity("rust_out rustdoc cargo bash", &[]), (id.clone(), Some(2)));
    assert_eq!(identity("cargo-1.89 bash", &[]).0, id);
    assert_ne!(identity("cargo suite cargo bash", &[]).0, id);
    assert_eq!(identity("sh cargo-watch bash", &[]), identity("bash", &[]));
}

#[test]
fn the_nextest_run_id_is_used_unless_a_test_starts_cargo() {
    let inherited = [("NEXTEST_RUN_ID", "1")];
    let (id, owner) = identity("cargo-nextest bash", &inherited);
    assert_eq!(owner, Some(0));
    assert_eq!(identity("container", &inherited), (id.clone(), None));
    assert_ne!(identity("cargo-nextest bash", &[("NEXTEST_RUN_ID", "2")]).0, id);
    assert_ne!(identity("cargo suite cargo-nextest bash", &inherited).0, id);
}

#[test]
fn an_explicit_run_id_wins_and_is_owned_only_by_a_direct_runner() {
    let given = [("DATADIR_RUN_ID", "job"), ("NEXTEST_RUN_ID", "1")];
    let (id, owner) = identity("bazel", &given);
    assert_eq!(owner, None);
    assert_eq!(identity("cargo-nextest bash", &given), (id.clone(), Some(0)));
    assert_eq!(identity("rustdoc cargo bash", &given), (id.clone(), Some(1)));
    assert_eq!(identity("script suite cargo bash", &given), (id, None));
}

fn join(tmp: &Path, variables: &[(&str, &str)], id: &str, owner: Option<RunOwner>) -> Result<Run> {
    let settings = Settings { temp_dir: tmp.to_owned(), ..settings(variables) };
    Run::join(tmp, &settings, &RunIdentity { id: id.into(), owner, is_detached: false })
}

#[datadir(crate = crate)]
#[test]
fn a_run_is_pruned_once_its_members_and_owner_have_exited(tmp: TmpPath) {
    let start = |id, owner| join(&tmp, &[("DATADIR_KEEP_RUNS", "1")], id, owner).unwrap();
    let this = platform::process(std::process::id());
    let earlier = this.clone().map(|this| Process { started: this.started - 1, ..this });
    let owned = start("owned", this.as_ref().map(RunOwner::of)).path().to_owned();
    let orphaned = start("orphaned", earlier.as_ref().map(RunOwner::of)).path().to_owned();

    let (member, other_member) = (start("joined", None), start("joined", None));
    assert_eq!(member.path(), other_member.path());
    let dir = member.new_dir("test").unwrap();
    assert_ne!(other_member.new_dir("test").unwrap(), dir);
    drop(member);
    start("next", None);
    assert_eq!((owned.exists(), orphaned.exists(), dir.exists()), (this.is_some(), false, true));
    drop(other_member);
    start("last", None);
    assert!(!dir.parent().unwrap().exists());
}

#[datadir(crate = crate)]
#[test]
fn a_basetemp_is_emptied_with_its_read_only_data(tmp: TmpPath) {
    let start = |id| join(&tmp, &[("DATADIR_BASETEMP", "base")], id, None);
    let once = |run: &Run, file: &'static str| {
        let builder = Box::new(move |dir: &Path| {
            fs::write(dir.join(file), "").unwrap();
            None
        });
        run.once(&SharedName::new("data", &tmp), builder).unwrap().join(file)
    };
    let first = start("first").unwrap();
    let built = once(&first, "a");
    assert!(fs::metadata(&built).unwrap().permissions().readonly() && !once(&first, "b").exists());
    assert!(
        start("second").is_err_and(|error| error.to_string().contains("another run is using it"))
    );
    drop(first);
    assert!(once(&start("second").unwrap(), "b").exists() && !built.exists());
}

#[datadir(crate = crate)]
#[test]
fn the_cache_keeps_the_builds_that_this_process_uses(tmp: TmpPath) {
    let settings = settings(&[("DATADIR_CACHE_DIR", tmp.to_str().unwrap())]);
    let get = |version| {
        cache::get(
            Path::new(""),
            &settings,
            &SharedName::new("data", &tmp),
            version,
            Box::new(|_| None),
        )
        .unwrap()
    };
    let first = get("1");
    assert_ne!(get("2"), first);
    assert_eq!(get("1"), first);
}
