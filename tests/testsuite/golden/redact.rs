//! Tests the `redact` option.

use datadir_runtime::{DataDir, data_dir, datadir};
use serde_json::{Value, json};

use super::comparison::{Call, Comparison, FILE, Setting, pending_files, review, update_twice};
use crate::support::*;

#[derive(Serialize, Deserialize)]
struct Redacting {
    paths: Vec<String>,
    output: Value,
}

fn sandbox() -> Sandbox<Redacting> {
    Sandbox::running_with_arg(|Redacting { paths, output }| {
        let golden = data_dir!().golden("expected");
        paths.iter().fold(golden, |golden, path| golden.redact(path)).assert_json(&output);
    })
}

fn redacting(paths: &[&str], output: Value) -> Redacting {
    Redacting { paths: paths.iter().map(|&path| path.to_owned()).collect(), output }
}

fn session(token: &str, count: u32) -> Redacting {
    let output = json!({"count": count, "users": [{"a b": token}, {"a b": [token]}], "at": token});
    redacting(&[".at", ".users[][\"a b\"]"], output)
}

#[test]
fn the_value_is_never_shown_saved_or_stored() {
    let sandbox = sandbox();
    sandbox.put(FILE, "{}");
    let plain = sandbox.given(session("s3cret", 1)).fails().never_says("s3cret");
    let saved = read(plain.after("actual output: "));
    let hidden = json!({"a b": "[redacted]"});
    let expected = json!({"count": 1, "users": [hidden, hidden], "at": "[redacted]"});
    assert_eq!(saved.parse::<Value>().unwrap(), expected);

    review(&sandbox, sandbox.command()).expect_success(true).never_says("warning");
    assert_eq!(pending_files(&sandbox), [saved.as_str()]);
    update_twice(&sandbox).never_says("warning");
    assert_eq!(sandbox.text(FILE), saved);

    sandbox.unchanged_by(|| sandbox.given(session("another", 1)).updates());
    sandbox.given(session("another", 2)).fails().says(".count: expected 1, got 2\nactual");
}

#[test]
fn both_sides_are_redacted_and_both_must_have_the_key() {
    let sandbox = sandbox();
    sandbox.put(FILE, r#"{"id": 1}"#);
    sandbox.given(redacting(&[".id"], json!({"id": null}))).passes();
    sandbox
        .given(redacting(&[".id"], json!({})))
        .fails()
        .says(r#"expected "[redacted]", got nothing"#);
    sandbox.put(FILE, "{}");
    sandbox.given(redacting(&[".id"], json!({"id": 1}))).fails().says("expected nothing");
}

#[test]
fn an_update_removes_a_value_that_was_stored_before_it_was_redacted() {
    let sandbox = sandbox();
    sandbox.put(FILE, r#"{"token": "hunter2", "count": 1.0}"#);
    sandbox.given(redacting(&[".token"], json!({"token": "other", "count": 1}))).passes();

    let redacted = "{\n  \"count\": 1.0,\n  \"token\": \"[redacted]\"\n}\n";
    review(&sandbox, sandbox.command()).expect_success(true);
    assert_eq!(pending_files(&sandbox), [redacted]);
    update_twice(&sandbox).never_says("hunter2");
    assert_eq!(sandbox.text(FILE), redacted);
}

#[test]
fn a_stored_value_still_passes_if_an_update_may_not_remove_it() {
    #[derive(Serialize, Deserialize)]
    enum Obstacle {
        ReadOnly,
        Input,
        EarlierComparison,
    }
    let sandbox = Sandbox::running_with_arg(|obstacle| {
        let datadir = data_dir!();
        let output = json!({"token": "hunter2"});
        let mut golden = datadir.golden("expected");
        match obstacle {
            Obstacle::ReadOnly => golden = golden.read_only(),
            Obstacle::Input => drop(datadir.read("expected")),
            Obstacle::EarlierComparison => golden.clone().assert_json(&output),
        }
        golden.redact(".token").assert_json(&output);
    });
    sandbox.put(FILE, r#"{"token": "hunter2"}"#);
    let update = |obstacle| sandbox.unchanged_by(|| sandbox.given(obstacle).updates());
    update(Obstacle::ReadOnly).never_says("datadir:");
    for obstacle in [Obstacle::Input, Obstacle::EarlierComparison] {
        update(obstacle).says("still contains a value that `redact` hides").says("cannot update");
    }
}

#[test]
fn a_path_inside_another_redacted_path_counts_as_matched() {
    let sandbox = sandbox();
    sandbox
        .given(redacting(&[".a", ".a.b"], json!({"a": {"b": 1}})))
        .updates()
        .never_says("warning");
}

#[test]
fn a_malformed_path_panics_at_the_users_line() {
    let sandbox = sandbox();
    for (path, cause) in [
        ("id", "it must start with `.`"),
        (".a-b", "any other key must be in brackets"),
        (".[*]", "the brackets must contain"),
        (".[\"a]", "unterminated string"),
    ] {
        let output = sandbox.given(redacting(&[path], json!({}))).refuses();
        output.says(format!("panicked at {}:", file!())).says("is not valid: ").says(cause);
    }
}

#[test]
fn other_calls_refuse_the_option() {
    let sandbox = Sandbox::running_with_arg(|comparison: Comparison| {
        comparison.run(data_dir!().golden("expected"))
    });
    for call in Call::ALL.into_iter().filter(|&call| call != Call::Json) {
        let refusal = format!("`.redact` has no effect on `{}`", call.method());
        sandbox.given(Comparison::new(call, "").with(&[Setting::Redact])).refuses().says(refusal);
    }
}

#[datadir]
#[test]
fn signs_in(datadir: DataDir) {
    let session = serde_json::json!({"user": "ann", "tokens": [{"id": std::process::id()}]});
    datadir.golden("session.json").redact(".tokens[].id").assert_json(&session);
}
