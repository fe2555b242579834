// The ends of `scan.glsl` for compaction. Kept items wait in a spare array, so that the output may
// be the input.

bool glslc_is_kept(bool flag) { return flag; }
bool glslc_is_kept(float flag) { return flag != 0.0; }
bool glslc_keeps(uint glslc_i) { return glslc_is_kept(KEEP); }
void glslc_stash(uint glslc_i, uint glslc_spare) { STASH }
void glslc_restore(uint glslc_i, uint glslc_spare) { RESTORE }
void glslc_finish(uint glslc_count) { RESULT = COUNT_TYPE(glslc_count); }

uint glslc_sum_chunk(uint first, uint end) {
    uint kept = 0u;
    for (uint i = first; i < end; i++) {
        if (glslc_keeps(i)) glslc_stash(i, first + kept++);
    }
    return kept;
}

void glslc_finish_chunk(uint first, uint end, uint before, uint after) {
    for (uint i = before; i < after; i++) glslc_restore(i, first + i - before);
    if (end == glslc_length()) glslc_finish(after);
}
