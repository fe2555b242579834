// Each run folds CHUNK values into one, until one is left.

layout(std430) buffer SCRATCH { TYPE glslc_partial[]; };

TYPE glslc_read(uint glslc_i) { TYPE glslc_result = VALUE; return glslc_result; }
void glslc_finish(TYPE glslc_result) { RESULT = glslc_result; }
TYPE glslc_combine(TYPE a, TYPE b) { return COMBINE; }

void main() {
    uint count = glslc_length();
    for (uint run = 0u; run < engineIteration; run++) count = glslc_chunks(count);
    uint left = glslc_chunks(count), own = glslc_own_chunk();
    if (own >= left || (engineIteration > 0u && count == 1u)) return;

    // A chunk is every `left`th value, so no other invocation reads the place that this one writes.
    TYPE result = TYPE(0);
    for (uint i = own; i < count; i += left) {
        TYPE value;
        if (engineIteration == 0u) value = glslc_read(i);
        else value = glslc_partial[i];
        result = i == own ? value : glslc_combine(result, value);
    }
    if (left == 1u) glslc_finish(result);
    else glslc_partial[own] = result;
}
