// The start of every `<parallel>` program. The compiler fills in the words in capitals.
//
// Each invocation works alone on a chunk of elements, and only the end of a dispatch orders them.
// The app's own expressions stand only in functions where no name of ours can hide the app's.

// The compiler puts the least length of the call's arrays here. A loaded file may make that less
// than the length for which the runs and the work groups were counted.
uint glslc_length() { return 0u; }

// Work groups come in rows, because a driver may allow only 65,535 along an axis.
uint glslc_own_chunk() {
    return gl_GlobalInvocationID.y * gl_NumWorkGroups.x * gl_WorkGroupSize.x + gl_GlobalInvocationID.x;
}

uint glslc_chunks(uint count) { return (count + CHUNK - 1u) / CHUNK; }
