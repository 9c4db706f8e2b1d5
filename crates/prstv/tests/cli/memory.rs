//! Jobs under a cap on address space, as marking servers set one.

use crate::{Finished, Folder, NAT};
use prstv::{Definitions, ErrorKind};

const CAP: &str = "ulimit -v 500000; export RAYON_NUM_THREADS=16";

fn capped(folder: &Folder, line: &str) -> Finished {
    folder.shell(&format!("{CAP}; prstv {line}"))
}

fn nested(depth: usize) -> String {
    format!("{NAT}up(x) = {}x{}\n", "s(".repeat(depth), ")".repeat(depth))
}

#[test]
fn ordinary_jobs_give_their_results() {
    let folder = Folder::new();
    assert_eq!(capped(&folder, "run nat 'add(300000, 100000)'").out, "400000\n");
    for line in ["verify nat add mul --cases 30 --random 5", "exercises --count 2"] {
        let finished = capped(&folder, line);
        assert_eq!((finished.status, finished.out.trim_end()), (0, &*folder.ok(line)), "{line}");
    }
}

#[test]
fn machine_code_gives_way_where_its_columns_would_not_fit() {
    let pointers: Vec<String> = (0..100).map(|at| format!("p{at}")).collect();
    let idle: String = pointers.iter().map(|pointer| format!("{pointer}(a) := a; ")).collect();
    let program = format!(
        "{NAT}input x : Nat\noutput x : Nat\ntoken a, i, next\npointer {}\na := x.z; i := a;\n\
         do [!x.s(i)] [x.s] {{ {idle}next := x.s(i); x.s(i) ↑; i := next }};\nx := a",
        pointers.join(", ")
    );
    let folder = Folder::new();
    folder.write("sparse.stv", program);
    assert_eq!(capped(&folder, "run sparse.stv 1000000").out, "0\n");
}

#[test]
fn workers_have_room_for_what_was_read() {
    let folder = Folder::new();
    folder.write("deep.pr", nested(15_000));
    for cap in ["ulimit -v 500000", "ulimit -d 500000", "ulimit -v 4000000"] {
        let line = "RAYON_NUM_THREADS=16 prstv verify deep.pr --cases 2 --random 0";
        let finished = folder.shell(&format!("{cap}; {line}"));
        assert!(finished.status == 0 && finished.out.contains("passed"), "{cap}: {finished:?}");
    }
}

#[test]
fn nesting_that_the_stack_cannot_hold_is_refused() {
    let folder = Folder::new();
    folder.write("term.pr", nested(30_000));
    folder.write("numeral.pr", format!("{NAT}down(x+30000) = x"));
    folder.write("blocks.stv", "token c\n".to_owned() + &"if [!c] {".repeat(30_000));
    for name in ["term.pr", "numeral.pr", "blocks.stv"] {
        let finished = capped(&folder, &format!("check {name}"));
        assert!(finished.status == 3 && finished.err.contains("ulimit -v"), "{finished:?}");
        assert!(finished.err.contains("17882 levels"), "{finished:?}");
    }
}

#[test]
fn a_failed_allocation_is_a_limit() {
    let finished = capped(&Folder::new(), "run nat 'pred(900000000)' --max-nodes 2000000000");
    assert!(finished.status == 3 && finished.err.contains("more memory"), "{finished:?}");
}

#[test]
fn a_forecast_stays_within_the_stack() {
    let folder = Folder::new();
    let body = format!("{}up(s(x)){}", "id(".repeat(2000), ")".repeat(2000));
    folder.write("loop.pr", format!("{NAT}id(x) = x\nup : Nat -> Nat\nup(x) = {body}\n"));
    let finished = capped(&folder, "eval loop.pr 'up(0)' --max-steps 10");
    assert!(finished.status == 3 && finished.err.contains("--max-steps"), "{finished:?}");
}

/// The cap must not touch other tests, so this one runs itself again in a process of its own.
#[test]
fn the_library_leaves_its_host_running() {
    if prstv_syntax::address_space_cap().is_none_or(|cap| cap > 500_000 << 10) {
        let tests = std::env::current_exe().unwrap();
        let again = format!("'{}' the_library_leaves_its_host_running", tests.display());
        let finished = Folder::new().shell(&format!("{CAP} MALLOC_ARENA_MAX=1; {again}"));
        assert!(finished.status == 0 && finished.out.contains("1 passed"), "{finished:?}");
        return;
    }
    assert_eq!(Definitions::parse(&nested(30_000)).unwrap_err().kind(), ErrorKind::Limit);
    let deep = Definitions::parse(&nested(15_000)).unwrap();
    std::thread::scope(|scope| {
        for _ in 0..6 {
            scope.spawn(|| assert_eq!(deep.evaluate("up(1)").unwrap().unwrap(), "15001"));
        }
    });
    let nat = Definitions::open("nat").unwrap();
    assert!(nat.verify("pred", &nat.translate("pred", None).unwrap()).unwrap().passed);

    let mut hoard = Vec::<u8>::new();
    let mut sizes = (1..25).rev().map(|tens| (tens * 20) << 20);
    let most = sizes.find(|&size| hoard.try_reserve_exact(size).is_ok()).unwrap();
    hoard.shrink_to(most - (20 << 20));
    assert_eq!(deep.evaluate("up(1)").unwrap_err().kind(), ErrorKind::Limit);
    drop(deep);
    drop(std::hint::black_box(hoard));
}
