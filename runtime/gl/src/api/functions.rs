//! The functions that glow lacks, or wraps with 32-bit sizes or with a copy.

use glow::HasContext;
use std::ffi::{CStr, CString, c_char, c_void};
use std::mem::transmute;

type In = *const c_void;
type Out = *mut c_void;

macro_rules! functions {
    ($($name:ident($($parameter:ty),*) $(-> $result:ty)?;)*) => {
        #[allow(non_snake_case)]
        pub struct Functions {
            $(pub $name: unsafe extern "system" fn($($parameter),*) $(-> $result)?,)*
            pub indirect_count: Option<IndirectCount>,
        }

        impl Functions {
            pub fn load(gl: &glow::Context, address: impl Fn(&CStr) -> In) -> Result<Self, String> {
                let find = |name: &str| {
                    CString::new(name)
                        .ok()
                        .map(|name| address(&name))
                        .filter(|found| !found.is_null())
                        .ok_or_else(|| format!("the driver lacks {name}"))
                };
                Ok(Functions {
                    $($name: unsafe {
                        transmute::<In, unsafe extern "system" fn($($parameter),*) $(-> $result)?>(
                            find(concat!("gl", stringify!($name)))?,
                        )
                    },)*
                    indirect_count: IndirectCount::load(gl, find),
                })
            }
        }
    };
}

functions! {
    BindBufferRange(u32, u32, u32, isize, isize);
    BufferStorage(u32, isize, In, u32);
    ClearNamedBufferData(u32, u32, u32, u32, In);
    ClearNamedBufferSubData(u32, u32, isize, isize, u32, u32, In);
    ClearTexImage(u32, i32, u32, u32, In);
    CopyNamedBufferSubData(u32, u32, isize, isize, isize);
    CreateSamplers(i32, *mut u32);
    GetDebugMessageLog(u32, i32, *mut u32, *mut u32, *mut u32, *mut u32, *mut i32, *mut u8) -> u32;
    GetGraphicsResetStatus() -> u32;
    GetNamedBufferSubData(u32, isize, isize, Out);
    GetProgramBinary(u32, i32, *mut i32, *mut u32, Out);
    GetProgramResourceIndex(u32, u32, *const c_char) -> u32;
    GetProgramResourceiv(u32, u32, u32, i32, *const u32, i32, *mut i32, *mut i32);
    GetQueryObjectui64v(u32, u32, *mut u64);
    GetTextureImage(u32, i32, u32, u32, i32, Out);
    GetUniformdv(u32, i32, *mut f64);
    MapNamedBufferRange(u32, isize, isize, u32) -> Out;
    MultiDrawArraysIndirect(u32, usize, i32, i32);
    MultiDrawElementsIndirect(u32, u32, usize, i32, i32);
    NamedBufferStorage(u32, isize, In, u32);
    NamedBufferSubData(u32, isize, isize, In);
    ProgramBinary(u32, u32, In, i32);
    TextureBuffer(u32, u32, u32);
    TextureStorage1D(u32, i32, u32, i32);
    TextureStorage2DMultisample(u32, i32, u32, i32, i32, u8);
    TextureStorage3DMultisample(u32, i32, u32, i32, i32, i32, u8);
    TextureSubImage1D(u32, i32, i32, i32, u32, u32, In);
    VertexArrayBindingDivisor(u32, u32, u32);
}

type ArraysCount = unsafe extern "system" fn(u32, usize, isize, i32, i32);
type ElementsCount = unsafe extern "system" fn(u32, u32, usize, isize, i32, i32);

/// Multi-draws whose count is in a buffer: core in 4.6, and an extension before.
pub struct IndirectCount {
    pub arrays: ArraysCount,
    pub elements: ElementsCount,
}

impl IndirectCount {
    fn load(gl: &glow::Context, find: impl Fn(&str) -> Result<In, String>) -> Option<Self> {
        let suffix = if (gl.version().major, gl.version().minor) >= (4, 6) {
            ""
        } else if gl
            .supported_extensions()
            .contains("GL_ARB_indirect_parameters")
        {
            "ARB"
        } else {
            return None;
        };
        let find = |kind| find(&format!("glMultiDraw{kind}IndirectCount{suffix}")).ok();
        Some(IndirectCount {
            arrays: unsafe { transmute::<In, ArraysCount>(find("Arrays")?) },
            elements: unsafe { transmute::<In, ElementsCount>(find("Elements")?) },
        })
    }
}
