//! Every image format gives the texels that went into its file.

use super::*;
use glslc_plan::Format;
use image::{ImageEncoder, Rgb, Rgb32FImage, RgbImage, Rgba, Rgba32FImage};
use png::{BitDepth, ColorType};

/// The texels of each file, top row first, from one build.
fn texels(files: &[(String, Vec<u8>)]) -> Vec<(Format, Vec<u8>)> {
    let app = App::new("");
    let mut source = String::new();
    for (index, (name, bytes)) in files.iter().enumerate() {
        app.write(name, bytes);
        source += &format!("#pragma TEXTURE t{index} file=\"{name}\" flip=off;\n");
    }
    app.write("app.glsl", source);
    let names: Vec<_> = (0..files.len()).map(|n| format!("t{n}")).collect();
    let dumps: Vec<_> = names.iter().map(|name| format!("{name}.bin")).collect();
    let dumps: Vec<_> = dumps.iter().map(String::as_str).collect();
    let (capture, file) = (app.run("").capture(&dumps), app.plan());
    let read = |name: &String| {
        let mut all = file.plan().textures.iter();
        let texture = all.find(|texture| texture.name == *name).unwrap();
        (texture.format, capture.bytes(name))
    };
    names.iter().map(read).collect()
}

const WIDTH: usize = 11;
const HEIGHT: usize = 7;

/// A zlib stream of one stored block.
fn stored(bytes: &[u8]) -> Vec<u8> {
    let (low, high) = bytes.iter().fold((1, 0), |(low, high), &byte| {
        let low = (low + u32::from(byte)) % 65521;
        (low, (high + low) % 65521)
    });
    let length = bytes.len() as u16;
    let [length, complement] = [length, !length].map(u16::to_le_bytes);
    let checksum = (high << 16 | low).to_be_bytes();
    [&[0x78, 1, 1][..], &length, &complement, bytes, &checksum].concat()
}

/// The unfiltered rows of a PNG, in Adam7's seven passes or in one.
fn scanlines(samples: &[Vec<u32>], bits: u32, is_interlaced: bool) -> Vec<u8> {
    let adam7 = [
        [0, 0, 8, 8],
        [4, 0, 8, 8],
        [0, 4, 4, 8],
        [2, 0, 4, 4],
        [0, 2, 2, 4],
        [1, 0, 2, 2],
        [0, 1, 1, 2],
    ];
    let passes = if is_interlaced {
        &adam7[..]
    } else {
        &[[0, 0, 1, 1]]
    };
    let mut bytes = Vec::new();
    for &[left, top, across, down] in passes {
        for y in (top..HEIGHT).step_by(down) {
            let row = (left..WIDTH)
                .step_by(across)
                .flat_map(|x| &samples[y * WIDTH + x]);
            let row: Vec<_> = row
                .flat_map(|value| (0..bits).rev().map(move |bit| (value >> bit & 1) as u8))
                .collect();
            bytes.push(0);
            bytes.extend(row.chunks(8).map(|byte| {
                (byte.iter().zip((0..8).rev()))
                    .map(|(bit, place)| bit << place)
                    .sum::<u8>()
            }));
        }
    }
    bytes
}

/// A PNG of that kind with a gamma, and its texels. `has_key` adds a `tRNS` chunk.
fn png_of_kind(
    color: ColorType,
    bits: u32,
    is_interlaced: bool,
    has_key: bool,
) -> (Vec<u8>, Vec<u8>) {
    let (largest, full) = ((1 << bits) - 1, if bits == 16 { 65535 } else { 255 });
    let sample = |pixel: u32, channel: u32| (pixel * 7919 + channel * 10007) & largest;
    let samples: Vec<Vec<_>> = (0..(WIDTH * HEIGHT) as u32)
        .map(|pixel| {
            (0..color.samples() as u32)
                .map(|channel| sample(pixel, channel))
                .collect()
        })
        .collect();
    let entry = |index: u32| {
        [
            index,
            255 - index,
            index * 3 % 256,
            if has_key { index * 5 % 256 } else { 255 },
        ]
    };
    let mut info = png::Info::with_size(WIDTH as u32, HEIGHT as u32);
    (info.color_type, info.interlaced) = (color, is_interlaced);
    info.bit_depth = BitDepth::from_u8(bits as u8).unwrap();
    info.source_gamma = Some(png::ScaledFloat::new(0.3));
    let key: Vec<_> = if color == ColorType::Indexed {
        let palette = (0..=largest).flat_map(|index| entry(index).into_iter().take(3));
        info.palette = Some(palette.map(|level| level as u8).collect());
        (0..=largest).map(|index| entry(index)[3] as u8).collect()
    } else {
        samples[1]
            .iter()
            .flat_map(|&value| (value as u16).to_be_bytes())
            .collect()
    };
    info.trns = has_key.then_some(key.into());
    let mut file = Vec::new();
    let mut writer = png::Encoder::with_info(&mut file, info)
        .unwrap()
        .write_header()
        .unwrap();
    let data = stored(&scanlines(&samples, bits, is_interlaced));
    writer.write_chunk(png::chunk::IDAT, &data).unwrap();
    drop(writer);

    let texel = |pixel: &Vec<u32>| {
        let alpha = if has_key && *pixel == samples[1] {
            0
        } else {
            full
        };
        let levels: Vec<_> = pixel.iter().map(|value| value * (full / largest)).collect();
        match levels[..] {
            _ if color == ColorType::Indexed => entry(pixel[0]),
            [grey] => [grey, grey, grey, alpha],
            [grey, alpha] => [grey, grey, grey, alpha],
            [red, green, blue] => [red, green, blue, alpha],
            _ => levels.try_into().unwrap(),
        }
    };
    let bytes = |level: u32| {
        level
            .to_le_bytes()
            .into_iter()
            .take(bits.div_ceil(8) as usize)
    };
    (
        file,
        samples.iter().flat_map(texel).flat_map(bytes).collect(),
    )
}

