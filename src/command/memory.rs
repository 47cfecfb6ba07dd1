//! Counts the memory in use, ours and GMP's, and stops with a message before the system would kill the process.

#![allow(unsafe_code)] // an allocator has no safe interface

#[cfg(not(all(target_os = "linux", feature = "jemalloc")))]
use std::alloc::System as Inner;
use std::alloc::{GlobalAlloc, Layout};
use std::cell::Cell;
use std::ffi::c_void;
use std::path::Path;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicIsize, AtomicUsize};

// Threads free and grow one another's numbers, which in glibc's allocator makes them wait for one lock.
#[cfg(all(target_os = "linux", feature = "jemalloc"))]
use tikv_jemallocator::Jemalloc as Inner;

const MEGABYTE: usize = 1 << 20;

/// About what the inner allocator adds to a small block.
const OVERHEAD: isize = 16;

static USED: AtomicIsize = AtomicIsize::new(0);
static LIMIT: AtomicIsize = AtomicIsize::new(isize::MAX);
static ORDER: [AtomicUsize; 2] = [AtomicUsize::new(0), AtomicUsize::new(0)];
static STOPPING: AtomicBool = AtomicBool::new(false);

thread_local! {
    /// Each thread reports by the megabyte, since a shared counter would be slow.
    static UNREPORTED: Cell<isize> = const { Cell::new(0) };
}

/// The program and its stack reserve most of this, in megabytes, though they touch little of it.
pub const LEAST_ADDRESS_SPACE: usize = 256;

/// The text of a file of the kernel's, or none on a system without it.
fn read(file: impl AsRef<Path>) -> String {
    std::fs::read_to_string(file).unwrap_or_default()
}

fn number_after(text: &str, label: &str) -> Option<usize> {
    text.lines().find_map(|line| line.strip_prefix(label))?.split_whitespace().next()?.parse().ok()
}

/// The megabytes that the process may reserve, if `ulimit` bounds them.
pub fn address_space() -> Option<usize> {
    let limits = read("/proc/self/limits");
    let limit = |label| number_after(&limits, label);
    ["Max data size", "Max address space"].into_iter().filter_map(limit).min().map(|bytes| bytes / MEGABYTE)
}

/// The least limit, in bytes, on the control groups in `membership` and on those above them. A scheduler such as Slurm
/// sets it on the job's group, and in a container only the root may be visible.
fn cgroup_limit(membership: &str, root: &Path) -> Option<usize> {
    let limit = |controller: &str, tree: &Path, file: &str| {
        // A line is `number:controllers:group`. Version 2 lists no controllers.
        let mut groups = membership.lines().filter_map(|line| line.split_once(':')?.1.split_once(':'));
        let own = groups.find(|(names, _)| names.split(',').any(|name| name == controller)).map_or("", |(_, own)| own);
        let groups = Path::new(own.trim_start_matches('/')).ancestors();
        groups.filter_map(|group| number_after(&read(tree.join(group).join(file)), "")).min()
    };
    [limit("", root, "memory.max"), limit("memory", &root.join("memory"), "memory.limit_in_bytes")]
        .into_iter()
        .flatten()
        .min()
}

/// Two thirds of the least of: the free memory, the control group's limit, and the address space. In megabytes.
pub fn default_limit(address_space: Option<usize>) -> usize {
    let available = [
        number_after(&read("/proc/meminfo"), "MemAvailable:").map(|kilobytes| kilobytes / 1024),
        cgroup_limit(&read("/proc/self/cgroup"), Path::new("/sys/fs/cgroup")).map(|bytes| bytes / MEGABYTE),
        address_space,
    ];
    available.into_iter().flatten().min().map_or(4096, |megabytes| megabytes * 2 / 3)
}

pub fn set_limit(megabytes: usize) {
    LIMIT.store(megabytes.saturating_mul(MEGABYTE).try_into().unwrap_or(isize::MAX), Relaxed);
}

/// Notes which order is done, for the message at the limit.
pub fn note_progress(what: &str, done: usize, total: usize) {
    if what == "order" {
        ORDER[0].store(done, Relaxed);
        ORDER[1].store(total, Relaxed);
    }
}

