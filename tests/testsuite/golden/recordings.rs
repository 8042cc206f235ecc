//! Tests `DataDir::record`.

use std::fs;

use datadir_runtime::data_dir;

use crate::support::*;

under_both_runners!(a_recording_is_made_once_and_never_in_ci);

fn a_recording_is_made_once_and_never_in_ci(runner: Runner) {
    let sandbox = Sandbox::running_with_arg(|fetched: String| {
        let answer = data_dir!().record("api/answer", || {
            println!("\nfetching");
            fetched
        });
        println!("\ngot {}", String::from_utf8(answer).unwrap());
    })
    .under(runner);
    let run =
        |answer: &str, ci: &str| sandbox.given(answer).command().env("CI", ci).run_unchecked();
    let refused = sandbox.unchanged_by(|| run("1", "true"));
    refused
        .expect_success(false)
        .says("no recording \"api/answer\"")
        .says("recordings are not created in CI")
        .never_says("fetching");

    let path =
        sandbox.join("tests/data/testsuite/golden/recordings/a_recording_is_made_once_and_never_in_ci/api/answer");
    run("1", "").says("got 1").says(format!("datadir: recorded {}", path.display()));
    sandbox.unchanged_by(|| run("2", "true")).says("got 1").never_says("fetching");
    fs::remove_file(path).unwrap();
    sandbox
        .unchanged_by(|| sandbox.command().env("TF_BUILD", "True").fails())
        .says("recordings are not created in CI");
    run("3", "false").says("got 3");
}

#[test]
fn two_tests_that_record_one_key_at_once_both_get_the_stored_answer() {
    let sandbox = Sandbox::running_with_arg(|fetched: String| {
        let answer = data_dir!().record("answer", || {
            if fetched == "slow" {
                send_signal("fetching");
                await_signal("go");
            }
            fetched
        });
        println!("\ngot {}", String::from_utf8(answer).unwrap());
    });
    sandbox.with_env("DATADIR_RUN_ID", "one");
    let slow = sandbox.given("slow").command().start();
    sandbox.await_signal("fetching");
    sandbox.given("quick").command().passes().says("got quick");
    sandbox.send_signal("go");
    slow.passes().says("got quick");

    let [recording] = &files(&sandbox)[..] else { panic!("expected exactly one recording") };
    assert_eq!(sandbox.text(recording), "quick");
}
