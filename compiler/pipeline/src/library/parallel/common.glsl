// The start of every `<parallel>` program. The compiler fills in the words in capitals.
//
// Each invocation works alone on a chunk of elements, and only the end of a dispatch orders them.
// The app's own expressions stand only in functions where no name of ours can hide the app's.

uint glslc_least(uint a, uint b) { return min(a, b); }

// The compiler puts the length of the shortest array here. It counts the runs for the length that
// was built, so after a shorter file is loaded the last ones must do nothing.
uint glslc_length() { return 0u; }

// Work groups come in rows, because a driver may allow only 65,535 along an axis.
uint glslc_own_chunk() {
    return gl_GlobalInvocationID.y * gl_NumWorkGroups.x * gl_WorkGroupSize.x + gl_GlobalInvocationID.x;
}

uint glslc_chunks(uint count) { return (count + CHUNK - 1u) / CHUNK; }
