//! What a frame costs once the first is over.

use crate::builder::{Builder, clear, storage};
use glslc_plan::*;

/// Adds up the frame numbers that it is sent, and clears the window.
fn summing() -> Builder {
    let mut builder = Builder::default();
    let state = builder.buffer("State", &[0, 0]);
    builder.plan.uploads.push(Upload {
        buffer: state,
        fields: vec![(HostValue::Frame, 0)],
    });
    let program = builder.program(&[(
        Stage::Compute,
        "layout(local_size_x = 1) in;
         layout(std430, binding = 0) buffer State { uint frame, sum; };
         void main() { sum += frame * frame; }",
    )]);
    builder.plan.gl.first_frame = vec![
        Command::Barrier(Barriers::ALL),
        Command::Upload(0.into()),
        Command::BindTarget(Target::Window),
        clear([0.0; 4]),
        Command::BeginPass(0.into()),
        program,
        storage(state, 8),
        Command::Dispatch([1; 3]),
        Command::EndPass,
    ];
    builder.plan.gl.later_frames = builder.plan.gl.first_frame.clone();
    builder
}

#[test]
fn every_frame_gets_its_own_upload_while_the_ring_goes_round() {
    let results = summing().run("--frames 300 --size 8x8", "", &["State.bin"]);
    let sum = (0..300).map(|frame| frame * frame).sum();
    assert_eq!(results.words("State.bin"), [299, sum]);
}

#[test]
fn a_steady_frame_allocates_nothing() {
    let builder = summing();
    for stats in [false, true] {
        let allocations = |frames| {
            let file = PlanFile::decode(encode(&builder.plan, builder.bulk.bytes())).unwrap();
            let options = glslrun::Options {
                headless: true,
                frames: Some(frames),
                size: Some([8, 8]),
                stats,
                ..Default::default()
            };
            allocation_counter::measure(|| glslrun::run(file, &options).unwrap()).count_total
        };
        // The first run also loads the driver.
        assert!(allocations(2) > 0);
        assert_eq!(allocations(2), allocations(500));
    }
}
