//! NumPy's arrays and records, into buffers.

use super::*;

/// A small whole number in that type, with the low byte first.
fn encode(kind: char, size: usize, value: i64) -> Vec<u8> {
    let bits = (value as f64).to_bits();
    let (sign, exponent) = (bits >> 63, (bits >> 52 & 0x7FF) as i64 - 1023);
    let fraction = bits << 12;
    let word = match (kind, size) {
        ('f', 2) => (sign << 15 | ((exponent + 15) as u64) << 10 | fraction >> 54).into(),
        ('f', 4) => (value as f32).to_bits().into(),
        ('f', 8) => bits.into(),
        // x86's long double.
        ('f', _) => {
            let top = sign << 15 | (exponent + 16383) as u64;
            u128::from(top) << 64 | u128::from(1 << 63 | fraction >> 1)
        }
        _ => value as u128,
    };
    word.to_le_bytes()[..size].to_vec()
}

#[test]
fn every_numeric_type_loads_in_either_byte_order_and_either_memory_order() {
    let mut cases = Vec::new();
    for code in "i1 i2 i4 i8 u1 u2 u4 u8 f2 f4 f8 f16".split(' ') {
        let (kind, size) = (code.chars().next().unwrap(), code[1..].parse().unwrap());
        let values = [1, 2, 3, 100, 5, if kind == 'u' { 200 } else { -6 }];
        for (order, is_fortran, ty) in [
            ('<', false, "vec3"),
            ('>', true, "ivec3"),
            ('<', false, "float"),
        ] {
            let places = match is_fortran {
                true => [0, 3, 1, 4, 2, 5],
                false => [0, 1, 2, 3, 4, 5],
            };
            let data = places.map(|place| {
                let mut bytes = encode(kind, size, values[place]);
                if order == '>' {
                    bytes.reverse();
                }
                bytes
            });
            let descr = format!("'{order}{code}'");
            let file = npy_in_order(&descr, is_fortran, "(2, 3)", &data.concat());
            cases.push((ty, file, values.map(|value| value as f64).to_vec()));
        }
    }
    let four = float_bytes([1.0, 2.0, 3.0, 4.0]);
    let counted = vec![1.0, 2.0, 3.0, 4.0];
    cases.extend([
        ("bool", npy("'|b1'", "(2,)", &[1, 0]), vec![1.0, 0.0]),
        ("vec2", npy("'<c8'", "(2,)", &four), counted.clone()),
        ("vec2", npy("'<f4'", "(2L, 1L, 2L)", &four), counted.clone()),
        ("mat2", npy("'<f4'", "(1, 2, 2)", &four), counted),
        ("double", floats("()", [2.5]), vec![2.5]),
    ]);
    assert_loaded("npy", &cases);
}

#[test]
fn records_go_by_name_or_else_by_position() {
    let at = float_bytes([1.0, 2.0, 3.0]);
    let (mass, id) = (4.5f64.to_be_bytes(), (-7i16).to_le_bytes());
    let files = [
        (
            "[('ID', '<i2'), ('', '|V2'), (\"it's\", '<U1'), ('at', '<f4', (3,)), ('mass', '>f8')]",
            [&id[..], &[9; 6], &at, &mass].concat(),
        ),
        (
            "[(('title', 'mass'), '>f8'), ('at', [('x', '<f4'), ('y', '<f4'), ('z', '<f4')]), ('id', '<i2')]",
            [&mass[..], &at, &id].concat(),
        ),
        (
            "[('f0', '<f4', (3,)), ('f1', '>f8'), ('f2', '<i2')]",
            [&at[..], &mass, &id].concat(),
        ),
    ];
    let wanted = [1.0, 2.0, 3.0, 4.5, -7.0].repeat(2);
    let case =
        |(descr, data): (_, Vec<_>)| ("Star", npy(descr, "(2,)", &data.repeat(2)), wanted.clone());
    assert_loaded("npy", &files.map(case));
}

#[test]
fn a_wrong_or_hostile_array_is_refused() {
    let huge = (u128::from(0x7000u16) << 64 | 1 << 63).to_le_bytes();
    let mut newer = floats("(1,)", [1.0]);
    newer[6] = 9;
    let nested = format!("{}'<f4'{}", "[('a', ".repeat(2000), ")]".repeat(2000));
    let cases = [
        (
            "vec3",
            floats("(3, 2)", [0.0; 6]),
            "shape is (3, 2), but `items` needs (N, 3)",
        ),
        (
            "vec3",
            floats("(17, 3)", [0.0; 51]),
            "17 rows, but `items` has room for 16",
        ),
        (
            "int",
            floats("(2, 2)", [1.0, 2.0, 3.5, 4.0]),
            "row 2, column 1, counted from 1: 3.5 does not fit",
        ),
        (
            "float",
            npy("'<f8'", "(1,)", &1e39f64.to_le_bytes()),
            "1e39 does not fit",
        ),
        ("double", npy("'<f16'", "(1,)", &huge), "does not fit"),
        ("float", floats("(0,)", []), "no numbers"),
        ("float", floats("(3,)", [0.0; 2]), "truncated"),
        ("float", floats("(1,)", [0.0; 2]), "past its end"),
        ("float", floats("(1000000000000,)", []), "past the limit"),
        (
            "float",
            floats("(4294967296, 4294967296)", []),
            "past the limit",
        ),
        (
            "float",
            floats("(99999999999999999999999,)", []),
            "past the limit",
        ),
        ("float", floats("(-1,)", []), "damaged"),
        (
            "float",
            npy("[('a', '<f4', (99999, 99999))]", "(1,)", &[]),
            "limit",
        ),
        ("float", npy(&nested, "(1,)", &[0; 4]), "damaged"),
        ("float", npy("'|O'", "(1,)", &[0; 8]), "Python objects"),
        ("float", npy("'<U1'", "(1,)", &[0; 4]), "no numbers"),
        ("float", newer, "version 9"),
        (
            "float",
            b"\x93NUMPY\x02\x00\xff\xff\xff\xff".into(),
            "past the limit",
        ),
        ("float", b"PK\x03\x04".into(), ".npz"),
        ("float", b"1,2,3".into(), "no NumPy array"),
    ];
    assert_refused("npy", &cases);
    let cases = [
        ("float", floats("(1,)", [1.0]), "it is a NumPy array"),
        ("vec4", vec![0; 20], "no whole number of elements"),
    ];
    assert_refused("dat", &cases);
}

#[test]
fn an_array_of_the_buffers_own_type_lands_between_its_other_members() {
    let app = App::new(format!(
        "#pragma BUFFER Open file=\"in.npy\";
        layout(std430) buffer Open {{ float gain = 9; float open[]; }};
        layout(std430) buffer Sized {{ float before; float sized[3]; float after = 8; }};
        {}",
        compute(0, "before = open.length();")
    ));
    app.write("in.npy", floats("(3,)", [1.0, 2.0, 3.0]));
    let run = app.run("--load Sized=in.npy");
    let capture = run.capture(&["Open.bin", "Sized.bin"]);
    assert_eq!(capture.floats("Open"), [9.0, 1.0, 2.0, 3.0]);
    assert_eq!(capture.floats("Sized"), [3.0, 1.0, 2.0, 3.0, 8.0]);
}
