//! Compares `unused --from` with `git status` plus `find`. The journals are synthetic, so nothing
//! is compiled.

use std::fmt::Write;
use std::path::Path;

use crate::support::{CARGO_DATADIR, commit, cpu_seconds, median, write};

const SOURCE_FILES: usize = 100;
const ROUNDS: usize = 7;

/// A function that writes the data files for one source file, and returns that file's code and
/// journal records.
type Layout = fn(root: &Path, module: &str, files: usize) -> (String, String);

pub fn run() {
    let layouts: [(&str, Layout); 3] = [
        ("ten files a test, a tenth of the tests renamed", |root, module, files| {
            own_dirs(root, module, files, 10)
        }),
        ("ten files a test, every test renamed", |root, module, files| {
            own_dirs(root, module, files, 1)
        }),
        ("cases with golden files, a tenth deleted", cases),
    ];
    for (name, layout) in layouts {
        println!("{name}");
        let [small, large] = [5_000, 50_000].map(|files| measure(layout, files));
        println!("  ten times the files take {:.1} times as long", large / small);
    }
}

/// Measures one layout with this many files, and returns the median CPU time in seconds.
fn measure(layout: Layout, files: usize) -> f64 {
    let dir = tempfile::tempdir().unwrap();
    let root = &dir.path().join("workspace");
    write(root, "Cargo.toml", "[package]\nname = \"app\"\nedition = \"2024\"");
    for number in 0..SOURCE_FILES {
        let module = format!("m{number}");
        let (code, records) = layout(root, &module, files / SOURCE_FILES);
        write(root, &format!("tests/{module}.rs"), &code);
        let head = format!("datadir-journal\t1\nsite\t0\tapp\t\ttests/{module}.rs\t{module}\t\t\n");
        write(dir.path(), &format!("journals/{module}.journal"), &(head + &records));
    }
    commit(root);

    let mut ours = Vec::new();
    let mut peers = Vec::new();
    for _ in 0..ROUNDS {
        let status = cpu_seconds(root, "git", "status", 0);
        peers.push(status + cpu_seconds(root, "find", "tests -type f", 0));
        ours.push(cpu_seconds(root, CARGO_DATADIR, "unused --from ../journals", 1));
    }
    let ratio = median(ours.iter().zip(&peers).map(|(ours, peer)| ours / peer).collect());
    let ours = median(ours);
    let peer = median(peers);
    println!(
        "  {files:>6} files: {ratio:.1}x  ({:.0} ms against {:.0} ms)",
        ours * 1e3,
        peer * 1e3
    );
    ours
}

fn own_dirs(root: &Path, module: &str, files: usize, renamed_every: usize) -> (String, String) {
    let mut code = String::new();
    let mut records = String::new();
    for test in 0..files / 10 {
        let is_renamed = (test + module[1..].parse::<usize>().unwrap()) % renamed_every == 0;
        let dir = format!("tests/{module}/{}{test}", if is_renamed { "old" } else { "t" });
        writeln!(code, "#[datadir]\n#[test]\nfn t{test}(datadir: DataDir) {{").unwrap();
        writeln!(records, "test\t{test}\t0\tattribute\tt{test}\t").unwrap();
        for key in (0..10).map(|number| format!("in{number}.txt")) {
            write(root, &format!("{dir}/{key}"), "some words of test data\n");
            if !is_renamed {
                writeln!(code, "    assert!(check(datadir.read({key:?})), \"bad {{}}\", 1);")
                    .unwrap();
                writeln!(records, "use\t{test}\tinput\t{key}\t{dir}/{key}").unwrap();
            }
        }
        code += "}\n";
        writeln!(records, "end\t{test}\tpassed").unwrap();
    }
    (code, records)
}

fn cases(root: &Path, module: &str, files: usize) -> (String, String) {
    let each = format!("tests/data/{module}/*.in");
    let body = "datadir.golden(format!(\"{}.out\", case.name())).assert_text(run(&case));";
    let mut records = format!("suite\t0\tf\teach\t{each}\n");
    let mut written = 0;
    let mut id = 0;
    while written < files {
        let stem = format!("tests/data/{module}/c{id}");
        let extensions = if id % 10 == 0 { &["out"][..] } else { &["in", "out"] };
        for extension in extensions {
            write(root, &format!("{stem}.{extension}"), "some words of test data\n");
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
        written += extensions.len();
        id += 1;
    }
    (
        format!(
            "#[datadir(each = {each:?})] #[test] fn f(datadir: DataDir, case: Case) {{ {body} }}"
        ),
        records,
    )
}