/// The first thread to get here reports and ends the process. It may still allocate, and so may the others.
#[cold]
fn stop() {
    if STOPPING.swap(true, Relaxed) {
        return;
    }
    let (done, total, used) =
        (ORDER[0].load(Relaxed), ORDER[1].load(Relaxed), USED.load(Relaxed).min(LIMIT.load(Relaxed)));
    super::terminal::remark(format_args!(
        "error: the memory limit was reached at {} MB, after order {done} of {total}\n\
         help: lower the order, give the free symbols values, use `eval` or `series --compact`, or raise `--limit memory=MB`",
        used / MEGABYTE as isize,
    ));
    super::shutdown::quit(super::shutdown::REFUSED.into());
}

fn count(bytes: isize) {
    let unreported = UNREPORTED.get() + bytes;
    if unreported.unsigned_abs() < MEGABYTE {
        return UNREPORTED.set(unreported);
    }
    UNREPORTED.set(0);
    if USED.fetch_add(unreported, Relaxed).saturating_add(unreported) > LIMIT.load(Relaxed) {
        stop();
    }
}

fn checked(block: *mut u8) -> *mut u8 {
    if block.is_null() {
        stop();
        // Another thread is ending the process, and null would abort it first.
        std::thread::sleep(std::time::Duration::from_secs(5));
    }
    block
}

/// An allocator that counts, and ends the process at the limit.
pub struct Counting;

// SAFETY: every call goes to the inner allocator with its arguments unchanged.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        count(layout.size() as isize + OVERHEAD);
        checked(unsafe { Inner.alloc(layout) })
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        count(-(layout.size() as isize) - OVERHEAD);
        unsafe { Inner.dealloc(block, layout) }
    }

    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        count(size as isize - layout.size() as isize);
        checked(unsafe { Inner.realloc(block, layout, size) })
    }
}

fn limbs(size: usize) -> Layout {
    Layout::from_size_align(size.max(1), 8).unwrap_or(Layout::new::<u64>())
}

/// Has GMP and MPFR allocate through the counting allocator. It must be called before any big number exists.
pub fn count_big_numbers() {
    // SAFETY, for all three: the size is not zero, and GMP passes back each block with the size that it last asked for.
    extern "C" fn allocate(size: usize) -> *mut c_void {
        unsafe { Counting.alloc(limbs(size)).cast() }
    }
    unsafe extern "C" fn reallocate(block: *mut c_void, old: usize, new: usize) -> *mut c_void {
        unsafe { Counting.realloc(block.cast(), limbs(old), new.max(1)).cast() }
    }
    unsafe extern "C" fn free(block: *mut c_void, size: usize) {
        unsafe { Counting.dealloc(block.cast(), limbs(size)) }
    }
    // SAFETY: no other thread runs yet, and no block of the former allocator is alive.
    unsafe { gmp_mpfr_sys::gmp::set_memory_functions(Some(allocate), Some(reallocate), Some(free)) }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_limit_of_a_job_is_found_above_its_own_group() {
        let root = tempfile::tempdir().unwrap();
        for (file, text) in [
            ("slurm/memory.max", "9000\n"),
            ("slurm/job_7/memory.max", "4000\n"),
            ("slurm/job_7/step_0/memory.max", "max\n"),
            ("slurm/job_8/memory.max", "10\n"),
            ("memory/memory.limit_in_bytes", "7000\n"),
            ("memory/job_9/memory.limit_in_bytes", "2000\n"),
        ] {
            let path = root.path().join(file);
            std::fs::create_dir_all(path.parent().unwrap()).unwrap();
            std::fs::write(path, text).unwrap();
        }
        let limit = |membership| cgroup_limit(membership, root.path());
        assert_eq!(limit("0::/slurm/job_7/step_0\n"), Some(4000));
        assert_eq!(limit("5:cpu:/slurm/job_8\n4:memory,hugetlb:/job_9\n0::/\n"), Some(2000));
        assert_eq!(limit("4:memory:/not/visible/in/a/container\n"), Some(7000));
    }
}
