//! Tests `assert_output`.

use std::io::Write;
use std::path::PathBuf;
use std::process;

use datadir_runtime::data_dir;
use fastrand::Rng;

use super::comparison::{FILE, output_of};
use crate::support::*;

#[test]
fn the_output_of_a_real_program_is_compared_and_updated() {
    #[derive(Serialize, Deserialize)]
    enum Role {
        Test,
        Program { argument: PathBuf },
    }
    let sandbox = Sandbox::running_with_arg(|role: Role| match role {
        Role::Test => {
            let datadir = data_dir!(copy);
            let program = Sandbox::<Role>::with_arg_type();
            program.given(Role::Program { argument: datadir.path("a.txt") });
            let output = program.capturing().arg("--quiet").output().unwrap();
            datadir.golden("expected").slashes().assert_output(&output);
        }
        Role::Program { argument } => {
            let mut stderr = std::io::stderr();
            writeln!(stderr, "error: no such file: {}", argument.display()).unwrap();
            stderr.write_all(b"--- stdout\n\xff\0\r[%FF]").unwrap();
            process::exit(2);
        }
    });
    sandbox.given(Role::Test);
    sandbox.put("tests/data/a.txt", "");
    sandbox.put(FILE, "status: 0\n--- stdout\n...\nrunning [..] test\n--- stderr\n");
    sandbox
        .fails()
        .says("expected \"status: 0\", got \"status: 2\"\n--- stderr\n- expected")
        .says("+ [%FF][%00][%0D][%FF]");
    sandbox.updates();
    let stderr = "--- stderr (no final newline)\nerror: no such file: [TMP]/a.txt\n[%2D]-- stdout\n[%FF][%00][%0D][[]%FF]\n";
    assert_eq!(
        sandbox.text(FILE),
        format!("status: 2\n--- stdout\n...\nrunning [..] test\n{stderr}")
    );

    // A wildcard cannot match beyond the end of its section.
    sandbox.put(FILE, "status: [..]\n--- stdout\n...\n--- stderr\n");
    sandbox.fails();
    sandbox.put(FILE, "status: [..]\n--- stdout\n...\n--- stderr\n...\n");
    sandbox.passes();
    for (damaged, why) in [
        ("", "its first line"),
        ("status: 2\n...\n", "its second line"),
        ("status: 2\n--- stdout\n...\n", "no line \"--- stderr\""),
    ] {
        sandbox.put(FILE, damaged);
        sandbox.fails().says("as a program's output").says(why);
        sandbox.updates();
    }
}

#[test]
fn an_update_of_a_damaged_file_keeps_the_lines_that_still_match() {
    let sandbox = Sandbox::running(|| {
        data_dir!().golden("expected").assert_output(&output_of(b"pid 71\n", b"took 3 ms\n"));
    });
    let conflict =
        |ours: &str, theirs: &str| format!("<<<<<<< HEAD\n{ours}=======\n{theirs}>>>>>>> topic\n");
    let status = "status: [..]\n";
    let stdout = "--- stdout\npid [..]\n";
    let stderr = "--- stderr\ntook [..] ms\n";
    let intact = format!("{status}{stdout}{stderr}");
    for damaged in [
        conflict("status: 1\n", status) + stdout + stderr,
        conflict(status, "status: 1\n") + stdout + stderr,
        conflict("status: 1\n--- stdout\nold\n--- stderr\nold\n", &intact),
        format!("{status}{stdout}{}", conflict("--- stderr (no final newline)\nold\n", stderr)),
        format!("a stray line\n{intact}"),
        format!("{status}pid [..]\n{stderr}"),
    ] {
        sandbox.put(FILE, &damaged);
        sandbox.fails();
        sandbox.updates();
        assert_eq!(sandbox.text(FILE), intact, "{damaged}");
    }
}

#[test]
#[cfg(unix)]
fn termination_by_a_signal_is_stored_as_the_status() {
    let sandbox = Sandbox::running(|| {
        data_dir!().golden("expected").assert_output(
            &process::Command::new("sh").args(["-c", "kill -9 $$"]).output().unwrap(),
        );
    });
    sandbox.put(FILE, "");
    sandbox.updates();
    assert_eq!(sandbox.text(FILE), "status: signal 9\n--- stdout\n--- stderr\n");
}

fn random_streams(random: &mut Rng) -> [Vec<u8>; 2] {
    const PIECES: [&[u8]; 20] = [
        b"a",
        b"\n",
        b"\n",
        b"\r",
        b"\0",
        b"\xff",
        b"\xc3",
        b"\xa9",
        b"--- stdout",
        b"--- stderr",
        b" (no final newline)",
        b"...",
        b"[..]",
        b"[%FF]",
        b"[",
        b"[%2D]",
        b"-",
        b" ",
        "\u{10ffff}".as_bytes(),
        "\u{feff}".as_bytes(),
    ];
    [(); 2].map(|()| {
        (0..random.usize(..6)).flat_map(|_| PIECES[random.usize(..PIECES.len())]).copied().collect()
    })
}

#[test]
fn any_output_passes_after_its_own_update_and_a_different_one_fails() {
    let sandbox = Sandbox::running(|| {
        for seed in 0..600 {
            let random = &mut Rng::with_seed(seed);
            let [stdout, stderr] = random_streams(random);
            let check = |stdout: &[u8], stderr: &[u8]| {
                passes(|| {
                    data_dir!().golden(seed.to_string()).assert_output(&output_of(stdout, stderr))
                })
            };
            assert!(check(&stdout, &stderr), "seed {seed}");
            if !is_update() {
                let with_lf =
                    |bytes: &[u8]| bytes.escape_ascii().to_string().replace("\\r\\n", "\\n");
                let [other, _] = random_streams(random);
                let ended = [&stdout[..], b"\n"].concat();
                for (out, err) in
                    [(&other, &stderr), (&stdout, &other), (&stderr, &stdout), (&ended, &stderr)]
                {
                    let is_same =
                        with_lf(out) == with_lf(&stdout) && with_lf(err) == with_lf(&stderr);
                    assert_eq!(check(out, err), is_same, "seed {seed}");
                }
            }
        }
    });
    sandbox.updates();
}
