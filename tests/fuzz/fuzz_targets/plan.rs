//! What holds for any bytes given to the decoder.
#![no_main]

use glslc_plan::{PlanFile, encode};

const HEADER_BYTES: usize = 32;
/// Stands in for the bulk, so that every byte of an input is a byte of the tables.
static BULK: [u8; 1 << 15] = [b' '; 1 << 15];

// The bytes are tried as a file, and as a file's tables.
libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    decode(bytes.to_vec());
    let tables = bytes.strip_prefix(b"GLSLPLAN").and_then(tables_of);
    decode(sealed(tables.unwrap_or(bytes)));
});

fn tables_of(after_magic: &[u8]) -> Option<&[u8]> {
    let len = u64::from_le_bytes(*after_magic.get(8..)?.first_chunk()?);
    after_magic.get(HEADER_BYTES - 8..)?.get(..len as usize)
}

/// A file with true lengths and a true checksum, so that the tables reach the checker.
fn sealed(tables: &[u8]) -> Vec<u8> {
    let mut checked = [tables.len() as u64, BULK.len() as u64]
        .map(u64::to_le_bytes)
        .concat();
    checked.extend(tables);
    checked.resize(checked.len().next_multiple_of(16), 0);
    checked.extend_from_slice(&BULK);
    let numbers = [glslc_plan::FORMAT_VERSION, crc32fast::hash(&checked)].map(u32::to_le_bytes);
    [b"GLSLPLAN", numbers.as_flattened(), &checked].concat()
}

fn decode(bytes: Vec<u8>) {
    let file = match PlanFile::decode(bytes) {
        Ok(file) => file,
        Err(error) => {
            assert_eq!(error.to_string().lines().count(), 1);
            return;
        }
    };
    // What the runtime does without looking.
    let plan = file.plan();
    for buffer in &plan.buffers {
        let initial = buffer.initial.map_or(0, |blob| file.blob(blob).len());
        assert!(initial as u64 <= buffer.allocation());
    }
    for texture in &plan.textures {
        assert!(texture.bytes([u32::MAX; 2]) >= texture.bytes([1, 1]));
        if let Some(blob) = texture.initial {
            assert_eq!(file.blob(blob).len() as u64, texture.bytes([512, 512]));
        }
    }
    for upload in &plan.uploads {
        assert!(upload.range().end <= plan.buffers[upload.buffer.index()].size);
    }
    for &(_, source) in plan.gl.programs.iter().flat_map(|program| &program.sources) {
        assert!(str::from_utf8(file.blob(source)).is_ok());
    }
    let again = PlanFile::decode(encode(plan, file.bulk())).expect("a sound plan encodes");
    assert!(encode(again.plan(), again.bulk()) == again.bytes());
}
