// Each run folds CHUNK values into one, until one is left.

layout(std430) buffer SCRATCH { TYPE glslc_partial[]; };

TYPE glslc_read(uint glslc_i) { TYPE glslc_result = VALUE; return glslc_result; }
void glslc_finish(TYPE glslc_result) { RESULT = glslc_result; }
TYPE glslc_combine(TYPE a, TYPE b) { return COMBINE; }

void main() {
    uint count = glslc_length();
    for (uint run = 0u; run < engineIteration; run++) count = glslc_chunks(count);
    uint left = glslc_chunks(count), own = glslc_own_chunk();
    bool isDone = engineIteration > 0u && count == 1u;
    if (isDone || own >= left) return;

    TYPE result = TYPE(0);
    if (engineIteration == 0u) {
        // A team of neighbours shares one stretch of the array, and they take its values in turn.
        uint leader = own - own % TEAM, members = min(TEAM, left - leader);
        uint first = leader * CHUNK + own % TEAM, end = min((leader + members) * CHUNK, count);
        for (uint i = first; i < end; i += members) {
            TYPE value = glslc_read(i);
            result = i == first ? value : glslc_combine(result, value);
        }
    } else {
        // A chunk is every `left`th value, so no other invocation reads the place that this one writes.
        for (uint i = own; i < count; i += left) {
            TYPE value = glslc_partial[i];
            result = i == own ? value : glslc_combine(result, value);
        }
    }
    if (left == 1u) glslc_finish(result);
    else glslc_partial[own] = result;
}
