// What the compiler adds to a stage that prints, asserts or has its indices checked.
// It writes the numbers of the plan's log layout, and the stage's invocation, in place of each `GLSLC_LOG_…`.

layout(std430) buffer GlslcDebugLog {
    uint printed;
    uint dropped;
    uint failures;
    uint unused;
    uint failureWords[GLSLC_LOG_MAX_FAILURES * 6];
    uint printWords[GLSLC_LOG_PRINT_WORDS];
} glslc_log;

// Where the values go, or 0 if there is no room.
uint glslc_beginPrint(uint site, uint words) {
    // Asked first, so that the count cannot wrap around.
    uint at = glslc_log.printed;
    if (at < GLSLC_LOG_PRINT_WORDS) at = atomicAdd(glslc_log.printed, words + 1u);
    bool fits = at + words < GLSLC_LOG_PRINT_WORDS;
    if (at < GLSLC_LOG_PRINT_WORDS) glslc_log.printWords[at] = fits ? site : 0u;
    if (!fits) atomicAdd(glslc_log.dropped, 1u);
    return fits ? at + 1u : 0u;
}

void glslc_fail(uint site, int index, int count) {
    if (glslc_log.failures > GLSLC_LOG_MAX_FAILURES) return;
    uint number = atomicAdd(glslc_log.failures, 1u);
    if (number >= GLSLC_LOG_MAX_FAILURES) return;
    uvec3 invocation = uvec3(GLSLC_LOG_INVOCATION);
    glslc_log.failureWords[6u * number] = site;
    glslc_log.failureWords[6u * number + 1u] = invocation.x;
    glslc_log.failureWords[6u * number + 2u] = invocation.y;
    glslc_log.failureWords[6u * number + 3u] = invocation.z;
    glslc_log.failureWords[6u * number + 4u] = uint(index);
    glslc_log.failureWords[6u * number + 5u] = uint(count);
}

void glslc_assert(bool condition, uint site) {
    if (!condition) glslc_fail(site, 0, 0);
}

int glslc_index(int index, int count, uint site) {
    if (uint(index) >= uint(count)) glslc_fail(site, index, count);
    return index;
}
