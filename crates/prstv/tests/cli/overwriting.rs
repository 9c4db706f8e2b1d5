//! `-o` and `fmt` change a file's content, and nothing else.

use crate::Folder;
use std::fs;
use std::os::unix::fs::{MetadataExt, PermissionsExt, chown, symlink};

const UNTIDY: &str = "f( x )   =   x";
const TIDY: &str = "f(x) = x\n";

#[test]
fn a_descriptor_is_written_where_it_stands() {
    let folder = Folder::new();
    let listing = folder.run("translate nat pred").out;
    symlink("/dev/stdout", folder.path("link")).unwrap();
    symlink("/dev/fd", folder.path("descriptors")).unwrap();
    for (path, number) in [
        ("/dev/stdout", 1),
        ("/dev/stderr", 2),
        ("/dev/fd/5", 5),
        ("/proc/self/fd/5", 5),
        ("link", 1),
        ("descriptors/5", 5),
    ] {
        let both = format!("prstv translate nat pred -o {path}; echo last >&{number}");
        folder.write("log", "first\n").shell(&format!("{{ {both}; }} {number}>> log"));
        assert_eq!(folder.read("log"), format!("first\n{listing}last\n"), "{path}");
        folder.shell(&format!("{{ {both}; }} {number}> log"));
        assert_eq!(folder.read("log"), format!("{listing}last\n"), "{path}");
    }
    let finished = folder.write("log", "first").shell("prstv import nat -o /dev/stdin < log");
    assert_eq!((finished.status, &*folder.read("log")), (2, "first"));
}

#[test]
fn a_fifo_stays_one() {
    let folder = Folder::new();
    let script = "mkfifo pipe; cat pipe & prstv translate nat pred -o pipe; wait; test -p pipe";
    let finished = folder.shell(script);
    assert_eq!((finished.status, finished.out), (0, folder.run("translate nat pred").out));
}

#[test]
fn a_second_hard_link_sees_the_new_content() {
    let folder = Folder::new();
    folder.write("a.pr", UNTIDY);
    fs::hard_link(folder.path("a.pr"), folder.path("b.pr")).unwrap();
    folder.ok("fmt a.pr");
    assert_eq!(folder.read("b.pr"), TIDY);
    folder.ok("import nat -o a.pr");
    assert_eq!(folder.read("b.pr"), folder.run("import nat").out);
    assert_eq!(fs::read_dir(folder.path("")).unwrap().count(), 2);
}

/// Only root may give a file away, and not every file system has attributes. Whatever could be set
/// must be kept.
#[test]
fn the_owner_the_group_and_the_attributes_are_kept() {
    let folder = Folder::new();
    let names = ["owner.pr", "group.pr", "tagged.pr"];
    let paths = names.map(|name| folder.write(name, UNTIDY).path(name));
    _ = chown(&paths[0], Some(4321), None);
    _ = chown(&paths[1], None, Some(4321));
    _ = xattr::set(&paths[2], "user.mark", b"7");
    for (name, path) in names.iter().zip(&paths) {
        let traits = || {
            let file = path.metadata().unwrap();
            (file.uid(), file.gid(), xattr::get(path, "user.mark").ok())
        };
        let before = traits();
        folder.ok(&format!("fmt {name}"));
        assert_eq!((traits(), &*folder.read(name)), (before, TIDY));
    }
}

#[test]
fn a_file_in_an_unwritable_folder_is_formatted() {
    let folder = Folder::new();
    let set_mode = |mode| fs::set_permissions(folder.path("shut"), PermissionsExt::from_mode(mode));
    folder.write("shut/a.pr", UNTIDY);
    set_mode(0o555).unwrap();
    folder.ok("fmt shut/a.pr");
    set_mode(0o755).unwrap();
    assert_eq!(folder.read("shut/a.pr"), TIDY);
}

#[test]
fn a_dangling_link_gets_its_file() {
    let folder = Folder::new();
    folder.write("links/other", "");
    symlink("links/second", folder.path("first")).unwrap();
    symlink("../made.pr", folder.path("links/second")).unwrap();
    symlink("circle", folder.path("circle")).unwrap();
    folder.ok("import nat -o first");
    assert_eq!(folder.read("made.pr"), folder.run("import nat").out);
    assert_eq!(folder.run("import nat -o circle").status, 2);
    assert!(["first", "links/second", "circle"].iter().all(|name| folder.path(name).is_symlink()));
}

#[test]
fn an_input_is_not_overwritten_under_another_name() {
    let (folder, source) = (Folder::new(), "use nat\nf(x) = s(x)\n");
    folder.write("a.pr", source);
    fs::hard_link(folder.path("a.pr"), folder.path("a.stv")).unwrap();
    let finished = folder.run("translate a.pr f -o a.stv");
    assert!(finished.status == 2 && finished.err.contains("is an input"));
    assert_eq!(folder.read("a.pr"), source);
}

#[test]
fn a_failed_write_in_place_is_undone() {
    let folder = Folder::new();
    folder.write("out.stv", "old");
    let finished = folder.shell("ln out.stv twin; ulimit -f 1; prstv import list -o out.stv");
    assert!(finished.status == 2 && finished.err.contains("file too large"), "{finished:?}");
    assert_eq!(folder.read("twin"), "old");
    assert_eq!(fs::read_dir(folder.path("")).unwrap().count(), 2);
}
