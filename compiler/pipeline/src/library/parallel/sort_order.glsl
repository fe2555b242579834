// A key as bits that sort like the number. Even a NaN then has a place, so no element is lost.

uint glslc_sort_key(uint key) { return key; }
uint glslc_sort_key(int key) { return uint(key) ^ (1u << 31); }
uint glslc_sort_key(float key) {
    uint bits = floatBitsToUint(key);
    if (bits == 1u << 31) return bits;  // -0 equals 0
    return bits >> 31 == 0u ? bits | (1u << 31) : ~bits;
}
