//! Who may use a cache. The permissions of its root folder decide that, and
//! everything written into the cache gets matching ones, whatever the writer's umask.

use std::io;
use std::path::Path;

use serde::Serialize;

use crate::error::hinted;

/// Who may use a cache besides its owner.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum Access {
    /// Nobody.
    Private,
    /// The group with this number may read it.
    GroupReads(u32),
    /// The group with this number may read and write it.
    GroupWrites(u32),
}

#[cfg(unix)]
mod unix {
    use std::fs;
    use std::os::unix::fs::{MetadataExt, PermissionsExt, chown};

    use super::*;
    use crate::error::located;
    use crate::listing::entries;

    impl Access {
        /// Access for the group with this name or number.
        pub fn for_group(group: &str, writes: bool) -> io::Result<Self> {
            let named = nix::unistd::Group::from_name(group)?.map(|group| group.gid.as_raw());
            let number = named.or(group.parse().ok()).ok_or_else(|| {
                let error = io::Error::other(format!("there is no group `{group}`"));
                hinted(error, "`id` lists the groups that you are in")
            })?;
            Ok(if writes {
                Self::GroupWrites(number)
            } else {
                Self::GroupReads(number)
            })
        }

        /// The access that the permissions of the folder `root` give.
        pub(crate) fn of(root: &Path) -> Self {
            match fs::metadata(root) {
                Ok(meta) if meta.mode() & 0o020 != 0 => Self::GroupWrites(meta.gid()),
                Ok(meta) if meta.mode() & 0o040 != 0 => Self::GroupReads(meta.gid()),
                _ => Self::Private,
            }
        }

        /// Sets the group and the permissions of one file or folder.
        pub(crate) fn apply(self, path: &Path) -> io::Result<()> {
            let (group, folder, file) = match self {
                Self::Private => (None, 0o700, 0o600),
                Self::GroupReads(group) => (Some(group), 0o2750, 0o640),
                Self::GroupWrites(group) => (Some(group), 0o2770, 0o660),
            };
            let meta = fs::symlink_metadata(path)?;
            let mode = if meta.is_dir() { folder } else { file };
            if meta.is_symlink() {
                return Ok(());
            }
            if group.is_some_and(|group| group != meta.gid()) {
                chown(path, None, group)?;
            }
            if meta.mode() & 0o7777 != mode {
                fs::set_permissions(path, fs::Permissions::from_mode(mode))?;
            }
            Ok(())
        }

        /// Applies this to `root` and all within it. Returns how many files refused.
        pub(crate) fn apply_to_all(self, root: &Path) -> io::Result<usize> {
            let refuse = |path: &Path, error: io::Error| {
                hinted(
                    located("change the permissions of", path, &error),
                    "only its owner can, and only for a group that the owner is in",
                )
            };
            self.apply(root).map_err(|error| refuse(root, error))?;
            // The group must be able to enter the folder above the root too. The other
            // files in that folder keep their permissions.
            let outer = root.parent().unwrap_or(root);
            let meta = fs::metadata(outer)?;
            if let Access::GroupReads(group) | Access::GroupWrites(group) = self
                && meta.mode() & 0o001 == 0
                && (meta.gid() != group || meta.mode() & 0o010 == 0)
            {
                let open = fs::Permissions::from_mode(meta.mode() & 0o7707 | 0o010);
                chown(outer, None, Some(group))
                    .and_then(|()| fs::set_permissions(outer, open))
                    .map_err(|error| refuse(outer, error))?;
            }
            let (mut folders, mut refused) = (vec![root.to_path_buf()], 0);
            while let Some(folder) = folders.pop() {
                for entry in entries(&folder) {
                    refused += usize::from(
                        self.apply(&entry.path())
                            .is_err_and(|error| error.kind() != io::ErrorKind::NotFound),
                    );
                    if entry.file_type().is_ok_and(|kind| kind.is_dir()) {
                        folders.push(entry.path());
                    }
                }
            }
            Ok(refused)
        }
    }
}

#[cfg(not(unix))]
mod other {
    use super::*;

    fn unsupported<T>() -> io::Result<T> {
        Err(hinted(
            io::Error::other("this system has no Unix groups"),
            "set the folder's permissions in its properties; new files inherit them",
        ))
    }

    impl Access {
        /// Access for the group with this name or number.
        pub fn for_group(_: &str, _: bool) -> io::Result<Self> {
            unsupported()
        }

        pub(crate) fn of(_: &Path) -> Self {
            Self::Private
        }

        /// Does nothing, because new files inherit their folder's permissions.
        pub(crate) fn apply(self, _: &Path) -> io::Result<()> {
            Ok(())
        }

        pub(crate) fn apply_to_all(self, _: &Path) -> io::Result<usize> {
            unsupported()
        }
    }
}
