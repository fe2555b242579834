//! Setting plain uniforms. Each linker decides for itself which of them to drop, and setting the
//! location of one that is gone may be an error, so the linked program is asked first.

use super::Program;
use glow::HasContext;
use glslc_plan::{Scalar, ValueType};
use glslrun_backend::Error;
use std::ffi::{CString, c_void};
use std::mem::transmute;
use std::ops::Range;

impl Program {
    /// The location of the uniform of this name and type, if the linker kept one.
    pub(crate) fn find_uniform(&self, name: &str, ty: ValueType) -> Option<u32> {
        let index = self.resource(glow::UNIFORM, name)?;
        let wanted = [glow::LOCATION, glow::TYPE, glow::NAME_LENGTH];
        let [location, found, name_bytes] = self.properties(glow::UNIFORM, index, wanted);
        // An array answers to its bare name too, but is listed as `name[0]`.
        let is_array = name_bytes as usize >= name.len() + "[0]\0".len();
        let is_same = !is_array && Some(found as u32) == type_name(ty);
        u32::try_from(location).ok().filter(|_| is_same)
    }

    /// Whether the linker kept a uniform of this type there, under whatever name.
    pub(crate) fn has_uniform_at(&self, location: u32, ty: ValueType) -> bool {
        let count = self.parameter(glow::ACTIVE_UNIFORMS).max(0) as u32;
        (0..count).any(|index| {
            let wanted = [glow::LOCATION, glow::TYPE, glow::ARRAY_SIZE];
            let [first, found, count] = self.properties(glow::UNIFORM, index, wanted);
            first == location as i32 && Some(found as u32) == type_name(ty) && count <= 1
        })
    }

    /// Does nothing unless the linker kept a `uint` there.
    pub(crate) fn set_uint(&self, location: u32, value: u32) {
        if let Some(location) = self.kept(location, glow::UNSIGNED_INT) {
            unsafe { (self.gl).program_uniform_1_u32(self.raw, Some(&location), value) }
        }
    }

    pub(crate) fn set_int(&self, location: u32, value: i32) {
        if let Some(location) = self.kept(location, glow::INT) {
            unsafe { (self.gl).program_uniform_1_i32(self.raw, Some(&location), value) }
        }
    }

    fn kept(&self, location: u32, ty: u32) -> Option<glow::NativeUniformLocation> {
        let mut kept = self
            .kept_locations
            .get_or_init(|| self.find_locations())
            .iter();
        kept.any(|(own, range)| *own == ty && range.contains(&location))
            .then_some(glow::NativeUniformLocation(location))
    }

    /// Each with its type.
    fn find_locations(&self) -> Vec<(u32, Range<u32>)> {
        let locations = |index| {
            let wanted = [glow::LOCATION, glow::TYPE, glow::ARRAY_SIZE];
            let [first, ty, count] = self.properties(glow::UNIFORM, index, wanted);
            let first = u32::try_from(first).ok()?;
            Some((ty as u32, first..first + count.max(1) as u32))
        };
        let count = self.parameter(glow::ACTIVE_UNIFORMS).max(0) as u32;
        (0..count).filter_map(locations).collect()
    }

    /// `values` go column by column.
    pub(crate) fn set_uniform(
        &self,
        location: u32,
        ty: ValueType,
        values: &[f64],
    ) -> Result<(), Error> {
        match ty.scalar {
            Scalar::Double => self.set_uniform_as(location, ty, "d", values, |value| value),
            Scalar::Float => self.set_uniform_as(location, ty, "f", values, |value| value as f32),
            Scalar::Uint => self.set_uniform_as(location, ty, "ui", values, |value| value as u32),
            _ => self.set_uniform_as(location, ty, "i", values, |value| value as i32),
        }
    }

    /// The 34 setters have two signatures between them, so each is looked up by its name.
    fn set_uniform_as<T: Copy + Default>(
        &self,
        location: u32,
        ty: ValueType,
        suffix: &str,
        values: &[f64],
        convert: fn(f64) -> T,
    ) -> Result<(), Error> {
        type Vector = unsafe extern "system" fn(u32, i32, i32, *const c_void);
        type Matrix = unsafe extern "system" fn(u32, i32, i32, u8, *const c_void);

        let shape = match (ty.columns, ty.rows) {
            (1, rows) => rows.to_string(),
            (columns, rows) if columns == rows => format!("Matrix{rows}"),
            (columns, rows) => format!("Matrix{columns}x{rows}"),
        };
        let name = format!("glProgramUniform{shape}{suffix}v");
        let address = CString::new(name.as_str())
            .ok()
            .map(|name| self.gl.address(&name))
            .filter(|address| !address.is_null())
            .ok_or_else(|| Error::Machine(format!("the driver lacks {name}")))?;
        let mut data = [T::default(); 16];
        for (slot, &value) in data.iter_mut().zip(values) {
            *slot = convert(value);
        }
        let (location, data) = (location as i32, data.as_ptr().cast());
        unsafe {
            if ty.columns == 1 {
                transmute::<*const c_void, Vector>(address)(self.name(), location, 1, data);
            } else {
                transmute::<*const c_void, Matrix>(address)(self.name(), location, 1, 0, data);
            }
        }
        Ok(())
    }
}

fn type_name(ty: ValueType) -> Option<u32> {
    use glow::*;
    // By columns, and then by rows.
    let names: &[[u32; 4]] = match ty.scalar {
        Scalar::Float => &[
            [FLOAT, FLOAT_VEC2, FLOAT_VEC3, FLOAT_VEC4],
            [NONE, FLOAT_MAT2, FLOAT_MAT2x3, FLOAT_MAT2x4],
            [NONE, FLOAT_MAT3x2, FLOAT_MAT3, FLOAT_MAT3x4],
            [NONE, FLOAT_MAT4x2, FLOAT_MAT4x3, FLOAT_MAT4],
        ],
        Scalar::Double => &[
            [DOUBLE, DOUBLE_VEC2, DOUBLE_VEC3, DOUBLE_VEC4],
            [NONE, DOUBLE_MAT2, DOUBLE_MAT2x3, DOUBLE_MAT2x4],
            [NONE, DOUBLE_MAT3x2, DOUBLE_MAT3, DOUBLE_MAT3x4],
            [NONE, DOUBLE_MAT4x2, DOUBLE_MAT4x3, DOUBLE_MAT4],
        ],
        Scalar::Int => &[[INT, INT_VEC2, INT_VEC3, INT_VEC4]],
        Scalar::Uint => &[[
            UNSIGNED_INT,
            UNSIGNED_INT_VEC2,
            UNSIGNED_INT_VEC3,
            UNSIGNED_INT_VEC4,
        ]],
        Scalar::Bool => &[[BOOL, BOOL_VEC2, BOOL_VEC3, BOOL_VEC4]],
        Scalar::Int64 | Scalar::Uint64 => &[],
    };
    let index = |count: u8| usize::from(count).checked_sub(1);
    names.get(index(ty.columns)?)?.get(index(ty.rows)?).copied()
}