#[test]
fn every_kind_of_png_keeps_its_values() {
    let kinds = [
        (ColorType::Grayscale, &[1, 2, 4, 8, 16][..], true),
        (ColorType::Indexed, &[1, 2, 4, 8], true),
        (ColorType::Rgb, &[8, 16], true),
        (ColorType::GrayscaleAlpha, &[8, 16], false),
        (ColorType::Rgba, &[8, 16], false),
    ];
    let (mut files, mut wanted) = (Vec::new(), Vec::new());
    for (color, depths, takes_key) in kinds {
        for &bits in depths {
            for (is_interlaced, has_key) in [
                (false, false),
                (true, false),
                (false, takes_key),
                (true, takes_key),
            ] {
                let (file, texels) = png_of_kind(color, bits, is_interlaced, has_key);
                files.push((
                    format!("{color:?}-{bits}-{is_interlaced}-{has_key}.png"),
                    file,
                ));
                wanted.push((
                    if bits == 16 {
                        Format::Rgba16
                    } else {
                        Format::Rgba8
                    },
                    texels,
                ));
            }
        }
    }
    for ((name, _), (found, wanted)) in files.iter().zip(texels(&files).iter().zip(&wanted)) {
        assert_eq!(found, wanted, "{name}");
    }
}

#[test]
fn lossless_formats_keep_colours_and_holes_whatever_their_names() {
    let picture = RgbaImage::from_fn(5, 3, |x, y| {
        Rgba([50 * x as u8, 100 * y as u8, 7, if x == y { 0 } else { 255 }])
    });
    let files = [
        ("a.bmp", ImageFormat::Bmp),
        ("a.TGA", ImageFormat::Tga),
        ("a.webp", ImageFormat::WebP),
        ("a.gif", ImageFormat::Gif),
        ("really a png.jpg", ImageFormat::Png),
        ("no-ending", ImageFormat::Bmp),
    ];
    let files = files.map(|(name, format)| (name.to_owned(), encode(picture.clone(), format)));
    // A GIF has one colour for all its holes.
    let visible = |bytes: &[u8]| -> Vec<_> {
        let pixels = bytes.as_chunks::<4>().0.iter();
        pixels
            .map(|&pixel| Some(pixel).filter(|pixel| pixel[3] > 0))
            .collect()
    };
    for ((name, _), (format, found)) in files.iter().zip(texels(&files)) {
        assert_eq!(
            (format, visible(&found)),
            (Format::Rgba8, visible(&picture)),
            "{name}"
        );
    }
}

#[test]
fn files_that_start_at_the_bottom_are_upright() {
    // One column: blue, then red above it. Both formats store blue first, and a BMP pads its rows.
    let tga = [
        0, 0, 2, 0, 0, 0, 0, 0, 0, 0, 0, 0, 1, 0, 2, 0, 24, 0, 255, 0, 0, 0, 0, 255,
    ];
    let header = [62, 0, 54, 40, 1, 2, 24 << 16 | 1, 0, 8, 0, 0, 0, 0].map(u32::to_le_bytes);
    let bmp = [b"BM", header.as_flattened(), &[255, 0, 0, 0, 0, 0, 255, 0]].concat();
    for (_, found) in texels(&[("a.tga".into(), tga.into()), ("a.bmp".into(), bmp)]) {
        assert_eq!(found, [RED, BLUE].concat());
    }
}

