//! Where the window's clear stands in a frame.

use glslc_plan::Command;
use glslc_tests::App;

#[test]
fn no_barrier_parts_the_clear_from_the_draw() {
    let file = App::example("triangle").plan();
    for frame in [&file.plan().gl.first_frame, &file.plan().gl.later_frames] {
        let order = frame.iter().filter_map(|command| match command {
            Command::Dispatch(_) => Some("dispatch "),
            Command::Barrier(_) => Some("barrier "),
            Command::ClearColor { .. } => Some("clear "),
            Command::Draw { .. } => Some("draw "),
            _ => None,
        });
        let order: String = order.collect();
        assert!(order.contains("dispatch barrier clear draw"), "{order}");
    }
}
