// The ends of `scan.glsl` for a prefix sum.

TYPE glslc_read(uint glslc_i) { TYPE glslc_result = VALUE; return glslc_result; }
void glslc_write(uint glslc_i, TYPE glslc_sum) { OUTPUT = glslc_sum; }

TYPE glslc_sum_chunk(uint first, uint end) {
    TYPE sum = TYPE(0);
    for (uint i = first; i < end; i++) sum += glslc_read(i);
    return sum;
}

void glslc_finish_chunk(uint first, uint end, TYPE before, TYPE after) {
    for (uint i = first; i < end; i++) {
        TYPE value = glslc_read(i);
        glslc_write(i, before);
        before += value;
    }
}
