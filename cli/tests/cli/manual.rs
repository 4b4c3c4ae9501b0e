use crate::harness::birook;

#[test]
fn completions_and_man_page_name_the_commands() {
    for shell in ["bash", "zsh", "fish"] {
        assert!(birook(&["completions", shell]).success().stdout.contains("completions"));
    }
    assert!(birook(&["man"]).success().stdout.contains(".TH birook 1"));
    let folder = tempfile::tempdir().unwrap();
    birook(&["man", "--into", folder.path().to_str().unwrap()]).success();
    assert!(folder.path().join("birook-completions.1").exists());
}
