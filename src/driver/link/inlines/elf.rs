//! Reads which functions an ELF file defines, and which of them have barriers.

use super::parts::{Barriers, Contents, Function};
use super::{lto, record};
use crate::runtime::{SHARED_SYMBOLS, VERSION_MARK};
use object::elf::{self, FileHeader32, FileHeader64};
use object::read::elf::{FileHeader, Rel, Rela, SectionHeader, SectionTable, Sym, SymbolTable};
use object::{Endianness, FileKind, SectionIndex, SymbolIndex};
use rustc_hash::FxHashSet;
use std::mem::offset_of;

/// The bytes to change so that an inline function wins over its other copies.
#[derive(Clone, Copy)]
pub struct Promotion {
    group_flags: usize,
    symbol_info: usize,
}

impl Promotion {
    pub fn apply(&self, object: &mut [u8]) {
        // A group that is not COMDAT is never discarded.
        object[self.group_flags..][..size_of::<u32>()].fill(0);
        object[self.symbol_info] = elf::SymbolInfo::new(elf::STB_GLOBAL, elf::STT_FUNC).0;
    }
}

pub fn read(bytes: &[u8]) -> Option<Contents<'_>> {
    match FileKind::parse(bytes).ok()? {
        FileKind::Elf32 => read_as::<FileHeader32<Endianness>>(bytes, offset_of!(elf::Sym32<Endianness>, st_info)),
        FileKind::Elf64 => read_as::<FileHeader64<Endianness>>(bytes, offset_of!(elf::Sym64<Endianness>, st_info)),
        _ => None,
    }
}

fn read_as<Elf: FileHeader>(bytes: &[u8], info_field: usize) -> Option<Contents<'_>> {
    let header = Elf::parse(bytes).ok()?;
    let endian = header.endian().ok()?;
    let sections = header.sections(endian, bytes).ok()?;
    let is_shared = header.e_type(endian) == elf::ET_DYN;
    let symbols = sections.symbols(endian, bytes, if is_shared { elf::SHT_DYNSYM } else { elf::SHT_SYMTAB }).ok()?;
    let names = sections.section(symbols.string_section()).ok()?.data(endian, bytes).ok()?;
    let file = File::<Elf> { bytes, endian, sections, symbols, names };
    if is_shared {
        Some(file.shared_library())
    } else if sections.iter().any(|section| file.is_lto(section)) {
        Some(lto::contents(bytes))
    } else {
        file.object(info_field)
    }
}

struct File<'a, Elf: FileHeader> {
    bytes: &'a [u8],
    endian: Elf::Endian,
    sections: SectionTable<'a, Elf>,
    symbols: SymbolTable<'a, Elf>,
    names: &'a [u8],
}

