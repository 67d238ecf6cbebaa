//! Who may use a cache. The mode of its root says so, and everything written
//! into it follows that, whatever the writer's umask.

use std::io;
use std::path::Path;

use serde::Serialize;

use crate::Store;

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
    use crate::{hinted, located};

    impl Access {
        /// For the group with this name or number.
        pub fn for_group(group: &str, writes: bool) -> io::Result<Self> {
            let named = nix::unistd::Group::from_name(group)?.map(|group| group.gid.as_raw());
            let number = named.or(group.parse().ok()).ok_or_else(|| {
                io::Error::other(format!(
                    "there is no group `{group}`\nhint: `id` lists the groups that you are in"
                ))
            })?;
            Ok(if writes {
                Self::GroupWrites(number)
            } else {
                Self::GroupReads(number)
            })
        }

        fn apply(self, path: &Path) -> io::Result<()> {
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
    }

    impl Store {
        /// Who may use it.
        pub fn access(&self) -> Access {
            match fs::metadata(&self.root) {
                Ok(meta) if meta.mode() & 0o020 != 0 => Access::GroupWrites(meta.gid()),
                Ok(meta) if meta.mode() & 0o040 != 0 => Access::GroupReads(meta.gid()),
                _ => Access::Private,
            }
        }

        /// Changes who may use it. Returns how many files kept their old
        /// permissions, because they are other users'; the root's decide anyway
        /// who may enter.
        pub fn share(&self, access: Access) -> io::Result<usize> {
            self.put_folder(&self.root)?;
            let refuse = |path: &Path, error: io::Error| {
                hinted(
                    located("change the permissions of", path, &error),
                    "only its owner can, and only for a group that the owner is in",
                )
            };
            access
                .apply(&self.root)
                .map_err(|error| refuse(&self.root, error))?;
            // The way in must be open too. What else the folder holds keeps its own modes.
            let outer = self.folders().0;
            let meta = fs::metadata(outer)?;
            if let Access::GroupReads(group) | Access::GroupWrites(group) = access
                && meta.mode() & 0o001 == 0
                && (meta.gid() != group || meta.mode() & 0o010 == 0)
            {
                let open = fs::Permissions::from_mode(meta.mode() & 0o7707 | 0o010);
                chown(outer, None, Some(group))
                    .and_then(|()| fs::set_permissions(outer, open))
                    .map_err(|error| refuse(outer, error))?;
            }
            let (mut folders, mut refused) = (vec![self.root.clone()], 0);
            while let Some(folder) = folders.pop() {
                for entry in crate::inventory::entries(&folder) {
                    refused += usize::from(
                        access
                            .apply(&entry.path())
                            .is_err_and(|error| error.kind() != io::ErrorKind::NotFound),
                    );
                    if entry.file_type().is_ok_and(|kind| kind.is_dir()) {
                        folders.push(entry.path());
                    }
                }
            }
            Ok(refused)
        }

        /// Gives a new file or folder in the cache the permissions of the rest.
        pub fn admit(&self, path: &Path) {
            // A share that has no modes refuses, and its own rules then hold.
            let _ = self.access.get_or_init(|| self.access()).apply(path);
        }
    }
}

#[cfg(not(unix))]
mod other {
    use super::*;

    fn unsupported<T>() -> io::Result<T> {
        Err(io::Error::other(
            "this system has no Unix groups\nhint: set the folder's permissions in its properties; new files inherit them",
        ))
    }

    impl Access {
        /// For the group with this name or number.
        pub fn for_group(_: &str, _: bool) -> io::Result<Self> {
            unsupported()
        }
    }

    impl Store {
        /// Who may use it, as far as Epicycle can tell.
        pub fn access(&self) -> Access {
            *self.access.get_or_init(|| Access::Private)
        }

        /// Changes who may use it.
        pub fn share(&self, _: Access) -> io::Result<usize> {
            unsupported()
        }

        /// New files inherit their folder's permissions.
        pub fn admit(&self, _: &Path) {}
    }
}