#[test]
fn a_jpeg_is_turned_as_its_camera_says() {
    let colors = [RED, GREEN, BLUE, WHITE];
    let picture = RgbImage::from_fn(32, 16, |x, y| {
        let [red, green, blue, _] = colors[(y / 8 * 2 + x / 16) as usize];
        Rgb([red, green, blue])
    });
    let jpeg = |orientation: u8| {
        let mut bytes = Vec::new();
        let mut encoder = image::codecs::jpeg::JpegEncoder::new_with_quality(&mut bytes, 100);
        let tag = [0x12, 1, 3, 0, 1, 0, 0, 0, orientation, 0, 0, 0, 0, 0, 0, 0];
        encoder
            .set_exif_metadata([&b"II*\0\x08\0\0\0\x01\0"[..], &tag].concat())
            .unwrap();
        encoder.encode_image(&picture).unwrap();
        (format!("{orientation}.jpg"), bytes)
    };
    // The stored corner that shows at the top left, top right, bottom left and bottom right.
    let shown = [
        [0, 1, 2, 3],
        [1, 0, 3, 2],
        [3, 2, 1, 0],
        [2, 3, 0, 1],
        [0, 2, 1, 3],
        [2, 0, 3, 1],
        [3, 1, 2, 0],
        [1, 3, 0, 2],
    ];
    let files: Vec<_> = (1..=8).map(jpeg).collect();
    for (index, (_, found)) in texels(&files).iter().enumerate() {
        let width = if index < 4 { 32 } else { 16 };
        let corners = [0, width - 1, 512 - width, 511].map(|at| &found[4 * at..][..4]);
        for (found, wanted) in corners.iter().zip(shown[index]) {
            let is_close = found
                .iter()
                .zip(colors[wanted])
                .all(|(a, b)| a.abs_diff(b) < 6);
            assert!(is_close, "orientation {}: {corners:?}", index + 1);
        }
    }
}

#[test]
fn float_images_keep_values_above_one() {
    // Three bytes, times two to the power of the fourth less 136.
    let header = b"#?RADIANCE\nFORMAT=32-bit_rle_rgbe\n\n-Y 2 +X 1\n";
    let hdr = [&header[..], &[200, 100, 50, 137, 128, 64, 0, 127]].concat();
    let values = [1000.5, -2.0, 0.001, 0.5, 0.25, 70000.0, 3.0, 1.0];
    let exr = encode(
        Rgba32FImage::from_raw(1, 2, values.into()).unwrap(),
        ImageFormat::OpenExr,
    );
    let wanted = [[400.0, 200.0, 100.0, 1.0, 0.25, 0.125, 0.0, 1.0], values];
    let found = texels(&[("a.hdr".into(), hdr), ("a.exr".into(), exr)]);
    for (found, wanted) in found.into_iter().zip(wanted) {
        assert_eq!(
            found,
            (Format::Rgba32f, wanted.map(f32::to_le_bytes).concat())
        );
    }
}

#[test]
fn an_hdr_s_other_signature_and_a_grey_exr_are_read() {
    use exr::prelude::{Image, SpecificChannels, Vec2, WritableImage};
    let header = b"#?RGBE\nFORMAT=32-bit_rle_rgbe\n\n-Y 2 +X 1\n";
    let hdr = [&header[..], &[200, 200, 200, 137, 128, 128, 128, 127]].concat();
    let grey = |Vec2(_, y): Vec2<usize>| ([400.0f32, 0.25][y],);
    let channels = SpecificChannels::build()
        .with_channel("Y")
        .with_pixel_fn(grey);
    let mut exr = Cursor::new(Vec::new());
    Image::from_channels((1, 2), channels)
        .write()
        .to_buffered(&mut exr)
        .unwrap();
    let wanted = [400.0, 400.0, 400.0, 1.0, 0.25, 0.25, 0.25, 1.0].map(f32::to_le_bytes);
    for found in texels(&[("a.hdr".into(), hdr), ("a.exr".into(), exr.into_inner())]) {
        assert_eq!(found, (Format::Rgba32f, wanted.concat()));
    }
}

#[test]
fn a_float_image_stays_bright_when_stretched_or_packed() {
    let bright = Rgb32FImage::from_pixel(3, 3, Rgb([40.0, 2.5, 0.25]));
    assert_facts(
        App::new("").file("a.exr", encode(bright, ImageFormat::OpenExr)),
        r#"#pragma TEXTURE a file="a.exr" size=2x5;
        #pragma TEXTURE b file="a.exr" format=rgba16f;
        #pragma TEXTURE c file="a.exr" format=r11f_g11f_b10f;
        #pragma TEXTURE d file="a.exr" format=rgba8;
        uniform sampler2D a, b, c, d;"#,
        &[
            ("texelFetch(a, ivec2(1, 4), 0)", [40.0, 2.5, 0.25, 1.0]),
            ("texelFetch(b, ivec2(2), 0)", [40.0, 2.5, 0.25, 1.0]),
            ("texelFetch(c, ivec2(2), 0)", [40.0, 2.5, 0.25, 1.0]),
            ("texelFetch(d, ivec2(2), 0)", [1.0, 1.0, 0.25, 1.0]),
        ],
    );
}
