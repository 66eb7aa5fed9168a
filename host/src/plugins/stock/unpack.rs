//! Turns the libraries that the binary carries into files, which load as any plugin does.

use std::fs::{self, DirBuilder, File};
use std::io::{self, Write};
use std::os::unix::fs::{DirBuilderExt, MetadataExt};
use std::path::{Path, PathBuf};

use nix::sys::statvfs::{FsFlags, statvfs};
use tempfile::NamedTempFile;

pub struct Library {
    pub name: &'static str,
    pub content: &'static [u8],
}

pub fn current_user() -> io::Result<u32> {
    Ok(fs::metadata("/proc/self")?.uid())
}

/// Makes sure that `root/digest` holds `libraries`, byte for byte, and returns it.
pub fn unpack(libraries: &[Library], root: &Path, digest: &str) -> io::Result<PathBuf> {
    let folder = root.join(digest);
    make_private(root)?;
    make_private(&folder)?;
    let is_intact = |library: &Library| {
        fs::read(folder.join(library.name)).is_ok_and(|found| found == library.content)
    };
    if libraries.iter().all(is_intact) {
        return Ok(folder);
    }

    // Replacing a good file, even by its equal, would look like a change to a host that uses it.
    let lock = File::create(folder.join(".lock"))?;
    lock.lock()?;
    for library in libraries.iter().filter(|library| !is_intact(library)) {
        let mut file = NamedTempFile::new_in(&folder)?;
        file.write_all(library.content)?;
        file.persist(folder.join(library.name))?;
    }
    Ok(folder)
}

/// Code is loaded from `folder`, so nobody else may be able to change what it holds.
fn make_private(folder: &Path) -> io::Result<()> {
    DirBuilder::new().recursive(true).mode(0o700).create(folder)?;
    let found = fs::symlink_metadata(folder)?;
    if !found.is_dir() || found.uid() != current_user()? || found.mode() & 0o022 != 0 {
        return Err(io::Error::other("it is not a folder that only you can write to"));
    }
    if statvfs(folder)?.flags().contains(FsFlags::ST_NOEXEC) {
        return Err(io::Error::other("it is mounted noexec"));
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use std::os::unix::fs::{PermissionsExt, symlink};
    use std::thread;

    use tempfile::TempDir;

    use super::*;

    static LIBRARIES: [Library; 2] =
        [Library { name: "a.so", content: &[7; 100_000] }, Library { name: "b.so", content: b"b" }];

    fn inode_after_unpacking(scratch: &TempDir) -> u64 {
        let folder = unpack(&LIBRARIES, &scratch.path().join("root"), "digest").unwrap();
        for library in &LIBRARIES {
            assert_eq!(fs::read(folder.join(library.name)).unwrap(), library.content);
        }
        fs::metadata(folder.join("a.so")).unwrap().ino()
    }

    #[test]
    fn first_runs_at_once_share_one_whole_copy() {
        let scratch = TempDir::new().unwrap();
        let inodes = thread::scope(|scope| {
            let runs = [(); 8].map(|()| scope.spawn(|| inode_after_unpacking(&scratch)));
            runs.map(|run| run.join().unwrap())
        });
        assert_eq!(inodes, [inodes[0]; 8]);
    }

    #[test]
    fn a_damaged_library_is_repaired_and_the_rest_are_left_alone() {
        let scratch = TempDir::new().unwrap();
        let before = inode_after_unpacking(&scratch);
        fs::write(scratch.path().join("root/digest/b.so"), "x").unwrap();
        assert_eq!(inode_after_unpacking(&scratch), before);
    }

    #[test]
    fn a_link_or_a_folder_open_to_others_is_refused() {
        let scratch = TempDir::new().unwrap();
        let [open, link] = ["open", "link"].map(|name| scratch.path().join(name));
        fs::create_dir(&open).unwrap();
        fs::set_permissions(&open, fs::Permissions::from_mode(0o777)).unwrap();
        symlink(scratch.path(), &link).unwrap();
        for root in [open, link] {
            let error = unpack(&LIBRARIES, &root, "digest").unwrap_err();
            assert!(error.to_string().contains("only you can write to"), "{error}");
        }
    }
}
