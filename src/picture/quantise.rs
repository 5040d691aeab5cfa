//! From many colours to few: choosing them, matching to them, and dithering.

use std::collections::HashMap;

use super::{Photo, Rgb, nearest};

/// The mean of weighted colours.
pub fn mean(colours: impl Iterator<Item = (Rgb, u64)>) -> Rgb {
    let (mut sums, mut total) = ([0; 3], 0);
    for (colour, weight) in colours {
        sums.iter_mut().zip(colour.channels()).for_each(|(sum, level)| *sum += u64::from(level) * weight);
        total += weight;
    }
    Rgb::from_channels(sums.map(|sum| ((sum + total / 2) / total.max(1)) as u8))
}

/// Some colours of a histogram, and the channel along which they spread most.
struct Cluster {
    members: Vec<(Rgb, u64)>,
    centre: Rgb,
    channel: usize,
    spread: u64,
}

impl Cluster {
    fn new(members: Vec<(Rgb, u64)>) -> Self {
        let centre = mean(members.iter().copied());
        let spread_along = |channel: usize| -> u64 {
            let offset = |colour: Rgb| u64::from(colour.channels()[channel].abs_diff(centre.channels()[channel]));
            members.iter().map(|&(colour, weight)| offset(colour).pow(2) * weight).sum()
        };
        let (spread, channel) = (0..3).map(|channel| (spread_along(channel), channel)).max().unwrap_or_default();
        Self { members, centre, channel, spread }
    }

    /// Two clusters, neither empty. The spread must not be 0.
    fn split(mut self) -> [Self; 2] {
        let (channel, middle) = (self.channel, self.centre.channels()[self.channel]);
        self.members.sort_by_key(|(colour, _)| colour.channels()[channel]);
        let cut = self.members.partition_point(|(colour, _)| colour.channels()[channel] < middle);
        let upper = self.members.split_off(cut.clamp(1, self.members.len() - 1));
        [Self::new(self.members), Self::new(upper)]
    }
}

/// At most `count` colours that stand for a histogram, from dark to light. The widest cluster is split again and again.
pub fn best_colours(histogram: &[(Rgb, u64)], count: usize) -> Vec<Rgb> {
    let mut clusters = vec![Cluster::new(histogram.to_vec())];
    while clusters.len() < count {
        let Some(widest) =
            (0..clusters.len()).filter(|&at| clusters[at].spread > 0).max_by_key(|&at| clusters[at].spread)
        else {
            break;
        };
        let halves = clusters.swap_remove(widest).split();
        clusters.extend(halves);
    }
    let mut colours: Vec<Rgb> = clusters.iter().map(|cluster| cluster.centre).collect();
    colours.sort_by_key(|&colour| (colour.luma(), colour));
    colours
}

/// How far a histogram lies from a palette.
pub fn mismatch(histogram: &[(Rgb, u64)], palette: &[Rgb]) -> u64 {
    let distance = |colour: Rgb| palette.iter().map(|entry| entry.distance(colour)).min().unwrap_or(0);
    histogram.iter().map(|&(colour, weight)| u64::from(distance(colour)) * weight).sum()
}

/// The nearest index for each pixel.
pub fn match_colours(photo: &Photo, palette: &[Rgb]) -> Vec<u8> {
    let mut known = HashMap::new();
    let mut pixels = Vec::with_capacity(photo.colours.len());
    for run in photo.colours.chunk_by(Rgb::eq) {
        let index = *known.entry(run[0]).or_insert_with(|| nearest(palette, run[0]));
        pixels.resize(pixels.len() + run.len(), index);
    }
    pixels
}

/// An index for each pixel, with each one's error handed on to its neighbours in Floyd and Steinberg's shares.
pub fn dither(photo: &Photo, palette: &[Rgb]) -> Vec<u8> {
    // In sixteenths, with a spare place at each end.
    let mut below = vec![[0i32; 3]; photo.width + 2];
    let mut pixels = Vec::with_capacity(photo.colours.len());
    for row in photo.colours.chunks(photo.width) {
        let mut here = std::mem::replace(&mut below, vec![[0; 3]; photo.width + 2]);
        for (x, colour) in row.iter().enumerate() {
            let wanted: [u8; 3] = std::array::from_fn(|channel| {
                (i32::from(colour.channels()[channel]) + here[x + 1][channel] / 16).clamp(0, 255) as u8
            });
            let index = nearest(palette, Rgb::from_channels(wanted));
            for (channel, shown) in palette[usize::from(index)].channels().into_iter().enumerate() {
                let error = i32::from(wanted[channel]) - i32::from(shown);
                here[x + 2][channel] += 7 * error;
                [3, 5, 1].into_iter().zip(&mut below[x..]).for_each(|(share, place)| place[channel] += share * error);
            }
            pixels.push(index);
        }
    }
    pixels
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::picture::Aspect;

    #[test]
    fn few_colours_are_kept_exactly() {
        let colours: Vec<Rgb> = (0..256u32).map(|number| Rgb::hex(number.wrapping_mul(0x9E_3779))).collect();
        let photo = Photo { width: 16, height: 16, colours, aspect: Aspect::SQUARE };
        assert_eq!(Photo::from(&photo.indexed()), photo);
    }

    #[test]
    fn dithering_keeps_the_mean_grey() {
        let photo = Photo { width: 100, height: 100, colours: vec![Rgb(64, 64, 64); 10_000], aspect: Aspect::SQUARE };
        let white = dither(&photo, &[Rgb::BLACK, Rgb::WHITE]).iter().filter(|&&index| index == 1).count();
        assert!((2400..2600).contains(&white), "{white}");
    }
}
