//! Files, pipes and terminals.

use crate::{Folder, NAT};
use std::io::Read;
use std::process::Stdio;

#[test]
fn a_failed_command_leaves_the_old_file_whole() {
    let folder = Folder::with_examples();
    folder.write("out.stv", "old").write("broken.pr", "f(x = ");
    assert_eq!(folder.run("translate examples/ackermann.pr ack -o out.stv").status, 1);
    assert_eq!(folder.run("fmt broken.pr").status, 1);
    assert_eq!((folder.read("out.stv"), folder.read("broken.pr")), ("old".into(), "f(x = ".into()));
}

#[cfg(unix)]
#[test]
fn a_write_that_is_cut_short_leaves_the_old_file_whole() {
    let folder = Folder::new();
    folder.write("out.stv", "old");
    let script = format!("ulimit -f 1; exec '{}' translate list sort -o out.stv", crate::PRSTV);
    let status = std::process::Command::new("sh")
        .args(["-c", &script])
        .current_dir(folder.path(""))
        .status();
    assert!(!status.unwrap().success());
    assert_eq!(folder.read("out.stv"), "old");
}

#[cfg(unix)]
#[test]
fn fmt_keeps_a_link_and_the_permissions() {
    use std::os::unix::fs::{PermissionsExt, symlink};
    let folder = Folder::new();
    folder.write("real.pr", "f( x )=x");
    std::fs::set_permissions(folder.path("real.pr"), PermissionsExt::from_mode(0o640)).unwrap();
    symlink("real.pr", folder.path("link.pr")).unwrap();
    folder.ok("fmt link.pr");
    assert_eq!(folder.read("real.pr"), "f(x) = x\n");
    assert!(folder.path("link.pr").is_symlink());
    assert_eq!(folder.path("real.pr").metadata().unwrap().permissions().mode() & 0o777, 0o640);
}

#[test]
fn a_closed_pipe_ends_quietly() {
    let folder = Folder::new();
    let mut command = folder.command("eval nat 'add(1, 1000000)' --terms");
    let mut child = command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    child.stdout.take().unwrap().read_exact(&mut [0; 10]).unwrap();
    let finished = child.wait_with_output().unwrap();
    assert_eq!((finished.status.code(), finished.stderr), (Some(0), Vec::new()));
}

#[test]
fn a_closed_pipe_does_not_hide_a_failure() {
    let folder = Folder::with_examples();
    folder.write("untidy.pr", "f( x )=x");
    for line in [
        "verify nat add --against examples/add-wrong.stv",
        "verify nat add --against examples/add-wrong.stv --json",
        "check examples/ackermann.pr",
        "fmt --check untidy.pr",
        "run list head([])",
        "eval list head([])",
    ] {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let status = folder.command(line).stdout(writer).stderr(Stdio::null()).status();
        assert_eq!(status.unwrap().code(), Some(1), "{line}");
    }
}

#[test]
fn a_used_file_is_found_whatever_became_of_its_accents_and_case() {
    let folder = Folder::new();
    folder.write("Cafe\u{301}/Zoe\u{308}.PR", format!("{NAT}two = 2"));
    for name in ["Cafe\u{301}/Zoe\u{308}.PR", "café/zoë.pr"] {
        assert_eq!(folder.write("a.pr", format!("use \"{name}\"")).ok("run a.pr two"), "2");
    }
}

#[cfg(unix)]
#[test]
fn a_link_to_nothing_is_named_as_such() {
    let folder = Folder::new();
    std::os::unix::fs::symlink("gone.stv", folder.path("link.stv")).unwrap();
    let finished = folder.run("check link.stv");
    assert!(finished.status == 2 && finished.err.contains("a link to nothing"));
}

#[test]
fn colour_is_off_in_a_pipe_and_under_no_color() {
    let has_colour = |variables: &[&str]| {
        let mut command = Folder::new().command("eval nat nothing");
        command.current_dir(".").envs(variables.iter().map(|name| (name, "1")));
        command.output().unwrap().stderr.contains(&0x1b)
    };
    assert!(has_colour(&["CLICOLOR_FORCE"]));
    assert!(!has_colour(&[]) && !has_colour(&["CLICOLOR_FORCE", "NO_COLOR"]));
}

#[test]
fn files_may_use_each_other() {
    let folder = Folder::new();
    folder.write("a.pr", format!("use \"lib/b.pr\"\n{NAT}even(z) = s(z)\neven(s(n)) = odd(n)\n"));
    folder.write("lib/b.pr", "use \"../a.pr\"\nuse \"b.pr\"\nodd(z) = z\nodd(s(n)) = even(n)\n");
    assert_eq!(folder.ok("run a.pr even(6)"), "1");
}

#[test]
fn each_command_has_an_example_and_is_completed() {
    let folder = Folder::new();
    let (help, completions) = (folder.ok("--help"), folder.ok("completions bash"));
    let listed = help
        .lines()
        .skip_while(|line| *line != "Commands:")
        .skip(1)
        .take_while(|line| !line.is_empty());
    let commands: Vec<&str> =
        listed.filter_map(|line| line.split_whitespace().next()).filter(|&c| c != "help").collect();
    assert!(commands.len() > 10);
    for command in commands {
        assert!(
            folder.ok(&format!("{command} --help")).contains(&format!("  prstv {command} ")),
            "{command}"
        );
        assert!(completions.contains(command));
    }
}

#[test]
fn an_output_that_ends_in_tex_is_latex() {
    let folder = Folder::new();
    for command in ["translate nat add", "exercises --count 1"] {
        folder.ok(&format!("{command} -o out.tex"));
        assert_eq!(folder.read("out.tex").trim_end(), folder.ok(&format!("{command} --latex")));
    }
}
