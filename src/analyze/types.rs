//! libclang's types, as the model's. Equal types share one `Rc`, and so do all dependent ones.

use super::Analyzer;
use crate::model::{Bound, Shape, Signature, Type};
use clang::{Entity, TypeKind};
use std::rc::Rc;

pub type ClangType<'tu> = clang::Type<'tu>;

/// The crate's types have no hash, so each is known by its parts.
#[derive(PartialEq, Eq, Hash)]
pub struct Key<'tu> {
    kind: TypeKind,
    is_const: bool,
    is_volatile: bool,
    declaration: Option<Entity<'tu>>,
    parts: Vec<*const Type>,
}

/// The crate takes a `_Complex` for an unexposed type.
fn kind_of(canonical: ClangType) -> TypeKind {
    match canonical.get_kind() {
        TypeKind::Unexposed if canonical.get_element_type().is_some() => TypeKind::Complex,
        kind => kind,
    }
}

fn parts_of(canonical: ClangType, kind: TypeKind) -> Vec<Option<ClangType>> {
    use TypeKind::*;
    match kind {
        Pointer | LValueReference | RValueReference => vec![canonical.get_pointee_type()],
        ConstantArray | DependentSizedArray | IncompleteArray | VariableArray => vec![canonical.get_element_type()],
        FunctionPrototype | FunctionNoPrototype => {
            let parameters = canonical.get_argument_types().into_iter().flatten().map(Some);
            [canonical.get_result_type()].into_iter().chain(parameters).collect()
        }
        _ => Vec::new(),
    }
}

impl<'tu> Analyzer<'_, 'tu> {
    fn intern(&mut self, key: Key<'tu>, shape: impl FnOnce(&mut Self) -> Shape) -> Rc<Type> {
        if let Some(known) = self.types.get(&key) {
            return known.clone();
        }
        let read = Rc::new(Type { shape: shape(self), is_const: key.is_const, is_volatile: key.is_volatile });
        self.types.entry(key).or_insert(read).clone()
    }

    fn unqualified(&mut self, kind: TypeKind, parts: Vec<*const Type>, shape: Shape) -> Rc<Type> {
        self.intern(Key { kind, is_const: false, is_volatile: false, declaration: None, parts }, |_| shape)
    }

    pub(super) fn void(&mut self) -> Rc<Type> {
        self.unqualified(TypeKind::Void, Vec::new(), Shape::Void)
    }

    /// libclang gives a parameter, and what is computed from it, the array or function type as written.
    pub(super) fn decayed(&mut self, written: Rc<Type>) -> Rc<Type> {
        let pointee = match &written.shape {
            Shape::Array { element, .. } if written.is_const && !element.is_const => {
                Rc::new(Type { shape: element.shape.clone(), is_const: true, is_volatile: written.is_volatile })
            }
            Shape::Array { element, .. } => element.clone(),
            Shape::Function(_) => written,
            _ => return written,
        };
        self.unqualified(TypeKind::Pointer, vec![Rc::as_ptr(&pointee)], Shape::Pointer(pointee))
    }

    pub(super) fn type_of(&mut self, cursor: Entity<'tu>) -> Rc<Type> {
        self.read_type(cursor.get_type())
    }

    pub(super) fn read_type(&mut self, written: Option<ClangType<'tu>>) -> Rc<Type> {
        let Some(canonical) = written.map(|it| it.get_canonical_type()) else {
            return self.unqualified(TypeKind::Unexposed, Vec::new(), Shape::Dependent);
        };
        let kind = kind_of(canonical);
        let parts: Vec<Rc<Type>> = parts_of(canonical, kind).into_iter().map(|it| self.read_type(it)).collect();
        let key = Key {
            kind,
            is_const: canonical.is_const_qualified(),
            is_volatile: canonical.is_volatile_qualified(),
            declaration: matches!(kind, TypeKind::Record | TypeKind::Enum)
                .then(|| canonical.get_declaration())
                .flatten(),
            parts: parts.iter().map(Rc::as_ptr).collect(),
        };
        let declaration = key.declaration;
        self.intern(key, |analyzer| analyzer.shape_of(canonical, declaration, &parts))
    }

    fn shape_of(&mut self, canonical: ClangType<'tu>, declaration: Option<Entity<'tu>>, parts: &[Rc<Type>]) -> Shape {
        use TypeKind::*;
        let size = || canonical.get_sizeof().unwrap_or(0);
        let array = |element: &Rc<Type>, bound| Shape::Array { element: element.clone(), bound };
        match (kind_of(canonical), declaration, parts) {
            (Void, ..) => Shape::Void,
            (kind, ..) if (Bool as i32..=Int128 as i32).contains(&(kind as i32)) => {
                let is_byte = matches!(kind, CharS | CharU | SChar | UChar);
                Shape::Integer {
                    size: size(),
                    is_size: kind == ULong || (kind == UInt && self.has_narrow_pointers),
                    is_byte,
                    is_char: matches!(kind, CharS | CharU),
                }
            }
            (Enum, Some(declaration), _) => match declaration.get_enum_underlying_type().map(|it| it.get_sizeof()) {
                Some(Ok(size)) => {
                    let is_byte =
                        self.is_standard(declaration) && declaration.get_name().is_some_and(|it| it == "byte");
                    Shape::Integer { size, is_size: false, is_byte, is_char: false }
                }
                _ => Shape::Dependent,
            },
            (Float | Double | LongDouble | Float128 | Half | Float16, ..) => Shape::Floating { size: size() },
            (Pointer, _, [pointee]) => Shape::Pointer(pointee.clone()),
            (MemberPointer | Nullptr, ..) => Shape::MemberPointer,
            (kind @ (LValueReference | RValueReference), _, [to]) => {
                Shape::Reference { to: to.clone(), is_rvalue: kind == RValueReference }
            }
            (ConstantArray | DependentSizedArray, _, [element]) => array(element, Bound::Constant),
            (IncompleteArray, _, [element]) => array(element, Bound::Unknown),
            (VariableArray, _, [element]) => array(element, Bound::Variable),
            (Record, Some(declaration), _) => Shape::Class(self.read_class(declaration)),
            (FunctionPrototype | FunctionNoPrototype, _, [result, parameters @ ..]) => {
                Shape::Function(Signature { parameters: parameters.to_vec(), result: result.clone() })
            }
            (Vector | ExtVector | Complex, ..) => Shape::Packed,
            (Overload, ..) => Shape::Other,
            // A type that is not known here gets the barriers that choose by type.
            _ => Shape::Dependent,
        }
    }
}