impl<'a, Elf: FileHeader> File<'a, Elf> {
    fn name(&self, symbol: &Elf::Sym) -> &'a [u8] {
        self.symbols.symbol_name(self.endian, symbol).unwrap_or_default()
    }

    /// Mangled names are long, so this does not look for the end of one.
    fn symbol_begins(&self, symbol: &Elf::Sym, start: &str) -> bool {
        let name = self.names.get(symbol.st_name(self.endian) as usize..);
        name.is_some_and(|name| name.starts_with(start.as_bytes()))
    }

    fn is_lto(&self, section: &Elf::SectionHeader) -> bool {
        section.sh_flags(self.endian).contains(elf::SHF_EXCLUDE)
            && self.sections.section_name(self.endian, section).is_ok_and(|name| name.starts_with(b".gnu.lto_"))
    }

    /// The section, if it is one of code.
    fn code_of(&self, index: SymbolIndex, symbol: &Elf::Sym) -> Option<usize> {
        let section = self.symbols.symbol_section(self.endian, symbol, index).ok()??;
        self.is_code(section).then_some(section.0)
    }

    fn is_code(&self, section: SectionIndex) -> bool {
        self.sections.section(section).is_ok_and(|it| it.sh_flags(self.endian).contains(elf::SHF_EXECINSTR))
    }

    fn functions(&self) -> impl Iterator<Item = (SymbolIndex, &'a Elf::Sym)> {
        let is_defined = |it: &Elf::Sym| it.st_type() == elf::STT_FUNC && !it.is_undefined(self.endian);
        self.symbols.enumerate().filter(move |(_, symbol)| !symbol.is_local() && is_defined(symbol))
    }

    fn function(&self, symbol: &Elf::Sym, is_inline: bool, barriers: Barriers) -> Function<'a> {
        let is_exported = matches!(symbol.st_visibility(), elf::STV_DEFAULT | elf::STV_PROTECTED);
        Function { name: self.name(symbol).into(), is_inline, is_exported, barriers, promotion: None }
    }

    /// Calls `visit` with the symbol of each relocation, if `section` holds relocations.
    fn for_each_reference(&self, section: &Elf::SectionHeader, mut visit: impl FnMut(usize)) {
        let Self { endian, bytes, .. } = *self;
        if let Ok(Some((list, _))) = section.rela(endian, bytes) {
            list.iter().for_each(|it| visit(it.r_sym(endian, false) as usize));
        } else if let Ok(Some((list, _))) = section.rel(endian, bytes) {
            list.iter().for_each(|it| visit(it.r_sym(endian) as usize));
        } else if let Ok(Some((list, _))) = section.crel(endian, bytes) {
            list.map_while(Result::ok).for_each(|it| visit(it.r_sym as usize));
        }
    }

    fn object(&self, info_field: usize) -> Option<Contents<'a>> {
        let offset = |section: &Elf::SectionHeader| usize::try_from(section.sh_offset(self.endian).into()).ok();
        // For each section, where its COMDAT group is in the file.
        let mut groups = vec![None; self.sections.len()];
        for section in self.sections.iter() {
            if let Some((elf::GRP_COMDAT, members)) = section.group(self.endian, self.bytes).ok()? {
                for member in members {
                    *groups.get_mut(member.get(self.endian) as usize)? = offset(section);
                }
            }
        }
        let is_tracked = self.symbols.iter().any(|symbol| self.symbol_begins(symbol, VERSION_MARK));
        let barriers = if is_tracked { self.barriers(&groups) } else { vec![Barriers::None; groups.len()] };
        // Outside a COMDAT group, a strong symbol would clash with its other copies.
        let strong = self.symbols.enumerate().filter(|(_, symbol)| !symbol.is_local() && !symbol.is_weak());
        let unpromotable: FxHashSet<usize> = strong
            .filter_map(|(index, it)| *groups.get(self.symbols.symbol_section(self.endian, it, index).ok()??.0)?)
            .collect();

        let table = self.sections.section(self.symbols.section()).ok().and_then(offset).unwrap_or_default();
        let functions = self.functions().filter_map(|(index, symbol)| {
            let section = self.code_of(index, symbol)?;
            let Some(group) = groups[section].filter(|_| symbol.is_weak()) else {
                return Some(self.function(symbol, false, Barriers::None));
            };
            let symbol_info = table + index.0 * size_of::<Elf::Sym>() + info_field;
            let promotion = (!unpromotable.contains(&group)).then_some(Promotion { group_flags: group, symbol_info });
            Some(Function { promotion, ..self.function(symbol, true, barriers[section]) })
        });
        Some(Contents { is_tracked, functions: functions.collect(), ..Contents::default() })
    }

    /// For each section, whether its code reaches the runtime. What it calls counts too, since an
    /// untracked copy may have inlined that. A strong symbol does not: no other file has its body.
    fn barriers(&self, groups: &[Option<usize>]) -> Vec<Barriers> {
        #[derive(Clone, Copy)]
        enum Target {
            Runtime,
            Code(usize),
        }
        let target = |(index, symbol): (SymbolIndex, &Elf::Sym)| {
            if !symbol.is_local() && self.symbol_begins(symbol, "hcpp_") {
                return Some(Target::Runtime);
            }
            self.code_of(index, symbol).filter(|_| symbol.is_local() || symbol.is_weak()).map(Target::Code)
        };
        let targets: Vec<Option<Target>> = self.symbols.enumerate().map(target).collect();
        // Pairs of a callee and its caller.
        let mut calls = Vec::new();
        let mut found = Vec::new();
        for section in self.sections.iter().filter(|it| self.is_code(it.info_link(self.endian))) {
            let caller = section.info_link(self.endian).0;
            self.for_each_reference(section, |symbol| match targets.get(symbol) {
                Some(Some(Target::Runtime)) => found.push((caller, Barriers::Certain)),
                Some(Some(Target::Code(callee))) => calls.push((*callee, caller)),
                _ => {}
            });
        }
        calls.sort_unstable();

        let mut barriers = vec![Barriers::None; groups.len()];
        while let Some((section, level)) = found.pop() {
            // A section outside a group may hold many functions.
            let level = if groups[section].is_some() { level } else { Barriers::Possible };
            if barriers[section] < level {
                barriers[section] = level;
                let from = &calls[calls.partition_point(|call| call.0 < section)..];
                found.extend(from.iter().take_while(|call| call.0 == section).map(|call| (call.1, level)));
            }
        }
        barriers
    }

    fn shared_library(&self) -> Contents<'a> {
        let is_tracked = self.symbols.iter().any(|symbol| self.symbol_begins(symbol, SHARED_SYMBOLS[0]));
        let record = self.sections.section_by_name(self.endian, record::SECTION.as_bytes());
        let record = record.and_then(|(_, section)| section.notes(self.endian, self.bytes).ok()??.next().ok()?);
        let record = record.map(|note| record::Record::read(note.desc()));
        // The library's own calls of any other function are bound already, as by `-Bsymbolic`.
        let mut replaceable = FxHashSet::default();
        if is_tracked {
            for section in self.sections.iter().filter(|it| it.link(self.endian) == self.symbols.section()) {
                self.for_each_reference(section, |symbol| _ = replaceable.insert(symbol));
            }
        }
        let functions = self.functions().filter_map(|(index, symbol)| {
            let barriers = match &record {
                _ if !replaceable.contains(&index.0) || symbol.st_visibility() != elf::STV_DEFAULT => Barriers::None,
                Some(record) if record.has(self.name(symbol)) => Barriers::Certain,
                None if symbol.is_weak() => Barriers::Unknown,
                _ => Barriers::None,
            };
            (symbol.is_weak() || barriers != Barriers::None).then(|| self.function(symbol, true, barriers))
        });
        Contents { is_tracked, is_shared: true, is_lto: false, functions: functions.collect() }
    }
}
