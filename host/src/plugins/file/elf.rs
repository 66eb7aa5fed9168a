//! What a library's file tells of it.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use object::elf::{DT_SONAME, STB_GNU_UNIQUE};
use object::{
    NativeFile, Object, ObjectSection, ObjectSymbol, ObjectSymbolTable, ReadCache,
    RelocationTarget, SectionKind, SymbolKind,
};
use sha2::{Digest, Sha256};

/// By `e_machine`.
const PROCESSORS: [(u16, &str); 8] = [
    (3, "x86"),
    (20, "PowerPC"),
    (21, "PowerPC64"),
    (22, "s390"),
    (40, "32-bit Arm"),
    (62, "x86-64"),
    (183, "AArch64"),
    (243, "RISC-V"),
];

type Library<'a> = NativeFile<'a, &'a ReadCache<File>>;

/// `None` if the file is no sound library of this machine's word size.
fn read<T>(path: &Path, question: impl FnOnce(&Library) -> T) -> Option<T> {
    // Opening a named pipe would wait for ever.
    let file = ReadCache::new(path.is_file().then(|| File::open(path).ok())??);
    Some(question(&Library::parse(&file).ok()?))
}

/// The functions and variables that it defines for others, but for weak ones.
pub fn definitions(path: &Path) -> Option<Vec<String>> {
    read(path, |library| {
        let symbols = library.dynamic_symbols().filter(|symbol| {
            matches!(symbol.kind(), SymbolKind::Text | SymbolKind::Data)
                && !symbol.is_undefined()
                && !symbol.is_weak()
        });
        symbols.filter_map(|symbol| Some(symbol.name().ok()?.to_owned())).collect()
    })
}

/// The name by which others ask for it.
pub fn soname(path: &Path) -> Option<String> {
    read(path, |library| {
        let table = library.elf_dynamic_table().ok()?;
        let entry = table.iter().find(|entry| entry.tag == DT_SONAME)?;
        Some(String::from_utf8_lossy(table.string(entry).ok()?).into_owned())
    })?
}

/// Each place where the loader puts a symbol's address, as an offset with the symbol's name.
pub fn references(path: &Path) -> Option<Vec<(u64, String)>> {
    read(path, |library| {
        let relocations = library.dynamic_relocations().into_iter().flatten();
        let named = relocations.filter_map(|(offset, relocation)| {
            let RelocationTarget::Symbol(index) = relocation.target() else { return None };
            let symbol = library.dynamic_symbol_table()?.symbol_by_index(index).ok()?;
            Some((offset, symbol.name().ok()?.to_owned()))
        });
        named.collect()
    })
}

/// C++'s inline and template variables, of which the loader keeps one for a whole process. A constant
/// comes with the hash of its value.
pub fn unique_symbols(path: &Path) -> Option<Vec<(String, Option<String>)>> {
    read(path, |library| {
        let symbols =
            library.dynamic_symbols().filter(|it| it.elf_symbol().st_bind() == STB_GNU_UNIQUE);
        let described = symbols.filter_map(|symbol| {
            let section = library.section_by_index(symbol.section_index()?).ok()?;
            let is_constant = section.kind() == SectionKind::ReadOnlyData;
            let value = is_constant.then(|| section.data_range(symbol.address(), symbol.size()));
            let hash = value.and_then(|value| Some(hex::encode(Sha256::digest(value.ok()??))));
            Some((symbol.name().ok()?.to_owned(), hash))
        });
        described.collect()
    })
}

/// What it was built for, if that is not this machine. The loader calls such a file missing.
pub fn foreign_target(path: &Path) -> Option<String> {
    let (theirs, ours) = (target(path)?, target("/proc/self/exe".as_ref())?);
    (theirs != ours).then(|| format!("another architecture, {theirs}, and this machine is {ours}"))
}

fn target(path: &Path) -> Option<String> {
    let mut header = [0; 20];
    File::open(path).ok()?.read_exact(&mut header).ok()?;
    let machine = match header {
        [0x7f, b'E', b'L', b'F', _, 2, .., high, low] => u16::from_be_bytes([high, low]),
        [0x7f, b'E', b'L', b'F', .., low, high] => u16::from_le_bytes([low, high]),
        [0xcf, 0xfa, 0xed, 0xfe, ..] | [0xca, 0xfe, 0xba, 0xbe, ..] => return Some("macOS".into()),
        [b'M', b'Z', ..] => return Some("Windows".into()),
        _ => return None,
    };
    let name = PROCESSORS.iter().find(|(number, _)| *number == machine);
    Some(name.map_or_else(|| format!("ELF machine {machine}"), |(_, name)| (*name).to_owned()))
}
