use datadir_runtime::{Case, DataDir, TmpPath, datadir};

#[datadir]
#[test]
fn text(datadir: DataDir) {
    datadir.golden("100% out.txt").assert_text("100% new\n");
    datadir.record("reply", || "recorded\n");
    assert!(!datadir.contains("absent"));
}

#[datadir]
#[test]
fn tree(datadir: DataDir, tmp: TmpPath) {
    tmp.write("sub/added", "added\n");
    datadir.golden("site").skip("skipped").assert_tree(&tmp);
}

#[datadir(each = "tests/cases/*.in")]
#[test]
fn cases(case: Case) {
    case.golden().with_extension("out").assert_text(case.read_to_string().to_uppercase());
}
