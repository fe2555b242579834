// The 2D Fourier transform of a field of any size, equal to numpy.fft.fft2:
//
//     glslc build fft.glsl
//     glslrun fft.plan --headless --size 96x64 --load field=field.npy --dump spectrum=out.npy
//
// The size is the field's width and height, and numpy.load("out.npy").view("complex64")[..., 0]
// is the result. With no field, it shows the diffraction pattern of a turning aperture.

#pragma TEXTURE field format=r32f;
#pragma TEXTURE spectrum format=rg32f;
#pragma TEXTURE work format=rg32f;

layout(std430) buffer State {
    bool hasField;
    uint steps;
};

uniform sampler2D field, work;

// An array's first row is a texture's top one.
ivec2 flipped(ivec2 at) { return ivec2(at.x, int(engineSize.y) - 1 - at.y); }

int smallestFactor(int n) {
    for (int factor = 2; factor * factor <= n; factor++) {
        if (n % factor == 0) return factor;
    }
    return n;
}

// Each step takes one prime factor of the width, and then of the height. It joins `radix`
// transforms of the length `done` into one.
struct Step { int axis, done, radix; };

Step stepAt(uint index) {
    for (int axis = 0; axis < 2; axis++) {
        for (int n = int(engineSize[axis]), done = 1; done < n;) {
            int radix = smallestFactor(n / done);
            if (index-- == 0u) return Step(axis, done, radix);
            done *= radix;
        }
    }
    return Step(0, 0, 0);
}

#ifdef PROGRAM_survey
    #pragma PARAM ONCE;
    #pragma PARAM DISPATCH_OVER field;
    #ifdef COMPUTE_SHADER
        layout(local_size_x = 8, local_size_y = 8) in;
        void main() {
            ivec2 at = min(ivec2(gl_GlobalInvocationID.xy), textureSize(field, 0) - 1);
            if (texelFetch(field, at, 0).r != 0) hasField = true;
        }
    #endif
#endif

#ifdef PROGRAM_aperture
    #pragma PARAM TARGET field;
    #pragma PARAM WHEN !hasField;
    #ifdef FRAGMENT_SHADER
        out float light;
        void main() {
            vec2 at = gl_FragCoord.xy - engineSize / 2;
            float reach = 0;
            for (int side = 0; side < 5; side++) {
                float angle = radians(72 * side + 10 * engineTime);
                reach = max(reach, dot(at, vec2(cos(angle), sin(angle))));
            }
            light = clamp(18 + 6 * sin(engineTime) - reach, 0, 1);
        }
    #endif
#endif

#ifdef PROGRAM_count
    #ifdef COMPUTE_SHADER
        layout(local_size_x = 1) in;
        void main() { for (steps = 0u; stepAt(steps).radix > 0; steps++); }
    #endif
#endif

#ifdef PROGRAM_start
    #pragma PARAM TARGET work;
    #ifdef FRAGMENT_SHADER
        out vec2 value;
        void main() { value = vec2(texelFetch(field, ivec2(gl_FragCoord.xy), 0).r, 0); }
    #endif
#endif

// Stockham's ordering, which needs no bit reversal. A texture of 2 GiB has at most 28 factors.
#ifdef PROGRAM_join
    #pragma PARAM TARGET work;
    #pragma PARAM REPEAT 28;
    #pragma PARAM WHEN engineIteration < steps;
    #ifdef FRAGMENT_SHADER
        out vec2 sum;
        void main() {
            Step now = stepAt(engineIteration);
            ivec2 at = flipped(ivec2(gl_FragCoord.xy));
            int joined = now.done * now.radix, wave = at[now.axis] % joined;
            int first = at[now.axis] / joined * now.done + wave % now.done;
            sum = vec2(0);
            for (int part = 0; part < now.radix; part++) {
                at[now.axis] = first + part * (int(engineSize[now.axis]) / now.radix);
                vec2 term = texelFetch(work, flipped(at), 0).rg;
                // A GPU's sine is exact enough only from -π to π.
                float turn = float(part * wave % joined) / joined;
                float angle = radians(-360) * (turn - round(turn));
                sum += cos(angle) * term + sin(angle) * vec2(-term.y, term.x);
            }
        }
    #endif
#endif

// The aperture is only for show: the spectrum of an empty field stays zero.
#ifdef PROGRAM_keep
    #pragma PARAM TARGET spectrum;
    #pragma PARAM WHEN hasField;
    #ifdef FRAGMENT_SHADER
        out vec2 value;
        void main() { value = texelFetch(work, ivec2(gl_FragCoord.xy), 0).rg; }
    #endif
#endif

// The magnitude on a logarithmic scale, with the frequency 0 in the middle.
#ifdef PROGRAM_show
    #ifdef FRAGMENT_SHADER
        out vec4 color;
        void main() {
            ivec2 size = ivec2(engineSize), at = (flipped(ivec2(gl_FragCoord.xy)) + (size + 1) / 2) % size;
            float level = log(1 + length(texelFetch(work, flipped(at), 0).rg)) / 7;
            color = vec4(pow(vec3(level), vec3(1.6, 1.1, 0.7)), 1);
        }
    #endif
#endif
