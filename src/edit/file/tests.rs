use super::*;

pub fn folder(name: &str) -> PathBuf {
    let folder = std::env::temp_dir().join(format!("lowertest-{}-{name}", process::id()));
    fs::create_dir_all(&folder).unwrap();
    folder
}

#[test]
fn the_encoding_and_the_byte_order_mark_stay() {
    let folder = folder("encodings");
    let path = folder.join("text");
    for (before, after) in [
        (&b"a"[..], &b"\xC3\xA9"[..]),
        (b"\xEF\xBB\xBFa", b"\xEF\xBB\xBF\xC3\xA9"),
        (b"\xFF\xFEa\0", b"\xFF\xFE\xE9\0"),
        (b"\xFE\xFF\0a", b"\xFE\xFF\0\xE9"),
    ] {
        fs::write(&path, before).unwrap();
        TextFile::open(&path).unwrap().replace("é").unwrap();
        assert_eq!(fs::read(&path).unwrap(), after);
    }
    assert_eq!(fs::read_dir(&folder).unwrap().count(), 1);
    fs::remove_dir_all(folder).unwrap();
}

#[cfg(unix)]
#[test]
fn the_owner_stays_and_a_hard_link_keeps_the_old_text() {
    use std::os::unix::fs::{MetadataExt, chown};

    let folder = folder("owner");
    let (path, link) = (folder.join("text"), folder.join("link"));
    fs::write(&path, "old").unwrap();
    fs::hard_link(&path, &link).unwrap();
    // Only root can give it another.
    let _ = chown(&path, Some(4321), Some(4321));
    TextFile::open(&path).unwrap().replace("new").unwrap();
    let owners = [&path, &link].map(|it| it.metadata().map(|it| (it.uid(), it.gid())).unwrap());
    assert_eq!(owners[0], owners[1]);
    assert_eq!(fs::read_to_string(link).unwrap(), "old");
    fs::remove_dir_all(folder).unwrap();
}

#[cfg(unix)]
#[test]
fn links_and_permissions_stay_and_a_reader_keeps_the_old_text() {
    use std::os::unix::fs::{PermissionsExt, symlink};

    let folder = folder("links");
    let (link, real) = (folder.join("link"), folder.join("inner/real"));
    symlink("inner/real", &link).unwrap();
    TextFile::blank(&link).replace("old").unwrap();
    fs::set_permissions(&real, fs::Permissions::from_mode(0o740)).unwrap();
    let reader = File::open(&link).unwrap();

    TextFile::open(&link).unwrap().replace("new").unwrap();
    assert!(link.is_symlink());
    assert_eq!(fs::read_to_string(&real).unwrap(), "new");
    assert_eq!(real.metadata().unwrap().permissions().mode() & 0o777, 0o740);
    assert_eq!(io::read_to_string(reader).unwrap(), "old");
    fs::remove_dir_all(folder).unwrap();
}
