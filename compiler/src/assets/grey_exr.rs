//! EXR files without colour, such as depths and heights, which the `image` crate refuses.

use super::Result;
use super::image::check_size;
use exr::meta::MetaData;
use exr::prelude::{ReadChannels, ReadLayers, ReadSpecificChannel, Text, Vec2, read};
use image::{ColorType, DynamicImage, Rgba, Rgba32FImage};
use std::io::Cursor;

/// The name of its one channel besides alpha, if it is such a file.
pub fn channel(bytes: &[u8]) -> Option<Text> {
    let metadata = MetaData::read_from_buffered(bytes, false).ok()?;
    let [header] = &metadata.headers[..] else {
        return None;
    };
    let mut channels = header
        .channels
        .list
        .iter()
        .filter(|channel| !channel.name.eq("A"));
    let only = channels.next().filter(|_| channels.next().is_none())?;
    Some(only.name.clone())
}

pub fn decode(bytes: &[u8], channel: Text) -> Result<DynamicImage> {
    let broken = |error| format!("it is not a valid EXR image: {error}");
    for header in MetaData::read_from_buffered(bytes, false)
        .map_err(broken)?
        .headers
    {
        let Vec2(width, height) = header.layer_size;
        check_size(side(width), side(height), ColorType::Rgba32F)?;
    }
    let channels = read()
        .no_deep_data()
        .largest_resolution_level()
        .specific_channels();
    let pixels = channels
        .required(channel)
        .optional("A", 1.0)
        .collect_pixels(
            |Vec2(width, height), _| Rgba32FImage::new(side(width), side(height)),
            |image, Vec2(x, y), (grey, alpha): (f32, f32)| {
                image.put_pixel(side(x), side(y), Rgba([grey, grey, grey, alpha]))
            },
        );
    let reader = pixels.first_valid_layer().all_attributes().non_parallel();
    let file = reader.from_buffered(Cursor::new(bytes)).map_err(broken)?;
    Ok(file.layer_data.channel_data.pixels.into())
}

fn side(pixels: usize) -> u32 {
    pixels.try_into().unwrap_or(u32::MAX)
}
