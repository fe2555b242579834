//! EXR files without colour, such as depths and heights, which the `image` crate refuses.

use super::Result;
use super::image::check_size;
use exr::meta::MetaData;
use exr::prelude::{ReadChannels, ReadLayers, ReadSpecificChannel, Text, Vec2, read};
use image::{ColorType, DynamicImage, Rgba, Rgba32FImage};
use std::io::Cursor;

/// `None` unless it is an EXR file with one channel besides alpha.
pub fn decode(bytes: &[u8]) -> Option<Result<DynamicImage>> {
    let metadata = MetaData::read_from_buffered(bytes, false).ok()?;
    let [header] = &metadata.headers[..] else {
        return None;
    };
    let names = header.channels.list.iter().map(|channel| &channel.name);
    let mut names = names.filter(|name| !Text::eq(name, "A"));
    let channel = names.next().filter(|_| names.next().is_none())?;
    Some(read_channel(bytes, channel.clone(), header.layer_size))
}

fn read_channel(bytes: &[u8], channel: Text, size: Vec2<usize>) -> Result<DynamicImage> {
    check_size(side(size.width()), side(size.height()), ColorType::Rgba32F)?;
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
    let file = reader
        .from_buffered(Cursor::new(bytes))
        .map_err(|error| format!("it is not a valid EXR image: {error}"))?;
    Ok(file.layer_data.channel_data.pixels.into())
}

fn side(pixels: usize) -> u32 {
    pixels.try_into().unwrap_or(u32::MAX)
}
