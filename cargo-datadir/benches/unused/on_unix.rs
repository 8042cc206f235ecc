use std::fmt::Write;
use std::fs;
use std::path::Path;
use std::process::{Command, Stdio};

const SOURCE_FILES: usize = 100;
const ROUNDS: usize = 7;

/// Writes the data of one source file, and returns its code and its journal's records.
type Layout = fn(top: &Path, module: &str, files: usize) -> (String, String);

pub fn run() {
    let layouts: [(&str, Layout); 3] = [
        ("ten files a test, a tenth of the tests renamed", |top, module, files| {
            own_folders(top, module, files, 10)
        }),
        ("ten files a test, every test renamed", |top, module, files| {
            own_folders(top, module, files, 1)
        }),
        ("cases with golden files, a tenth deleted", cases),
    ];
    for (name, layout) in layouts {
        println!("{name}");
        let [small, large] = [5_000, 50_000].map(|files| measure(layout, files));
        println!("  ten times the files take {:.1} times as long", large / small);
    }
}

/// Returns the median seconds.
fn measure(layout: Layout, files: usize) -> f64 {
    let folder = tempfile::tempdir().unwrap();
    let top = &folder.path().join("workspace");
    put(top, "Cargo.toml", "[package]\nname = \"app\"\nedition = \"2024\"");
    for number in 0..SOURCE_FILES {
        let module = format!("m{number}");
        let (code, records) = layout(top, &module, files / SOURCE_FILES);
        put(top, &format!("tests/{module}.rs"), &code);
        let head = format!("datadir-journal\t1\nsite\t0\tapp\t\ttests/{module}.rs\t{module}\t\t\n");
        put(folder.path(), &format!("journals/{module}.journal"), &(head + &records));
    }
    let git = |arguments| cpu_seconds(top, "git", arguments, 0);
    git("init -q");
    git("add -A");
    git(
        "-c gc.auto=0 -c maintenance.auto=false -c user.name=a -c user.email=a@example.com commit -qm a",
    );

    let tool = env!("CARGO_BIN_EXE_cargo-datadir");
    let round = |_| {
        let peer = git("status") + cpu_seconds(top, "find", "tests -type f", 0);
        (cpu_seconds(top, tool, "unused --from ../journals", 1), peer)
    };
    let rounds: Vec<(f64, f64)> = (0..ROUNDS).map(round).collect();
    let median = |value: fn(&(f64, f64)) -> f64| {
        let mut values: Vec<f64> = rounds.iter().map(value).collect();
        *values.select_nth_unstable_by(ROUNDS / 2, f64::total_cmp).1
    };
    let (ours, peer, ratio) = (median(|it| it.0), median(|it| it.1), median(|it| it.0 / it.1));
    println!(
        "  {files:>6} files: {ratio:.1}x  ({:.0} ms against {:.0} ms)",
        ours * 1e3,
        peer * 1e3
    );
    ours
}

fn own_folders(top: &Path, module: &str, files: usize, renamed_every: usize) -> (String, String) {
    let (mut code, mut records) = (String::new(), String::new());
    for test in 0..files / 10 {
        let is_renamed = (test + module[1..].parse::<usize>().unwrap()) % renamed_every == 0;
        let folder = format!("tests/{module}/{}{test}", if is_renamed { "old" } else { "t" });
        writeln!(code, "#[datadir]\n#[test]\nfn t{test}(datadir: DataDir) {{").unwrap();
        writeln!(records, "test\t{test}\t0\tattribute\tt{test}\t").unwrap();
        for key in (0..10).map(|number| format!("in{number}.txt")) {
            put(top, &format!("{folder}/{key}"), "some words of test data\n");
            if !is_renamed {
                writeln!(code, "    assert!(check(datadir.read({key:?})), \"bad {{}}\", 1);")
                    .unwrap();
                writeln!(records, "use\t{test}\tinput\t{key}\t{folder}/{key}").unwrap();
            }
        }
        code += "}\n";
        writeln!(records, "end\t{test}\tpassed").unwrap();
    }
    (code, records)
}

fn cases(top: &Path, module: &str, files: usize) -> (String, String) {
    let each = format!("tests/data/{module}/*.in");
    let body = "datadir.golden(format!(\"{}.out\", case.name())).assert_text(run(&case));";
    let mut records = format!("suite\t0\tf\teach\t{each}\n");
    let (mut written, mut id) = (0, 0);
    while written < files {
        let stem = format!("tests/data/{module}/c{id}");
        let extensions = if id % 10 == 0 { &["out"][..] } else { &["in", "out"] };
        for extension in extensions {
            put(top, &format!("{stem}.{extension}"), "some words of test data\n");
        }
        if extensions.len() == 2 {
            writeln!(
                records,
                "test\t{id}\t0\tattribute\tf\t{stem}.in\nuse\t{id}\tinput\t\t{stem}.in"
            )
            .unwrap();
            writeln!(records, "use\t{id}\tgolden\tc{id}.out\t{stem}.out\nend\t{id}\tpassed")
                .unwrap();
        }
        (written, id) = (written + extensions.len(), id + 1);
    }
    (
        format!(
            "#[datadir(each = {each:?})] #[test] fn f(datadir: DataDir, case: Case) {{ {body} }}"
        ),
        records,
    )
}

fn put(top: &Path, path: &str, contents: &str) {
    let path = top.join(path);
    fs::create_dir_all(path.parent().unwrap()).unwrap();
    fs::write(path, contents).unwrap();
}

/// User and system time, with that of the program's own children.
fn cpu_seconds(folder: &Path, program: &str, arguments: &str, status: i32) -> f64 {
    let before = seconds_of_children();
    let mut command = Command::new(program);
    let output = command
        .args(arguments.split(' '))
        .current_dir(folder)
        .stdout(Stdio::null())
        .output()
        .unwrap();
    assert_eq!(output.status.code(), Some(status), "{}", String::from_utf8_lossy(&output.stderr));
    seconds_of_children() - before
}

#[allow(unsafe_code)]
fn seconds_of_children() -> f64 {
    // SAFETY: `rusage` is plain numbers, and the call only writes to it.
    let usage = unsafe {
        let mut usage: libc::rusage = std::mem::zeroed();
        assert_eq!(libc::getrusage(libc::RUSAGE_CHILDREN, &mut usage), 0);
        usage
    };
    [usage.ru_utime, usage.ru_stime]
        .iter()
        .map(|it| it.tv_sec as f64 + it.tv_usec as f64 / 1e6)
        .sum()
}
