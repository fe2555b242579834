use super::{Vector, compare, points};

fn decode(level: f64) -> f64 {
    match level {
        ..=0.04045 => level / 12.92,
        _ => ((level + 0.055) / 1.055).powf(2.4),
    }
}

/// The textbook's six sectors.
fn from_hsv(Vector([hue, saturation, value]): Vector) -> Vec<f64> {
    let sixths = hue.rem_euclid(1.0) * 6.0;
    let fade = |share: f64| value * (1.0 - saturation * share);
    let (low, falling, rising) = (fade(1.0), fade(sixths.fract()), fade(1.0 - sixths.fract()));
    match sixths as u32 {
        0 => vec![value, rising, low],
        1 => vec![falling, value, low],
        2 => vec![low, value, rising],
        3 => vec![low, falling, value],
        4 => vec![rising, low, value],
        _ => vec![value, low, falling],
    }
}

#[test]
fn colours_convert_both_ways() {
    let mut colors = points(200, 0.0, 1.0);
    colors.extend(
        [
            [0.0; 3],
            [1.0; 3],
            [0.5; 3],
            [1.0, 0.0, 0.0],
            [0.002, 0.03, 0.05],
        ]
        .map(Vector),
    );
    let aces = |x: f64| (x * (2.51 * x + 0.03) / (x * (2.43 * x + 0.59) + 0.14)).min(1.0);
    compare(
        "#include <color>",
        &colors,
        &[
            ("100 * srgb_to_linear(p)", &|p| {
                (p.map(decode) * 100.0).list()
            }),
            ("linear_to_srgb(srgb_to_linear(p))", &Vector::list),
            ("srgb_to_linear(p.xyzx).wx", &|p| {
                vec![p.0[0], decode(p.0[0])]
            }),
            ("linear_to_srgb(vec4(0.18, -0.1, 1, p.x))", &|p| {
                vec![0.4614, -1.292, 1.0, p.0[0]]
            }),
            ("hex_to_rgb(0xff3300)", &|_| vec![1.0, 0.2, 0.0]),
            ("hsv_to_rgb(p)", &from_hsv),
            ("hsv_to_rgb(p - vec3(3, 0, 0))", &from_hsv),
            ("hsv_to_rgb(rgb_to_hsv(p))", &Vector::list),
            ("rgb_to_hsv(p.xxx)", &|p| vec![0.0, 0.0, p.0[0]]),
            ("rgb_to_hsv(vec3(0.8, 0.4, 0.6))", &|_| {
                vec![11.0 / 12.0, 0.5, 0.8]
            }),
            ("luminance(p)", &|p| {
                vec![p.dot(Vector([0.2126, 0.7152, 0.0722]))]
            }),
            ("tonemap_reinhard(9 * p)", &|p| {
                p.map(|x| 1.0 - 1.0 / (1.0 + 9.0 * x)).list()
            }),
            ("tonemap_aces(12 * p)", &|p| (p * 12.0).map(aces).list()),
            ("tonemap_aces(vec3(-1, 0, 1e30) * (1 + p))", &|_| {
                vec![0.0, 0.0, 1.0]
            }),
        ],
    );
}
