//! A program of one invocation keeps its busy members in variables.

use super::Pair;
use super::rules::{assert_notes, compute, program};

const STATE: &str = "struct Range { int low; int high; };
    layout(std430) buffer State { uint count; Range range; float speed; bool is_on; uint list[8]; };";

#[test]
fn only_what_one_invocation_owns_and_nothing_rounds_is_kept() {
    let app = |params: &[&str], body: &str| STATE.to_owned() + &compute("step", params, body);
    let twice = "atomicAdd(count, 1u); atomicAdd(count, 2u);";
    let wide = format!("layout(local_size_x = 2) in; void main() {{ {twice} }}");
    assert_notes(
        "in variables",
        vec![
            (true, app(&[], twice)),
            (
                true,
                app(&["REPEAT 3"], "range.low--; range.high += range.low;"),
            ),
            (
                true,
                app(&[], "list[0] += uint(speed); list[1] += uint(speed);"),
            ),
            (false, app(&[], "count++;")),
            (false, app(&["DISPATCH 2"], twice)),
            (
                false,
                STATE.to_owned() + &program("step", &[], &[("COMPUTE", &wide)]),
            ),
            (
                false,
                app(&[], "atomicAdd(count, 1u); atomicMax(count, 3u);"),
            ),
            (
                false,
                app(&[], "atomicAdd(range.low, 1); range.high += range.low;"),
            ),
            (false, app(&[], "speed += 0.1; speed *= 1.5;")),
            (false, app(&[], "is_on = !is_on;")),
            (false, app(&[], "list[1] = list[0]++; list[2] = list[1];")),
        ],
    );
}

#[test]
fn initialisers_calls_and_an_early_return_see_the_kept_value() {
    let shared = "uint first = count++;
        uint take() { return atomicAdd(count, 10u); }
        void grow(inout int n) { n += 2; }";
    let body = "list[0] = first;
        list[1] = atomicAdd(count, take());
        grow(range.high);
        if (engineBuffer.frame == 1u) return;
        range.low = range.high;";
    let pair = Pair::new(&(format!("{STATE}\n{shared}") + &compute("step", &[], body)));
    let notes = pair.plan().optimisations.join("\n");
    assert!(notes.contains("`step` keeps 2 members"), "{notes}");
    // The count goes 0, 1, 11, 12 in the first frame, and 12, 13, 23, 36 in the second.
    for app in [&pair.optimised, &pair.plain] {
        let state = app.run("--frames 2").capture(&["State.bin"]).uints("State");
        assert_eq!(state[..7], [36, 2, 4, 0, 0, 12, 23]);
    }
}
