//! Tests several runs that update the same checkout at the same time.

use datadir_runtime::{data_dir, tmp_path};

use crate::support::*;

#[test]
fn concurrent_updates_of_one_tree_are_serialized() {
    const FILES: usize = 200;
    let sandbox = Sandbox::running_with_arg(|number: usize| {
        let tmp = tmp_path!();
        for file in 0..FILES {
            tmp.write(file.to_string(), "new");
        }
        send_signal(&format!("ready-{number}"));
        await_signal("go");
        data_dir!(golden = "want", flat).golden("tree").assert_tree(&tmp);
    });
    sandbox.put("want/tree/old", "old");
    sandbox.put("Cargo.toml", "");

    let mut children = Vec::new();
    for number in 0..8_usize {
        let mut command = sandbox.given(number).command();
        // The runs share only the checkout.
        command.env("DATADIR_BASETEMP", sandbox.root.join(format!("base-{number}")));
        children.push(command.updating().start());
        sandbox.await_signal(&format!("ready-{number}"));
    }
    sandbox.send_signal("go");

    let outputs: Vec<String> = children.into_iter().map(|child| child.passes().text()).collect();
    assert_eq!(outputs.iter().filter(|text| text.contains("datadir: updated")).count(), 1);
    assert_eq!(files(&sandbox.join("want")).len(), FILES);
}

#[test]
#[cfg(unix)]
fn an_update_does_not_wait_for_a_lock_that_the_user_holds_on_the_directory() {
    let sandbox = Sandbox::running(|| data_dir!().golden("file").assert_text("new"));
    sandbox.put("Cargo.toml", "");
    let dir = std::fs::File::open(&*sandbox).unwrap();
    dir.lock().unwrap();
    let mut child = sandbox.command().updating().start();
    wait_for(|| child.has_ended());
    child.passes();
}
