//! Constructors of values, structs and arrays.

use super::Checker;
use super::expressions::components;
use super::variables::fits_declaration;
use crate::{Expr, Type};
use glslc_plan::ValueType;
use glslc_syntax::diagnostic::Code;
use glslc_syntax::source::Span;

impl Checker<'_> {
    pub(super) fn construct(&mut self, mut ty: Type, mut arguments: Vec<Expr>, span: Span) -> Expr {
        if ty.is_unknown() {
            return Expr::construct(ty, arguments, span);
        }
        if let (Type::Array(element, length), Some(first)) = (&ty, arguments.first()) {
            let takes_lengths =
                element.is_array() && first.ty.is_array() && fits_declaration(&first.ty, element);
            let element = if takes_lengths { &first.ty } else { element };
            ty = element
                .clone()
                .array(length.or(Some(arguments.len() as u32)));
        }
        let name = self.module.type_name(&ty);
        let (parts, count): (Vec<_>, _) = match &ty {
            Type::Value(wanted) => {
                self.check_components(*wanted, &arguments, span);
                return Expr::construct(ty, arguments, span);
            }
            Type::Array(element, length) => (
                vec![(name.as_str().into(), (**element).clone()); arguments.len()],
                length.unwrap_or(1) as usize,
            ),
            Type::Struct(id) => {
                let fields = &self.module[*id].fields;
                (
                    fields
                        .iter()
                        .map(|field| (field.name.text.clone(), field.ty.clone()))
                        .collect(),
                    fields.len(),
                )
            }
            _ => {
                self.doubt(
                    Code::TypeMismatch.at(span, format!("there is no constructor of `{name}`")),
                );
                return Expr::construct(ty, arguments, span);
            }
        };
        if arguments.len() != count {
            let message = format!(
                "`{name}` takes {count} value{}, but is given {}",
                if count == 1 { "" } else { "s" },
                arguments.len()
            );
            self.doubt(Code::TypeMismatch.at(span, message));
            return Expr {
                is_constant: false,
                ..Expr::construct(ty, arguments, span)
            };
        }
        let convert = |(argument, (part, wanted)): (Expr, (smol_str::SmolStr, Type))| {
            if argument.ty.converts_to(&wanted) {
                return argument.converted(&wanted);
            }
            let part = if ty.is_array() {
                format!("{}[]", self.module.type_name(&wanted))
            } else {
                part.into()
            };
            self.wrong_value(&argument, &wanted, &part, None);
            argument
        };
        arguments = arguments.into_iter().zip(parts).map(convert).collect();
        Expr::construct(ty, arguments, span)
    }

    fn check_components(&mut self, wanted: ValueType, arguments: &[Expr], span: Span) {
        if arguments.iter().any(|argument| argument.ty.is_unknown()) {
            return;
        }
        let names = || {
            arguments
                .iter()
                .map(|argument| self.module.type_name(&argument.ty))
                .collect::<Vec<_>>()
                .join(", ")
        };
        let given: Option<Vec<_>> = arguments
            .iter()
            .map(|argument| argument.ty.value())
            .collect();
        let has_matrix =
            |given: &[ValueType]| wanted.columns > 1 && given.iter().any(|ty| ty.columns > 1);
        let message = match given.as_deref() {
            Some([only]) if only.components() == 1 || has_matrix(&[*only]) => return,
            Some(given @ [.., last]) if !has_matrix(given) => {
                let count: usize = given.iter().map(|ty| ty.components()).sum();
                // The last argument may have components to spare.
                if (count - last.components() + 1..=count).contains(&wanted.components()) {
                    return;
                }
                format!(
                    "type `{wanted}` has {}, but `({})` gives {count}",
                    components(wanted.components()),
                    names()
                )
            }
            _ => format!("a `{wanted}` cannot be made of `({})`", names()),
        };
        self.doubt(Code::TypeMismatch.at(span, message));
    }
}
